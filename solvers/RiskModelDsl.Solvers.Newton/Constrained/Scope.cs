using RiskModelDsl.Programs;

namespace RiskModelDsl.Solvers.Constrained;

/// <summary>The programs that both constrained methods take.</summary>
internal static class Scope
{
    // Each step solves a dense system with one unknown for each row.
    private const int MostRows = 1000;

    public static string? Refusal(ConvexProgram program)
    {
        if (program.Integers.Count > 0)
        {
            return "it takes no integer variables";
        }

        if (program.Rows.FirstOrDefault(row => !row.Body.IsLinear) is { } curved)
        {
            return $"it takes linear constraints only, and '{curved.Name}' is not linear";
        }

        foreach (Term term in program.Objective.Terms)
        {
            if (term.Function is not (Quadratic or Norm or SeparableFunction or SmoothFunction))
            {
                return $"it takes no term with kinks, such as {term.Function}";
            }

            if (term.ScaleVariable is not null)
            {
                return $"it takes no {term.Function} inside a ratio";
            }
        }

        return HasAtMostRows(program, MostRows)
            ? null
            : FormattableString.Invariant($"it takes at most {MostRows} constraints besides bounds");
    }

    /// <summary>Counts the rows that are not those of a homogenised box.</summary>
    public static bool HasAtMostRows(ConvexProgram program, int most) =>
        program.Rows.Count <= most || new Polytope(program).Rows.Length <= most;
}
