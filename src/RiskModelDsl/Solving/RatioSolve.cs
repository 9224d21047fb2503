using RiskModelDsl.Compilation;
using RiskModelDsl.Expressions;
using RiskModelDsl.Modeling;
using RiskModelDsl.Numerics;

namespace RiskModelDsl.Solving;

/// <summary>Minimises risk over a denominator: risk budgets, the best Sharpe ratio, the most diversified portfolio.</summary>
internal static class RatioSolve
{
    private static readonly double[] Shrinkages = [1e-2, 1e-4];

    public static Result Run(Problem problem, SolveRun run, double[]? start)
    {
        var goal = (RatioGoal)problem.Goal;
        if (WithoutFurtherRules(problem, run, start) is { } unconstrained)
        {
            return unconstrained;
        }

        if (goal.IsProportional && problem.Mandate.HasFurtherRules)
        {
            return ProportionalFit.Run(problem, run);
        }

        Compiled compiled = run.Journal.Compiled = Compiler.Compile(problem);
        Attempt attempt = Try(compiled, run, start);
        if (attempt is { IsCertified: false, IsFinal: false })
        {
            if ((Explain(problem, run) ?? Existence.OnlyApproached(compiled, run)) is { } cause)
            {
                return cause;
            }

            attempt = TryNearlyRiskless(compiled, run) ?? attempt;
        }

        return attempt is not { IsCertified: true, Inspection: Answer answer } ? attempt.ToFailure()
            : EmptyDomain.Behind(answer, run) is { } undefined ? undefined
            : Existence.IsProvedBy(answer) ? Accept(NearestFullInvestment(LeastCash.Of(answer, run.Tolerance), run))
            : Existence.Explain(problem, run) ?? Doubted(LeastCash.Of(answer, run.Tolerance));
    }

    /// <summary>Why the problem has no answer, if the cause lies in the constraints or the risk.</summary>
    public static Result? Explain(Problem problem, SolveRun run) =>
        Infeasibility.Explain(problem, run) ?? EmptyDomain.Explain(problem, run) ?? Existence.Explain(problem, run);

    public static Attempt Try(Compiled compiled, SolveRun run, double[]? start, double shrinkage = 1) =>
        EmptyDomain.IsPlain(compiled) ? EmptyDomain.Attempt
        : run.Solve(
            new RatioForm(compiled, shrinkage).Reduction,
            solution => Answer.Of(compiled, solution, run.Tolerance),
            start is null ? null : compiled.PointAt(start));

    // A barrier form's optimum is the longer the less risk it has, so a nearly riskless one lies far from where a backend looks.
    private static Attempt? TryNearlyRiskless(Compiled compiled, SolveRun run) => compiled.Divisor!.Barrier is null ? null
        : Shrinkages.Select(shrinkage => Try(compiled, run, null, shrinkage)).FirstOrDefault(retry => retry.IsCertified || retry.IsFinal);

    // Further rules often do not bind. Without them the program is far cheaper, every backend takes it, and idle cash gets no weight.
    private static Result? WithoutFurtherRules(Problem problem, SolveRun run, double[]? start)
    {
        if (!problem.Mandate.HasFurtherRules
            || (problem.Goal.Budgeting is null && Riskless.Among(problem.Scope.Market.Covariance.RootDiagonal).Length == 0))
        {
            return null;
        }

        Compiled relaxed = run.Journal.Compiled = Compiler.Compile(problem.Relaxed);
        SolveRun trial = run with { Journal = new Journal(run.Journal.Backend), Options = run.Options with { TimeLimit = run.TimeLeft } };
        if (Try(relaxed, trial, start) is not { IsCertified: true, Inspection: Answer answer } || !Existence.IsProvedBy(answer)
            || answer.Under(problem.Mandate, run.Tolerance) is not { Certificate: { Verified: true, Feasibility: < 1e-12 } } kept)
        {
            return null;
        }

        run.Journal.Adopt(trial.Journal);
        run.Journal.Note("No constraint but the sides and the budget binds, so the backend was given those alone.");
        return Accept(kept);
    }

    private static Result Accept(Answer answer) =>
        ((RatioGoal)answer.Compiled.Problem.Goal).IsProportional ? ProportionalFit.Unconstrained(answer) : answer.ToResult();

    // The test for existence found nothing wrong, so the answer stands, provided that it has any risk to share.
    private static Result Doubted(Answer answer) => answer.Valuation.Risk > Riskless.Level(answer.Valuation.Measure, answer.Weights)
        ? Accept(answer)
        : new Result(
            Status.Failed, "The backend's point has no positive risk, and the test for a riskless mix could not confirm that one exists.");

    // A ratio does not set the scale. Where the budget does not either, it is the one nearest Σ|x| = 1 that the constraints allow.
    private static Answer NearestFullInvestment(Answer answer, SolveRun run)
    {
        if (answer.Mandate.FixedBudget is not (null or 0))
        {
            return answer;
        }

        Answer Scaled(double factor) => Answer.Of(answer.Compiled, answer.Solution with
        {
            Point = Vectors.Scaled(answer.Solution.Point, factor),
            Multipliers = Vectors.Scaled(answer.Solution.Multipliers, answer.Compiled.IsSquared ? factor : 1),
        }, run.Tolerance);

        (double allowed, double wanted, Answer best) = (1, 1 / Vectors.SumOfMagnitudes(answer.Weights), answer);
        double strict = Math.Max(answer.Certificate.Feasibility, 1e-14);
        for (int step = 0; step < 60 && Math.Abs(wanted - allowed) > 1e-14 * allowed; step++)
        {
            double factor = step == 0 ? wanted : Math.Sqrt(allowed * wanted);
            Answer scaled = Scaled(factor);
            (allowed, wanted, best) = scaled.Certificate.Verified && scaled.Certificate.Feasibility <= strict
                ? (factor, wanted, scaled)
                : (allowed, factor, best);
        }

        return best;
    }
}
