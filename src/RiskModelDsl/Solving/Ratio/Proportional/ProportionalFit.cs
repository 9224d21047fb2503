using RiskModelDsl.Certification;
using RiskModelDsl.Compilation;
using RiskModelDsl.Expressions;
using RiskModelDsl.Modeling;
using RiskModelDsl.Programs;
using RiskModelDsl.Results;

namespace RiskModelDsl.Solving;

/// <summary>
/// Richard and Roncalli's fit: x(λ) minimises R + λ · barrier over the constraints without the budget, and λ is sought that meets the
/// budget.
/// </summary>
internal sealed class ProportionalFit
{
    private const double FurthestTheta = 24;

    // The root is sought to this share of the tolerance, which leaves the rest to the other constraints.
    private const double RootShare = 1e-2;

    private readonly Problem problem;
    private readonly SolveRun run;
    private readonly Compiled compiled;
    private readonly Trials trials;

    private ProportionalFit(Problem problem, SolveRun run)
    {
        (this.problem, this.run) = (problem, run);
        double budget = problem.Mandate.FixedBudget is > 0 and double total ? total
            : throw new ModelException(
                "'fit: proportional' sets λ by the budget, so it needs one positive number for 'budget'. Otherwise use 'fit: ratio'.");
        Mandate withoutBudget = problem.Mandate.Only(rule => rule.Kind != RuleKind.Budget);
        compiled = run.Log.Compiled = Compiler.Compile(problem with { Mandate = withoutBudget });
        trials = new Trials(compiled, problem.Mandate.Budget!, budget, run);
    }

    public static Result Run(Problem problem, SolveRun run)
    {
        var fit = new ProportionalFit(problem, run);
        Trial? root = fit.Search();
        PortfolioCandidate? candidate = root?.Candidate.Under(problem.Mandate, run.Tolerance);
        if (candidate is { Certificate.Verified: false } && fit.trials.At(root!.Theta, holdsBudget: true) is { Candidate: not null } across)
        {
            (root, candidate) = (across, across.Candidate.Under(problem.Mandate, run.Tolerance));
        }

        return candidate is { Certificate.Verified: true }
            ? EmptyDomain.Behind(candidate, run) ?? (Existence.IsProvedBy(candidate) ? null : fit.Explain())
                ?? ToResult(candidate, root!.LogPrice)
            : candidate is not null
                ? RatioSolve.Explain(problem, run)
                    ?? new Result(Status.Failed, $"The search for λ could not meet the budget closely enough ({candidate.Certificate}).")
            : fit.WithoutRoot();
    }

    /// <summary>The result of an answer at which no constraint binds, where every fit is the same. There R = λ M^(1−q).</summary>
    public static Result Unconstrained(PortfolioCandidate candidate)
    {
        Budgeting budgeting = candidate.Compiled.Problem.Goal.Budgeting!;
        return ToResult(
            candidate,
            Math.Log(candidate.Valuation.Risk) + ((1 - budgeting.Q) * budgeting.Mean.Value(budgeting.Exposures(candidate.Weights))));
    }

    private static Result ToResult(PortfolioCandidate candidate, double logPrice)
    {
        const string Overflow = "The barrier is so steep at these weights that the shadow prices, and perhaps the objective, overflow.";
        Result result = (candidate with { Objective = at => Objective(at, logPrice) }).ToResult();
        return candidate.HasPrices ? result : result with { Warnings = [.. result.Warnings, Overflow] };
    }

    private static (double Value, double Slope) Objective(PortfolioCandidate candidate, double logPrice)
    {
        // The barrier is (1 − M^(1−q))/(1 − q). At large q, λ underflows where that overflows, so they are multiplied in logarithms.
        Budgeting budgeting = candidate.Compiled.Problem.Goal.Budgeting!;
        double[] exposures = budgeting.Exposures(candidate.Weights);
        double logPower = (budgeting.Q - 1) * budgeting.Mean.Value(exposures);
        double barrier = Math.Abs(logPower) < 1 ? Math.Exp(logPrice) * budgeting.Mean.Barrier.Value(exposures)
            : (Math.Exp(logPrice) - Math.Exp(logPrice + logPower)) / (1 - budgeting.Q);
        double risk = candidate.Valuation.Risk;
        return (risk + barrier, candidate.Compiled.IsSquared ? 1 / (2 * risk) : 1);
    }

    private Trial? Search()
    {
        double finest = 2 / (1 + problem.Goal.Budgeting!.Q);
        double tolerance = RootShare * Math.Min(run.Tolerance, SolverOptions.DefaultTolerance);
        Trial? Find() => RootSearch.Find(theta => trials.At(theta), trial => trial.Excess, FurthestTheta, tolerance, finest);

        Trial? root = Find();
        trials.SkipsNegligible = root is { IsNegligible: true } && trials.Record.IsChanceWhereNegligible;
        return trials.SkipsNegligible ? Find() : root;
    }

    private Result WithoutRoot()
    {
        const string Remedy = "Use 'fit: ratio', which has an answer.";
        SearchRecord record = trials.Record;
        if ((record.HasFailures ? Explain() : RatioSolve.Explain(problem, run)) is { } cause)
        {
            return cause;
        }

        if (record.Obstacle(trials.SkipsNegligible) is not { } obstacle || IsRiskAlwaysNegative())
        {
            return record.HasFailures && ByBuiltInBackends() is { HasPortfolio: true }
                ? new Result(Status.Failed, $"The backend {run.Named!.Name} failed at some λ, and missed the one that meets the budget.")
                : new Result(
                    Status.NoSolution,
                    $"No λ makes the weights of 'fit: proportional' meet the budget under these constraints. {Remedy}");
        }

        return NoRootByDiagnosticSolve() ?? (!record.IsSwamped(obstacle) ? obstacle.Attempt.ToFailure() : new Result(
            Status.Failed,
            "The λ of 'fit: proportional', if there is one, is out of the backend's reach: the constraints hold weights "
                + $"so far below their budgets that the barrier swamps the risk. {Remedy}"));
    }

    // The risk of x(λ) rises with λ, to that of the barrier's own minimum. A root, like any allowed portfolio here, has a positive one.
    private bool IsRiskAlwaysNegative() =>
        run.Diagnostic.Solve(
            compiled.Program.With(new ConvexSum(compiled.Divisor!.Barrier!))) is { IsCertified: true, Candidate: { } found }
        && compiled.ObjectiveAt(found.Probe) < 0;

    // Whether any λ meets the budget is a question about the model, so a named backend that gave up on some λ does not have the last word.
    private Result? ByBuiltInBackends() =>
        run is { Named: not null, IsDiagnostic: false } ? Run(problem, run.Diagnostic with { Named = null }) : null;

    private Result? NoRootByDiagnosticSolve()
    {
        if (ByBuiltInBackends() is not { Status: Status.NoSolution } none)
        {
            return null;
        }

        run.Log.Note($"The built-in backends answered a question about the model that {run.Named!.Name} could not.");
        return none;
    }

    // Without the budget there may be riskless weights that the full mandate rules out. If they can grow for ever, x(λ) does not exist.
    private Result? Explain() => RatioSolve.Explain(problem, run)
        ?? (Endless() is { } drift ? WithoutMinimum(Existence.Explain(compiled.Problem, run) is { HasPortfolio: false } mix ? mix : drift)
            : null);

    private static Result WithoutMinimum(Result cause) =>
        new(Status.NoSolution, $"'fit: proportional' drops the budget, and then has no minimum. {cause.Message} Or use 'fit: ratio'.")
        {
            RisklessMix = cause.RisklessMix,
        };

    private Result? Endless() => Unboundedness.Explain(
        compiled with { Program = compiled.Program.With(compiled.Program.Objective.Plus(new ConvexSum(compiled.Divisor!.Barrier!))) }, run);
}
