using RiskModelDsl.Expressions;
using RiskModelDsl.Numerics;

namespace RiskModelDsl.Modeling;

/// <summary>
/// Finds the scale of each of the user's variables from the data alone: in a sum, a variable times its coefficient is taken to be as
/// large as the rest. Rules count before the objective, whose coefficients are prices.
/// </summary>
internal static class VariableScales
{
    /// <summary>Sizes within this factor of the weights' need no scale.</summary>
    private const double NearOne = 16;

    public static void Set(Context context, Limit[] limits, Expression? objective)
    {
        HashSet<VariableBlock> open = [.. context.Scope.Variables.Select(context.BlockOf).Where(block => block.Shape != Shape.Integer)];
        Combination[] inRules = [.. limits.SelectMany(limit => limit.Value.Nodes()).OfType<Combination>()];
        Combination[] inObjective = [.. objective?.Nodes().OfType<Combination>() ?? []];
        Valuation at = context.Anywhere;
        while (TrySet(open, block => Balances(block, inRules, open, at))
            || TrySet(open, block => Bounds(block, limits, inRules.Concat(inObjective)))
            || TrySet(open, block => Balances(block, inObjective, open, at)))
        {
        }
    }

    private static bool TrySet(HashSet<VariableBlock> open, Func<VariableBlock, IEnumerable<double>> sizesOf)
    {
        (VariableBlock Block, double[] Sizes)[] found = [.. open
            .Select(block => (block, sizesOf(block).Where(size => size is > 0 and < double.PositiveInfinity).Order().ToArray()))
            .Where(each => each.Item2.Length > 0)];
        foreach ((VariableBlock block, double[] sizes) in found)
        {
            block.Scale = sizes[sizes.Length / 2] is < 1 / NearOne or > NearOne ? Math.ScaleB(1, Math.ILogB(sizes[sizes.Length / 2])) : 1;
            open.Remove(block);
        }

        return found.Length > 0;
    }

    private static IEnumerable<double> Balances(VariableBlock block, Combination[] sums, HashSet<VariableBlock> open, Valuation at) => sums
        .Where(sum => sum.Arguments.Contains(block))
        .SelectMany(sum =>
        {
            Part[] known =
                [.. sum.Parts.Where(part => !part.Argument.Nodes().Any(node => node is VariableBlock other && open.Contains(other)))];
            return Over(block, sum, new Combination(sum.Labels, known, sum.Constants).Units(at));
        });

    // With nothing to balance it, a variable is as large as the numbers that it is compared with or added to.
    private static IEnumerable<double> Bounds(VariableBlock block, Limit[] limits, IEnumerable<Combination> sums) => limits
        .Select(limit => (Sum: limit.Value.AsCombination(), Limit: limit))
        .Where(each => each.Sum.Arguments.Contains(block))
        .SelectMany(each => new Func<int, double>[] { each.Limit.MinOf, each.Limit.MaxOf }
            .SelectMany(boundOf => Over(block, each.Sum, [.. Enumerable.Range(0, each.Sum.Length).Select(boundOf)])))
        .Concat(sums.Where(sum => sum.Arguments is [var only] && only == block).SelectMany(sum => Over(block, sum, sum.Constants)));

    private static IEnumerable<double> Over(VariableBlock block, Combination sum, double[] sizes) =>
        sum.Parts.First(part => part.Argument == block).Rows.Zip(sizes, (row, size) => Math.Abs(size) / Vectors.MaxMagnitude(row.Values));
}
