using RiskModelDsl.Compilation;
using RiskModelDsl.Modeling;
using RiskModelDsl.Programs;

namespace RiskModelDsl.Solving;

/// <summary>
/// Phase one for linear rules and one cap on a large dense risk: the least variance that the linear rules allow. An active-set method
/// finds that on the few assets that it holds, where a cone would factorise all of Σ at every step.
/// </summary>
internal static class LeastRisk
{
    /// <summary>Null if the program has another form, or the rule is not its cap.</summary>
    public static Reduction? Of(Compiled compiled, Rule rule)
    {
        ConvexProgram program = compiled.Program;
        int[] rows = [.. Enumerable.Range(0, program.Rows.Count).Where(r => ReferenceEquals(compiled.Sources[r].Rule, rule))];
        if (!CostlyRows.HasLargeMatrix(program) || program.Terms.ToArray() is not [{ Function: Norm } risk]
            || rows is not [int cap] || program.Rows[cap].Body is not { IsLinear: false, Linear.Count: 0 })
        {
            return null;
        }

        // The slopes of f² are those of f at a price of 2f.
        return new Reduction(
            program.With(new ConvexSum(risk.Squared()), [.. program.Rows.Select((row, r) => r == cap ? Row.Free(row.Name) : row)]),
            start => start,
            solution => solution with
            {
                Multipliers = [.. solution.Multipliers.Select((y, r) => r == cap ? 2 * risk.Value(solution.Point) : y)],
            });
    }
}
