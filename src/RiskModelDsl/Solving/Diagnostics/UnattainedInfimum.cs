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
    // The box, as a multiple of the program's reach: 10⁶ times the size that the constraints ask for.
    private const double Width = 100;

    // A weight beyond this share of the box presses against it.
    private const double Edge = 0.99;

    /// <summary>Null unless that optimum is certified, and would not be without the box.</summary>
    public static Result? Explain(Problem problem, SolveRun run)
    {
        if (problem.Goal is RatioGoal { IsProportional: true })
        {
            return null;
        }

        Compiled compiled = Compiler.Compile(problem);
        double reach = Math.Pow(10, Math.Floor(Math.Log10(Width * Probe.Reach(compiled.Program))));
        Compiled boxed = compiled with { Program = compiled.Program.Boxed(reach) };
        run = run.Diagnostic;
        Attempt attempt = problem.Goal is RatioGoal ? RatioSolve.Try(boxed, run, null) : SumSolve.Try(boxed, run, null);
        return attempt is { IsCertified: true, Candidate: PortfolioCandidate best } && Vectors.MaxMagnitude(best.Weights) > Edge * reach
            && !PortfolioCandidate.Of(compiled, best.Solution, run.Tolerance).Certificate.Verified
            ? new Result(
                Status.NoSolution,
                FormattableString.Invariant($"The best objective is only approached, or needs a weight beyond {reach:0e0}: ")
                    + $"it still improves there as positions grow toward {Mix.Describe(problem.Scope.Assets, best.Weights)}. "
                    + "Bound them with 'box', 'gross_exposure' or 'budget'.")
            : null;
    }
}
