using RiskModelDsl.Certificates;
using RiskModelDsl.Certification;
using RiskModelDsl.Compilation;
using RiskModelDsl.Modeling;
using RiskModelDsl.Numerics;

namespace RiskModelDsl.Solving;

/// <summary>
/// Weights can run off along a curve, which no direction describes: more cash slackens a divergence, which lets the rest shrink.
/// Then the optimum within a wide box presses against that box, and by convexity no optimum lies inside it.
/// </summary>
internal static class UnattainedInfimum
{
    private static readonly double[] Widths = [100, 1];

    /// <summary>Null unless that optimum is certified, and would not be without the box.</summary>
    public static Result? Explain(Problem problem, SolveRun run)
    {
        if (problem.Goal is RatioGoal { IsProportional: true })
        {
            return null;
        }

        Compiled compiled = Compiler.Compile(problem);
        foreach (double reach in Widths.Select(width => Math.Pow(10, Math.Floor(Math.Log10(width * Probe.Reach(compiled.Program))))))
        {
            Compiled boxed = compiled with { Program = compiled.Program.Boxed(reach) };
            Attempt attempt = problem.Goal is RatioGoal ? RatioSolve.Try(boxed, run.Diagnostic, null) : SumSolve.Try(boxed, run.Diagnostic, null);
            if (attempt is { IsCertified: true, Candidate: PortfolioCandidate candidate })
            {
                bool presses = Vectors.MaxMagnitude(candidate.Weights) > 0.99 * reach
                    && !PortfolioCandidate.Of(compiled, candidate.Solution, run.Diagnostic.Tolerance).Certificate.Verified;
                return !presses ? null : new Result(
                    Status.NoSolution,
                    FormattableString.Invariant($"The best objective is only approached, or needs a weight beyond {reach:0e0}: ")
                        + $"it still improves there as positions grow toward {Mix.Describe(problem.Scope.Assets, candidate.Weights)}. "
                        + "Bound them with 'box', 'gross_exposure' or 'budget'.");
            }
        }

        return null;
    }
}
