using RiskModelDsl.Programs;

namespace RiskModelDsl.Solvers.OrTools;

/// <summary>The continuous program that is left when the integer variables are given.</summary>
internal static class FixedIntegers
{
    private const int Passes = 3;

    /// <summary>Rows and variables keep their places. What the integers switch off is fixed by its bounds, so it is exactly 0.</summary>
    public static ConvexProgram Of(ConvexProgram program, double[] point)
    {
        (double[] lower, double[] upper) = ([.. program.Lower], [.. program.Upper]);
        foreach (int i in program.Integers)
        {
            lower[i] = upper[i] = Math.Round(point[i]);
        }

        for (int pass = 0; pass < Passes; pass++)
        {
            foreach (Row row in program.Rows.Where(row => row.Body.IsLinear))
            {
                FixIfPinned(row, lower, upper);
            }
        }

        // A perspective is 0 at t = 0, where its derivatives do not exist.
        ConvexSum Live(ConvexSum sum) => ConvexSum.Of(
            sum.Linear,
            sum.Terms.Where(term => term.Function.IsHomogeneous || term.ScaleVariable is not int t || upper[t] > 0),
            sum.Constant);
        var builder = new ProgramBuilder();
        for (int i = 0; i < lower.Length; i++)
        {
            builder.AddVariables(1, lower[i], upper[i]);
        }

        foreach (Row row in program.Rows)
        {
            builder.AddRow(row.Name, Live(row.Body), row.Lower, row.Upper);
        }

        return builder.Build(Live(program.Objective));
    }

    // A row with one variable left open is a bound on it.
    private static void FixIfPinned(Row row, double[] lower, double[] upper)
    {
        (int open, double coefficient, double rest) = (-1, 0, 0);
        for (int k = 0; k < row.Body.Linear.Count; k++)
        {
            (int i, double value) = (row.Body.Linear.Indices[k], row.Body.Linear.Values[k]);
            if (lower[i] < upper[i] && open >= 0)
            {
                return;
            }

            (open, coefficient, rest) = lower[i] < upper[i] ? (i, value, rest) : (open, coefficient, rest + (value * lower[i]));
        }

        if (open >= 0)
        {
            (double first, double second) = ((row.Lower - rest) / coefficient, (row.Upper - rest) / coefficient);
            lower[open] = Math.Clamp(Math.Min(first, second), lower[open], upper[open]);
            upper[open] = Math.Clamp(Math.Max(first, second), lower[open], upper[open]);
        }
    }
}
