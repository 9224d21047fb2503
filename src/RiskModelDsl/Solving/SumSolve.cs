using RiskModelDsl.Compilation;
using RiskModelDsl.Programs;

namespace RiskModelDsl.Solving;

/// <summary>Minimises a convex quantity.</summary>
internal static class SumSolve
{
    public static Result Run(Problem problem, SolveRun run, double[]? start)
    {
        Compiled compiled = run.Journal.Compiled = Compiler.Compile(problem);
        Attempt attempt = Try(compiled, run, start);
        return attempt.IsCertified ? ((Answer)attempt.Inspection!).ToResult()
            : attempt.IsFinal ? attempt.ToFailure()
            : Infeasibility.Explain(problem, run) ?? EmptyDomain.Explain(problem, run) ?? Unboundedness.Explain(compiled, run)
                ?? attempt.ToFailure();
    }

    public static Attempt Try(Compiled compiled, SolveRun run, double[]? start) => EmptyDomain.IsPlain(compiled) ? EmptyDomain.Attempt
        : run.Solve(
            Reduction.None(compiled.Program),
            solution => Answer.Of(compiled, solution, run.Tolerance),
            start is null ? null : compiled.PointAt(start));
}
