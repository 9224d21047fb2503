using RiskModelDsl.Certification;
using RiskModelDsl.Compilation;
using RiskModelDsl.Expressions;
using RiskModelDsl.Modeling;
using RiskModelDsl.Results;

namespace RiskModelDsl.Solving;

/// <summary>
/// Solves a problem with non-convex parts: local searches from several starts, of which the best is finished and certified.
/// </summary>
internal static class NonConvexSolve
{
    // Enough to rank the starts; only the winner pays for the last digits.
    private const double RankingTolerance = 1e-4;
    private const int RankingSteps = 150;

    // A point that was not certified misses even the rules that can be met by about this much, so they are not named.
    private const double NegligibleViolation = 1e-6;

    public static Result Run(Problem problem, SolveRun run, double[]? start)
    {
        Result? convex = start is null || run.Options.Starts > 1 ? Starts.ConvexAnswer(problem, run) : null;
        if (convex?.Candidate is { } candidate && Settled(problem, candidate, run) is { } settled)
        {
            return settled;
        }

        Compiled compiled = run.Log.Compiled = Compiler.Compile(problem);
        if (Obstacle(compiled) is { } obstacle)
        {
            return Infeasibility.Explain(problem, run) ?? new Result(Status.Unsupported, $"No backend takes this model: {obstacle}.");
        }

        // The user's number of starts is kept to. Where the default is a single start and it fails, the usual number follows.
        int count = run.Options.Starts ?? Starts.DefaultCount(problem);
        IEnumerable<double[]> starts = Starts.For(problem, start, convex?.Valuation?.Weights);
        Result result = Search(compiled, starts.Take(count), run);
        return result.Status == Status.Failed && run.Options.Starts is null && count < Starts.Usual
            ? Search(compiled, starts.Skip(count).Take(Starts.Usual), run)
            : result;
    }

    private static Result Search(Compiled compiled, IEnumerable<double[]> starts, SolveRun run)
    {
        var searches = new List<LocalSearch>();
        using LongWork? step = LongWork.Step("local search");
        foreach (double[] weights in starts)
        {
            step?.Tell(FormattableString.Invariant($"start {searches.Count + 1}"));
            if (Begin(compiled, run, weights) is not { } search)
            {
                return Stopped(compiled.Problem, searches, run.OutOfTime, run);
            }

            search.Advance(Math.Max(RankingTolerance, run.Tolerance), RankingSteps);
            searches.Add(search);

            // The time may run out at any start, so under a limit each new leader is finished at once.
            if (run.Options.TimeLimit is not null && Ranked(searches).FirstOrDefault() == search)
            {
                search.Advance(run.Tolerance);
            }

            if (search.HasZeroError || search.Failure is { IsFinal: true })
            {
                break;
            }

            if (searches.Count == 1 && search.Best is null && Cause(compiled.Problem, run) is { } cause)
            {
                return cause;
            }
        }

        return Finish(compiled.Problem, searches, run);
    }

    // Null if the time ran out.
    private static LocalSearch? Begin(Compiled compiled, SolveRun run, double[] start)
    {
        try
        {
            return new LocalSearch(compiled, run, start);
        }
        catch (TimeLimitException) when (run.IsOutOfTime)
        {
            return null;
        }
    }

    private static string? Obstacle(Compiled compiled) => compiled.Problem.Goal is RatioGoal { IsProportional: true }
        ? "'fit: proportional' is not defined under a non-convex constraint that binds. Use 'fit: ratio' or 'fit: closest'"
        : compiled.Links.Select(link => link.Map.Obstacle(compiled.Problem.Scope, compiled.Problem.Risk, link is VariablesLink))
            .FirstOrDefault(obstacle => obstacle is not null);

    // The convex answer ends the matter if it has no error, or if it solves a relaxation, and meets every rule.
    private static Result? Settled(Problem problem, PortfolioCandidate convex, SolveRun run) =>
        ZeroError.Applies(problem) ? ZeroError.Certify(problem, convex, run.Tolerance)?.ToResult(Status.LocalOptimum)
        : convex.Compiled.Problem.Goal == problem.Goal
            && convex.Under(problem.Mandate, run.Tolerance) is { Certificate.Verified: true } kept
            ? kept.ToResult(Status.LocalOptimum)
        : null;

    private static Result Finish(Problem problem, List<LocalSearch> searches, SolveRun run)
    {
        if (searches[^1].Failure is { IsFinal: true } final)
        {
            return Stopped(problem, searches, final, run);
        }

        foreach (LocalSearch search in Ranked(searches))
        {
            search.Advance(run.Tolerance);
            if (IsCertified(problem, search))
            {
                return Kept(search, searches.Count, run);
            }

            if (search.Failure is { IsFinal: true } stopped)
            {
                return Stopped(problem, searches, stopped, run);
            }
        }

        return Cause(problem, run) ?? NotFound(problem, searches);
    }

    private static IEnumerable<LocalSearch> Ranked(List<LocalSearch> searches) =>
        searches.Where(search => search.IsNearlyFeasible).OrderBy(search => search.Objective);

    private static bool IsCertified(Problem problem, LocalSearch search) =>
        search.Best is { Certificate.Verified: true } candidate && IsDefined(problem, candidate);

    private static Result Kept(LocalSearch search, int starts, SolveRun run)
    {
        run.Log.Note(
            FormattableString.Invariant($"{Words.Of(run.Options.Nonconvex)} ran from {starts} start(s), ")
                + "and the best that was certified is kept.");
        run.Log.Trace = run.Options.Trace ? search.Trace : [];
        return search.Best!.ToResult(Status.LocalOptimum);
    }

    // A local optimum that is certified stays one, whatever limit a later start runs into.
    private static Result Stopped(Problem problem, List<LocalSearch> searches, Attempt stop, SolveRun run)
    {
        if (stop.Status != Status.LimitReached || Ranked(searches).FirstOrDefault(search => IsCertified(problem, search)) is not { } best)
        {
            return stop.ToFailure();
        }

        Result kept = Kept(best, searches.Count, run);
        string limit = stop.Message == run.OutOfTime.Message ? "time_limit" : "max_iterations";
        string warning = FormattableString.Invariant($"The '{limit}' cut the search short, after {searches.Count} start(s). ")
            + "This is the best local optimum that was certified by then, and a longer search may find a better one.";
        return kept with { Warnings = [.. kept.Warnings, warning] };
    }

    private static bool IsDefined(Problem problem, PortfolioCandidate candidate) =>
        problem.Goal is not SumGoal { Expression: ShareConcentration index } || index.IsDefined(candidate.Valuation);

    private static Result? Cause(Problem problem, SolveRun run) => Infeasibility.Explain(problem, run) ?? EmptyDomain.Explain(problem, run);

    private static Result NotFound(Problem problem, List<LocalSearch> searches)
    {
        const string NoProof = "That does not prove that none exists: the model is not convex. Try more 'starts', or another 'start'.";
        if (searches.Select(search => search.Best).OfType<PortfolioCandidate>()
            .MinBy(candidate => candidate.Certificate.Feasibility) is not { } nearest)
        {
            return searches[0].Failure?.ToFailure()
                ?? new Result(Status.Failed, "Risk shares are not defined at any start, because there is no risk to share.");
        }

        string[] broken = [.. nearest.Mandate.Zip(nearest.Residuals)
            .Where(pair => !pair.Second.Holds(NegligibleViolation))
            .Select(pair => FormattableString.Invariant($"'{pair.First.Name}' by {pair.Second.Violation:G3}"))];
        string message = broken.Length > 0
                ? $"No portfolio was found that meets the constraints; the nearest breaks {Spelling.List(broken)}. {NoProof}"
            : !IsDefined(problem, nearest)
                ? $"No portfolio was found whose risk contributions are all positive, as entropy needs. {NoProof}"
            : $"No start led to a point that passed the certificate ({nearest.Certificate}). "
                + "If the weights grow without limit, bound them with 'box'.";
        return new Result(Status.Failed, message)
        {
            Certificate = nearest.Certificate with { Verified = false },
        };
    }
}
