using RiskModelDsl.Certification;
using RiskModelDsl.Compilation;
using RiskModelDsl.Programs;
using RiskModelDsl.Results;

namespace RiskModelDsl.Solving;

/// <summary>Minimises a convex quantity.</summary>
internal static class SumSolve
{
    public static Result Run(Problem problem, SolveRun run, double[]? start)
    {
        Compiled compiled = run.Log.Compiled = Compiler.Compile(problem);
        Attempt attempt = Try(compiled, run, start);

        // Far enough along the way to a limit, every slope is small enough to pass.
        return attempt is { IsCertified: true, Candidate: PortfolioCandidate candidate }
            ? (candidate.Probe.Credit < 1 ? Unboundedness.Explain(compiled, run) : null) ?? candidate.ToResult()
            : attempt.IsFinal ? attempt.ToFailure()
            : Infeasibility.Explain(problem, run) ?? EmptyDomain.Explain(problem, run) ?? Unboundedness.Explain(compiled, run)
                ?? attempt.ToFailure();
    }

    public static Attempt Try(Compiled compiled, SolveRun run, double[]? start) => EmptyDomain.IsPlain(compiled) ? EmptyDomain.Attempt
        : run.Solve(
            Reduction.None(compiled.Program),
            solution => PortfolioCandidate.Of(compiled, solution, run.Tolerance),
            start is null ? null : compiled.PointAt(start));
}
