using RiskModelDsl.Certification;
using RiskModelDsl.Compilation;
using RiskModelDsl.Expressions;
using RiskModelDsl.Modeling;
using RiskModelDsl.Numerics;
using RiskModelDsl.Results;

namespace RiskModelDsl.Solving;

/// <summary>Minimises risk over a denominator: risk budgets, the best Sharpe ratio, the most diversified portfolio.</summary>
internal static class RatioSolve
{
    // A rule that the backend never saw must hold to round-off, not merely to the tolerance.
    private const double UnseenViolation = 1e-12;

    // What scaling the weights may add to a violation, and the width at which the search for the scale ends.
    private const double RoundOff = 1e-14;

    // Each brings an optimum with a hundredth of the risk before it back to unit length.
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

        Compiled compiled = run.Log.Compiled = Compiler.Compile(problem);
        Attempt attempt = Try(compiled, run, start);
        if (attempt is { IsCertified: false, IsFinal: false })
        {
            if ((Explain(problem, run) ?? Existence.OnlyApproached(compiled, run)) is { } cause)
            {
                return cause;
            }

            attempt = TryNearlyRiskless(compiled, run) ?? attempt;
        }

        return attempt is not { IsCertified: true, Candidate: PortfolioCandidate candidate } ? attempt.ToFailure()
            : EmptyDomain.Behind(candidate, run) is { } undefined ? undefined
            : Existence.IsProvedBy(candidate) ? Accept(NearestFullInvestment(LeastCash.Of(candidate, run.Tolerance), run))
            : Existence.Explain(problem, run) ?? Doubted(LeastCash.Of(candidate, run.Tolerance));
    }

    /// <summary>Why the problem has no answer, if the cause lies in the constraints or the risk.</summary>
    public static Result? Explain(Problem problem, SolveRun run) =>
        Infeasibility.Explain(problem, run) ?? EmptyDomain.Explain(problem, run) ?? Existence.Explain(problem, run);

    public static Attempt Try(Compiled compiled, SolveRun run, double[]? start, double shrinkage = 1) =>
        EmptyDomain.IsPlain(compiled) ? EmptyDomain.Attempt
        : run.Solve(
            new RatioForm(compiled, shrinkage).Reduction,
            solution => PortfolioCandidate.Of(compiled, solution, run.Tolerance),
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

        Compiled relaxed = run.Log.Compiled = Compiler.Compile(problem.Relaxed);
        SolveRun trial = run.Apart;
        if (Try(relaxed, trial, start) is not { IsCertified: true, Candidate: PortfolioCandidate candidate }
            || !Existence.IsProvedBy(candidate)
            || candidate.Under(problem.Mandate, run.Tolerance)
                is not { Certificate: { Verified: true, Feasibility: < UnseenViolation } } kept)
        {
            return null;
        }

        run.Log.Adopt(trial.Log);
        run.Log.Note("No constraint but the sides and the budget binds, so the backend was given those alone.");
        return Accept(kept);
    }

    private static Result Accept(PortfolioCandidate candidate) =>
        ((RatioGoal)candidate.Compiled.Problem.Goal).IsProportional ? ProportionalFit.Unconstrained(candidate) : candidate.ToResult();

    // The test for existence found nothing wrong, so the answer stands, provided that it has any risk to share.
    private static Result Doubted(PortfolioCandidate candidate) =>
        candidate.Valuation.Risk > Riskless.Level(candidate.Valuation.Measure, candidate.Weights)
        ? Accept(candidate)
        : new Result(
            Status.Failed, "The backend's point has no positive risk, and the test for a riskless mix could not confirm that one exists.");

    // A ratio does not set the scale. Where the budget does not either, it is the one nearest Σ|x| = 1 that the constraints allow.
    private static PortfolioCandidate NearestFullInvestment(PortfolioCandidate candidate, SolveRun run)
    {
        if (candidate.Mandate.FixedBudget is not (null or 0))
        {
            return candidate;
        }

        PortfolioCandidate Scaled(double factor) => PortfolioCandidate.Of(candidate.Compiled, candidate.Solution with
        {
            Point = Vectors.Scaled(candidate.Solution.Point, factor),
            Multipliers = Vectors.Scaled(candidate.Solution.Multipliers, candidate.Compiled.IsSquared ? factor : 1),
        }, run.Tolerance);

        (double allowed, double wanted, PortfolioCandidate best) = (1, 1 / Vectors.SumOfMagnitudes(candidate.Weights), candidate);
        double strict = Math.Max(candidate.Certificate.Feasibility, RoundOff);
        for (int step = 0; step < 60 && Math.Abs(wanted - allowed) > RoundOff * allowed; step++)
        {
            double factor = step == 0 ? wanted : Math.Sqrt(allowed * wanted);
            PortfolioCandidate scaled = Scaled(factor);
            (allowed, wanted, best) = scaled.Certificate.Verified && scaled.Certificate.Feasibility <= strict
                ? (factor, wanted, scaled)
                : (allowed, factor, best);
        }

        return best;
    }
}
