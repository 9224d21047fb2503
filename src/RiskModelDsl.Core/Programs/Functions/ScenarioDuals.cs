using System.Numerics.Tensors;
using RiskModelDsl.Numerics;

namespace RiskModelDsl.Programs;

/// <summary>The dual set of each <see cref="ScenarioMeasure"/>. The measure is the largest cᵀℓ over that set.</summary>
internal static class ScenarioDuals
{
    /// <summary>The dual vector that attains the measure at these losses.</summary>
    public static double[] Worst(ScenarioMeasure measure, double weight, double[] losses) => measure switch
    {
        ScenarioMeasure.TailLoss => Tail(losses, weight),
        ScenarioMeasure.TailDrawdown => TailOfDrawdowns(losses, weight),
        ScenarioMeasure.SumOfLosses => Array.ConvertAll(losses, loss => loss > 0 ? weight : 0),
        _ => AlongLosses(losses, weight),
    };

    public static void Repair(ScenarioMeasure measure, double weight, Span<double> dual)
    {
        TensorPrimitives.Clamp(dual, 0, measure == ScenarioMeasure.TailDrawdown ? double.MaxValue : weight, dual);
        switch (measure)
        {
            case ScenarioMeasure.TailLoss:
                FillToOne(dual, weight);
                break;
            case ScenarioMeasure.TailDrawdown:
                Vectors.Scale(dual, 1 / Math.Max(1, FallsOverAllowed(dual, weight)));
                break;
            case ScenarioMeasure.NormOfLosses:
                Vectors.Scale(dual, weight / Math.Max(weight, Math.Sqrt(Vectors.Dot(dual, dual))));
                break;
        }
    }

    public static double[] Drawdowns(double[] losses)
    {
        double[] drawdowns = new double[losses.Length];
        for (int t = 0; t < losses.Length; t++)
        {
            drawdowns[t] = Math.Max((t > 0 ? drawdowns[t - 1] : 0) + losses[t], 0);
        }

        return drawdowns;
    }

    private static double[] Tail(double[] losses, double cap)
    {
        int[] order = Vectors.Range(losses.Length);
        int count = (int)Math.Min(Math.Ceiling(1 / cap), losses.Length);
        Selection.MoveLeastToFront(Vectors.Scaled(losses, -1), order, count);
        double[] dual = new double[losses.Length];
        for (int rank = 0; rank < count; rank++)
        {
            dual[order[rank]] = Math.Clamp(1 - (rank * cap), 0, cap);
        }

        return dual;
    }

    // A drawdown is the sum of the losses since the last peak, so its weight falls on each of them.
    private static double[] TailOfDrawdowns(double[] losses, double cap)
    {
        double[] drawdowns = Drawdowns(losses), dual = Tail(drawdowns, cap);
        for (int t = losses.Length - 1; t >= 0; t--)
        {
            dual[t] = drawdowns[t] > 0 ? dual[t] + (t + 1 < losses.Length ? dual[t + 1] : 0) : 0;
        }

        return dual;
    }

    private static double[] AlongLosses(double[] losses, double length)
    {
        double[] dual = Array.ConvertAll(losses, loss => Math.Max(loss, 0));
        double norm = Math.Sqrt(Vectors.Dot(dual, dual));
        Vectors.Scale(dual, norm > 0 ? length / norm : 0);
        return dual;
    }

    private static void FillToOne(Span<double> dual, double cap)
    {
        double total = Vectors.Sum(dual);
        if (total >= 1)
        {
            Vectors.Scale(dual, 1 / total);
            return;
        }

        double share = (1 - total) / Math.Max((dual.Length * cap) - total, 1 - total);
        foreach (ref double entry in dual)
        {
            entry += share * (cap - entry);
        }
    }

    private static double FallsOverAllowed(ReadOnlySpan<double> dual, double cap)
    {
        (double total, double largest) = (0, 0);
        for (int t = 0; t < dual.Length; t++)
        {
            double fall = Math.Max(dual[t] - (t + 1 < dual.Length ? dual[t + 1] : 0), 0);
            (total, largest) = (total + fall, Math.Max(largest, fall));
        }

        return Math.Max(total, largest / cap);
    }
}
