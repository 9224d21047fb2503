using RiskModelDsl.Numerics;
using RiskModelDsl.Programs;
using RiskModelDsl.Programs.Measures;
using RiskModelDsl.Reductions;

namespace RiskModelDsl.Solvers.InteriorPoint;

/// <summary>
/// Starts a block's variables where they cover the losses of the starting weights. A norm or a drawdown of T scenarios grows like √T,
/// and the iteration would take long to get there from values near 1.
/// </summary>
internal static class ScenarioStart
{
    /// <summary>Writes the block's variables, and the natural sizes of them and of its rows.</summary>
    public static void Write(StandardForm form, ScenarioBlock block, Span<double> point, Span<double> sizes)
    {
        ScenarioFunction function = block.Function;
        double[] losses = Losses(block, point);
        if (block.FirstDrawdown >= 0)
        {
            WriteDrawdowns(block, losses, point, sizes, form.Variables + block.FirstRow);
        }
        else if (!function.LossMeasure.IsPolyhedral)
        {
            for (int t = 0; t < losses.Length; t++)
            {
                point[block.FirstExcess + t] = Math.Max(losses[t], 0) + sizes[form.Variables + block.FirstRow + t];
            }
        }

        if (block.Scale >= 0)
        {
            point[block.Scale] = sizes[block.Scale] = Vectors.Max(point.Slice(block.FirstExcess, block.Count));
        }
    }

    /// <summary>Writes the least drawdowns and excesses that cover the losses, above the threshold that is best for a tail.</summary>
    public static void WriteTight(StandardForm form, ScenarioBlock block, Span<double> point)
    {
        double[] losses = Losses(block, point);
        if (block.FirstDrawdown >= 0)
        {
            losses = OfDrawdowns.Drawdowns(losses);
            losses.CopyTo(point[block.FirstDrawdown..]);
        }

        double threshold = 0;
        if (block.Threshold >= 0 && block.Function.LossMeasure is TailLoss or OfDrawdowns { Outer: TailLoss })
        {
            int tail = Math.Min((int)Math.Ceiling(1 / block.Function.Weight), losses.Length);
            point[block.Threshold] = threshold = losses.OrderDescending().ElementAt(tail - 1);
        }

        for (int t = 0; block.FirstExcess >= 0 && t < losses.Length; t++)
        {
            point[block.FirstExcess + t] = Math.Max(losses[t] - threshold, form.Lower[block.FirstExcess + t]);
        }
    }

    private static double[] Losses(ScenarioBlock block, ReadOnlySpan<double> point) =>
        Vectors.Scaled(block.Function.Losses(point.Slice(block.Term.Start, block.Function.Dimension)), 1 / block.Unit);

    // Each period's slack adds to the drawdown, so together they are kept to a few times its size.
    private static void WriteDrawdowns(ScenarioBlock block, double[] losses, Span<double> point, Span<double> sizes, int firstNode)
    {
        int count = losses.Length;
        double size = 0.25 * Math.Max(Math.Sqrt(Vectors.Dot(losses, losses)), 1);
        double slack = 6 * size / count;
        Span<double> drawdowns = point.Slice(block.FirstDrawdown, count);
        for (int t = 0; t < count; t++)
        {
            drawdowns[t] = Math.Max((t > 0 ? drawdowns[t - 1] : 0) + losses[t] + slack, size);
        }

        sizes.Slice(firstNode, count).Fill(slack);
        if (block.Threshold >= 0)
        {
            point[block.Threshold] = Vectors.Max(drawdowns) + size;
            point.Slice(block.FirstExcess, count).Fill(size);
            sizes.Slice(block.FirstExcess, count).Fill(0.2 * size);
        }
    }
}
