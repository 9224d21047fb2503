using RiskModelDsl.Programs;

namespace RiskModelDsl.Certificates;

/// <summary>What a backend left out that the certificate needs. Without it, even the optimum does not pass.</summary>
internal static class Omissions
{
    /// <summary>A sentence for the backend's author; empty if nothing is missing.</summary>
    public static string Of(ConvexProgram program, Solution solution) =>
        !solution.HasPoint ? ""
        : solution.Multipliers.Length == 0 && program.Rows.Count > 0
            ? " It returned no multipliers, so even a correct point cannot be certified: "
                + FormattableString.Invariant($"Solution.Multipliers needs one for each row, and the program has {program.Rows.Count}.")
        : program.Objective.Terms.FirstOrDefault(term => term.Function.IsPiecewiseLinear && solution.DualOf(term) is null) is { } kinked
            ? $" It returned no dual vector for {kinked.Function}, which a point at a kink needs: "
                + "give one with Solution.WithDual, or lower the term with a Reduction."
        : "";
}
