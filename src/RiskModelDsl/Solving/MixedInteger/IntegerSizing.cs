using RiskModelDsl.Numerics;
using RiskModelDsl.Programs;

namespace RiskModelDsl.Solving;

/// <summary>
/// Measures the continuous variables of an integer program in a power of two near the size of the portfolio, so that a backend
/// sees the same program whether the budget is 1 or a billion. The integers keep their unit, and every sum keeps its value.
/// </summary>
internal static class IntegerSizing
{
    // Portfolios of sizes between these, levered ones among them, are left as they are.
    private const double Small = 0.25;
    private const double Large = 8;

    /// <summary>1 if a term is in perspective, since its switch cannot change its unit with it.</summary>
    public static double UnitFor(ConvexProgram program, double size) =>
        size is > 0 and (< Small or >= Large) && program.Terms.All(term => term.ScaleVariable is null)
            ? Sizing.UnitNear(size)
            : 1;

    public static Reduction Apply(ConvexProgram program, double size)
    {
        double unit = UnitFor(program, size);
        if (unit == 1)
        {
            return Reduction.None(program);
        }

        double[] units = Vectors.Filled(program.VariableCount, unit);
        foreach (int i in program.Integers.Concat(Counting(program)))
        {
            units[i] = 1;
        }

        return Sizing.Apply(program, units);
    }

    /// <summary>The least Σ|x| that the bounds, or any one row over continuous variables, ask for; 1 if they ask for none.</summary>
    public static double Demanded(ConvexProgram program, double minPosition)
    {
        HashSet<int> integers = [.. program.Integers];
        Row[] continuous = [.. program.Rows.Where(row => !row.Body.Linear.Indices.ToArray().Any(integers.Contains))];
        double byBounds = Enumerable.Range(0, program.VariableCount).Sum(i => Sizing.Distance(program.Lower[i], program.Upper[i]));
        double demanded = Math.Max(Math.Max(Sizing.Demanded(program.With(rows: continuous)), byBounds), minPosition);
        return demanded > 0 ? demanded : 1;
    }

    // Helpers that stand beside integers alone, such as the excess of a count over its bound, are counts too.
    private static IEnumerable<int> Counting(ConvexProgram program)
    {
        HashSet<int> integers = [.. program.Integers];
        ILookup<bool, int> isAlone = program.Rows
            .Select(row => (row.Body, Others: Array.FindAll(row.Body.Linear.Indices.ToArray(), i => !integers.Contains(i))))
            .SelectMany(row => row.Others.Select(
                i => (IsAlone: row.Body is { IsLinear: true, Linear.Count: > 1 } && row.Others.Length == 1, Variable: i)))
            .ToLookup(use => use.IsAlone, use => use.Variable);
        return isAlone[true].Except(isAlone[false])
            .Where(i => i > program.Integers[0] && !program.Terms.Any(term => i >= term.Start && i < term.Start + term.Dimension));
    }
}
