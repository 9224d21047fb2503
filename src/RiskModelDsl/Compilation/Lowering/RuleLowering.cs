using RiskModelDsl.Expressions;
using RiskModelDsl.Modeling;
using RiskModelDsl.Numerics;
using RiskModelDsl.Programs;

namespace RiskModelDsl.Compilation;

/// <summary>Lowers a rule: to bounds where it limits single variables, and else to a row for each element.</summary>
internal static class RuleLowering
{
    /// <summary>A sum of weights that differs from the budget by less than this is the same but for rounding.</summary>
    private const double Rounding = 1e-14;

    public static void Add(Limit limit, Compiler compiler, Lowering lowering)
    {
        if (limit.Value is SmallestPosition least)
        {
            compiler.RequirePositionsOf(least.Size);
        }
        else if (!compiler.IsRuleElastic && limit.Box is { } box)
        {
            compiler.AddBounds(box.Block, box.Lower, box.Upper);
        }
        else if (limit.Value.Labels is not null)
        {
            AddElements(limit, compiler, lowering);
        }
        else if (!limit.IsFree)
        {
            AddNumber(limit.Value, limit.MinOf(0), limit.MaxOf(0), compiler, lowering);
        }
    }

    private static void AddNumber(Expression value, double min, double max, Compiler compiler, Lowering lowering)
    {
        if (value is Average average)
        {
            foreach ((double bound, int side) in new[] { (min, -1), (max, 1) }.Where(each => double.IsFinite(each.Item1)))
            {
                (double lower, double upper) = side > 0 ? (double.NegativeInfinity, 0.0) : (0, double.PositiveInfinity);
                compiler.AddLimit(lowering.Of(average.Above(bound)), lower, upper, new RowSource { RisePerBound = 1, Per = average.Held });
            }
        }
        else if (!compiler.IsRuleElastic && OnlyWeights(value, max, compiler.FirmBudget) is { } only)
        {
            compiler.Pin(only);
        }
        else if (lowering.Root(value) is { } root)
        {
            // A negative bound keeps its sign, and so stays out of reach.
            double bound = Math.CopySign(Math.Sqrt(Math.Abs(max)), max);
            compiler.AddLimit(root, min, bound, new RowSource { RisePerBound = 1 / (2 * bound) });
        }
        else
        {
            int side = SideOf(value);
            AddRow(lowering.Of(value, side), side, min, max, 0, compiler);
        }
    }

    private static void AddElements(Limit limit, Compiler compiler, Lowering lowering)
    {
        int side = SideOf(limit.Value);
        for (int j = 0; j < limit.Value.Length; j++)
        {
            (double min, double max) = (limit.MinOf(j), limit.MaxOf(j));
            if (double.IsFinite(min) || double.IsFinite(max))
            {
                AddRow(lowering.Element(limit.Value, j, side), side, min, max, j, compiler);
            }
        }
    }

    private static int SideOf(Expression value) => value.Curvature == Curvature.Concave ? -1 : 1;

    private static void AddRow(ConvexSum body, int side, double min, double max, int element, Compiler compiler) =>
        compiler.AddLimit(body, side > 0 ? min : -max, side > 0 ? max : -min, new RowSource { RisePerBound = side, Element = element });

    // A divergence is 0 at its reference alone: Hellinger's among all weights, the others among those of the same sum.
    // As a row it would have no finite price.
    private static double[]? OnlyWeights(Expression value, double max, double? budget)
    {
        Divergence[] divergences = value.Curvature == Curvature.Convex && max == ((value as Combination)?.Constants[0] ?? 0)
            ? [.. value.Terms.Select(term => term.Node).OfType<Divergence>()]
            : [];
        return divergences is [{ Centre: { } centre }, ..]
            && (Math.Abs((Vectors.Sum(centre) / budget ?? 0) - 1) <= Rounding
                || Array.TrueForAll(divergences, each => each is HellingerDistance))
            && value.Terms.All(term => term.Weight > 0 && term.Node.Centre.AsSpan().SequenceEqual(centre))
                ? centre
                : null;
    }
}
