using RiskModelDsl.Expressions;
using RiskModelDsl.Numerics;
using RiskModelDsl.Programs;

namespace RiskModelDsl.Compilation;

// Helper variables. Each is divided by a scale that makes it about as large as a weight, and comes with the rule for its tight value.
internal sealed partial class Lowering
{
    /// <summary>Sizes within this factor of the weights' need no scale.</summary>
    private const double NearOne = 4;

    private Dictionary<(Expression, int Element), ConvexSum[]>? splits;

    /// <summary>A power of two near the largest slope, which changes no digit.</summary>
    private static double ScaleOf(IEnumerable<ConvexSum> sums) =>
        sums.Select(sum => sum.SlopeSize()).DefaultIfEmpty().Max()
            is > 0 and < double.PositiveInfinity and (< 1 / NearOne or > NearOne) and var size
            ? Math.ScaleB(1, Math.ILogB(size))
            : 1;

    private static ConvexSum Variable(int index, double scale) => new(SparseVector.Unit(index, scale));

    /// <summary>A variable that is at least each of the sums, and the floor.</summary>
    private ConvexSum Above(ConvexSum[] sums, double floor = double.NegativeInfinity)
    {
        double scale = ScaleOf(sums);
        int bound = compiler.AddVariables(1, floor);
        Array.ForEach(sums, sum => compiler.AddEpigraphRow(sum.Plus(Variable(bound, -scale)), double.NegativeInfinity, 0));
        compiler.Define(point => point[bound] = Math.Max(sums.Max(sum => sum.Value(point)) / scale, floor));
        return Variable(bound, scale);
    }

    /// <summary>The positive and the negative part of a linear element, whose difference it is.</summary>
    private ConvexSum[] Split(Expression expression, int j)
    {
        splits ??= [];
        if (splits.TryGetValue((expression, j), out ConvexSum[]? parts))
        {
            return parts;
        }

        if (expression.Curvature != Curvature.Affine)
        {
            // Its sign is known, or the whole would not be convex.
            return [Epigraph(expression, j, expression.Curvature == Curvature.Convex ? 1 : -1)];
        }

        (Run plus, Run minus) = Split([Element(expression, j, 1)]);
        return splits[(expression, j)] = [plus.Form(0), minus.Form(0)];
    }

    private (Run Plus, Run Minus) Split(ConvexSum[] forms)
    {
        double scale = ScaleOf(forms);
        (int plus, int minus) = (compiler.AddVariables(forms.Length, 0), compiler.AddVariables(forms.Length, 0));
        for (int k = 0; k < forms.Length; k++)
        {
            compiler.AddEpigraphRow(forms[k].Plus(new ConvexSum(new SparseVector([plus + k, minus + k], [-scale, scale]))), 0, 0);
        }

        compiler.Define(point =>
        {
            for (int k = 0; k < forms.Length; k++)
            {
                double value = forms[k].Value(point) / scale;
                (point[plus + k], point[minus + k]) = (Math.Max(value, 0), Math.Max(-value, 0));
            }
        });
        return (Run.Of(plus, forms.Length, scale), Run.Of(minus, forms.Length, scale));
    }

    /// <summary>A run of variables that equal these linear forms.</summary>
    private Run Copy(ConvexSum[] forms, double floor)
    {
        double scale = ScaleOf(forms);
        int start = compiler.AddVariables(forms.Length, floor);
        for (int k = 0; k < forms.Length; k++)
        {
            compiler.AddEpigraphRow(forms[k].Plus(Variable(start + k, -scale)), 0, 0);
        }

        compiler.Define(point =>
        {
            for (int k = 0; k < forms.Length; k++)
            {
                point[start + k] = forms[k].Value(point) / scale;
            }
        });
        return Run.Of(start, forms.Length, scale);
    }

    // The sum of the k largest is the least k t + Σ max(vⱼ − t, 0), and t is then the k-th largest.
    private ConvexSum Largest(SumOfExtremes extremes)
    {
        Expression vector = extremes.Arguments[0];
        ConvexSum[] forms = [.. Enumerable.Range(0, vector.Length).Select(j => Element(vector, j, extremes.Side))];
        if (extremes.Count <= 1)
        {
            return Above(forms).Times(extremes.Count);
        }

        double scale = ScaleOf(forms);
        (int level, int excess) = (compiler.AddVariables(1), compiler.AddVariables(forms.Length, 0));
        for (int j = 0; j < forms.Length; j++)
        {
            compiler.AddEpigraphRow(
                forms[j].Plus(new ConvexSum(new SparseVector([level, excess + j], [-scale, -scale]))), double.NegativeInfinity, 0);
        }

        compiler.Define(point =>
        {
            double[] values = Array.ConvertAll(forms, form => form.Value(point) / scale);
            point[level] = values.OrderDescending().ElementAt((int)Math.Ceiling(extremes.Count) - 1);
            for (int j = 0; j < values.Length; j++)
            {
                point[excess + j] = Math.Max(values[j] - point[level], 0);
            }
        });
        return new ConvexSum(SparseVector.FromDense([extremes.Count, .. Vectors.Filled(forms.Length, 1)], level).Times(scale));
    }
}
