using RiskModelDsl.Compilation;
using RiskModelDsl.Solving;

namespace RiskModelDsl.Integers;

/// <summary>Solves a problem with cardinality or min_position.</summary>
internal static class IntegerSolve
{
    public static Result Run(Problem problem, SolveRun run, double[]? start) =>
        new(Status.Unsupported, "No backend takes 'cardinality' or 'min_position'.");
}
