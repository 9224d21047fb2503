using RiskModelDsl.Compilation;
using RiskModelDsl.Modeling;
using RiskModelDsl.Results;
using RiskModelDsl.Solving;

namespace RiskModelDsl.Integers;

/// <summary>Why the backend found no choice of names.</summary>
internal static class IntegerConflict
{
    public static Result Explain(Problem problem, SolveRun run)
    {
        if (Infeasibility.Explain(problem, run) is { } continuous)
        {
            return continuous;
        }

        if (ExactMandate.ConflictOnExactBackend(problem, run) is { } exact)
        {
            return exact;
        }

        if (IsFeasible(problem, run))
        {
            return EmptyDomain.Explain(problem, run) ?? new Result(Status.NoSolution, Undefined(problem));
        }

        List<Rule> conflict = Infeasibility.Minimal(
            problem.Mandate, rules => !IsFeasible(problem with { Mandate = problem.Mandate.Only(rules.Contains) }, run));
        Result result = Infeasibility.ToResult([.. conflict.Select(rule => new Clash(rule.Name, null))]);
        var search = new AnySupport(problem with { Mandate = problem.Mandate.Only(conflict.Contains) });
        search.Find(new double[problem.Scope.Assets.Count], run);
        string source = search.WasChecked ? "" : $" This is the unchecked word of the backend {IntegerCall.Backend(run).Name}.";
        string reach = search.AssumedLimit is double limit
            ? FormattableString.Invariant($" No position larger than {limit:G3} was sought.")
            : "";
        return result with { Message = result.Message + source + reach };
    }

    public static bool IsFeasible(Problem problem, SolveRun run) =>
        new AnySupport(problem).Find(new double[problem.Scope.Assets.Count], run) is not null;

    private static string Undefined(Problem problem) => problem.Goal switch
    {
        RatioGoal { Denominator: LinearDenominator linear } =>
            $"No allowed portfolio has a positive {linear.Description}, so there is no best ratio.",
        RatioGoal => "A risk budget needs a positive exposure, and no allowed choice of names gives one to each part that must "
            + "have it. Relax 'cardinality' or 'min_position'.",
        _ => "The objective is infinite on every allowed portfolio: its barrier or divergence needs every asset of its reference "
            + "to be held, which 'cardinality' or 'min_position' forbids. The divergences 'reverse_kl' and 'hellinger' allow weights of 0.",
    };
}
