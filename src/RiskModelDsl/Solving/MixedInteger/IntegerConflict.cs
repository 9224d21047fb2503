using RiskModelDsl.Compilation;
using RiskModelDsl.Modeling;

namespace RiskModelDsl.Solving;

/// <summary>Why the backend found no choice of names.</summary>
internal static class IntegerConflict
{
    // Without one of the rules, integer variables may have no bounds, and a search among them no end.
    private const int MostNodes = 30_000;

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

        var whole = new AnySupport(problem with { Goal = Problem.AnyWeights });
        if (whole.Find(new double[problem.Scope.Assets.Count], run) is not null)
        {
            return EmptyDomain.Explain(problem, run) ?? new Result(Status.NoSolution, Undefined(problem));
        }

        SolveRun brief = IntegerCall.OnlyChoosesNames(run) ? run with { Options = run.Options with { MaxIterations = MostNodes } } : run;
        bool isMinimal = true;
        bool Clashes(IReadOnlyCollection<Rule> rules)
        {
            try
            {
                return !IsFeasible(problem with { Mandate = problem.Mandate.Only(rules.Contains) }, brief);
            }
            catch (OutcomeException outcome) when (outcome.Result.Status == Status.LimitReached && !run.IsOutOfTime)
            {
                return isMinimal = false;
            }
        }

        using LongWork? step = LongWork.Step("finding a conflict");
        Rule[] conflict = Infeasibility.Minimal([.. problem.Mandate], run, step, (others, _) => Clashes(others) ? others : null);
        Result result = Infeasibility.ToResult([.. conflict.Select(rule => new Clash(rule.Name, null))], isMinimal);
        string message = isMinimal ? result.Message
            : $"No portfolio meets {Spelling.List(conflict.Select(rule => $"'{rule.Name}'"))} together. "
                + "The search for a smaller set was cut short, so this one may not be minimal.";
        var search = new AnySupport(problem with { Mandate = problem.Mandate.Only(conflict.Contains), Goal = Problem.AnyWeights });
        string source = whole.WasChecked ? "" : $" This is the unchecked word of the backend {IntegerCall.Backend(run).Name}.";
        string reach = search.AssumedLimit is double limit
            ? FormattableString.Invariant($" No position larger than {limit:G3} was sought.")
            : "";
        return result with { Message = message + source + reach };
    }

    public static bool IsFeasible(Problem problem, SolveRun run) =>
        new AnySupport(problem with { Goal = Problem.AnyWeights }).Find(new double[problem.Scope.Assets.Count], run) is not null;

    private static string Undefined(Problem problem) => problem.Goal switch
    {
        RatioGoal { Denominator: LinearDenominator linear } =>
            $"No allowed portfolio has a positive {linear.Description}, so there is no best ratio.",
        RatioGoal => "A risk budget needs a positive exposure, and no allowed choice of names gives one to each part that must "
            + "have it. Relax the integer rules, such as 'cardinality' or 'min_position'.",
        _ => "The objective is infinite on every allowed portfolio: its barrier or divergence needs every asset of its reference "
            + "to be held, which 'cardinality' or 'min_position' forbids. The divergences 'reverse_kl' and 'hellinger' allow weights of 0.",
    };
}
