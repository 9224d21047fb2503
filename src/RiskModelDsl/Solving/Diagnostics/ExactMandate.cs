using RiskModelDsl.Compilation;
using RiskModelDsl.Exact;
using RiskModelDsl.Modeling;
using RiskModelDsl.Programs;

namespace RiskModelDsl.Solving;

/// <summary>The rules of a mandate that can be stated exactly, and the questions that a decider answers about them.</summary>
internal sealed class ExactMandate
{
    private readonly IDecider decider;
    private readonly SolveRun run;
    private readonly List<(Rule Rule, Statement Statement)> taken = [];
    private readonly List<Rule> leftOut = [];

    public ExactMandate(Mandate mandate, IDecider decider, SolveRun run)
    {
        (Form, this.decider, this.run) = (new ExactForm(mandate.Context), decider, run);
        foreach (Rule rule in mandate)
        {
            if (Form.Of(rule.Limit) is { } statement)
            {
                taken.Add((rule, statement));
            }
            else
            {
                leftOut.Add(rule);
            }
        }
    }

    public ExactForm Form { get; }

    public IReadOnlyList<Rule> LeftOut => leftOut;

    /// <summary>If the run's backend is exact, it finds even a clash that is too slight for a witness in floating point.</summary>
    public static Result? ConflictOnExactBackend(Problem problem, SolveRun run) =>
        run.Named is IDecider decider ? new ExactMandate(problem.Mandate, decider, run).Conflict() : null;

    /// <summary>
    /// Weights, and then variables, that meet the rules and break the claim, as checked in exact arithmetic; null if there are none.
    /// </summary>
    /// <exception cref="OutcomeException">The decider could not tell.</exception>
    public double[]? Breaking(Statement claim) => Satisfy([.. taken.Select(pair => pair.Statement), new Statement.Not(claim)]);

    /// <summary>The result that names rules which clash, none of them spare; null if some weights meet them all.</summary>
    /// <exception cref="OutcomeException">The decider could not tell.</exception>
    public Result? Conflict()
    {
        Rule[] rules = [.. taken.Select(pair => pair.Rule)];
        if (!Clashes(rules))
        {
            return null;
        }

        using LongWork? step = LongWork.Step("finding a conflict");
        Rule[] conflict = Infeasibility.Minimal(rules, run, step, (others, _) => Clashes(others) ? others : null);
        Result result = Infeasibility.ToResult([.. conflict.Select(rule => new Clash(rule.Name, null))]);
        Result onTrust = result with { Message = $"{result.Message} This is the unchecked word of the exact backend." };
        return ExactWitness.Of(Form.VariableCount, StatementsOf(conflict)) is not (int length, { } witness) ? onTrust
            : Infeasibility.UntilStopped(run, () => Satisfy(witness, length), () => onTrust) is not null ? result
            : throw new OutcomeException(new Result(Status.Failed, "The exact backend calls the model infeasible, but has no witness."));
    }

    private Statement[] StatementsOf(IReadOnlyCollection<Rule> rules) =>
        [.. taken.Where(pair => rules.Contains(pair.Rule)).Select(pair => pair.Statement)];

    private bool Clashes(IReadOnlyCollection<Rule> rules) => Satisfy(StatementsOf(rules)) is null;

    private double[]? Satisfy(Statement[] statements, int? variableCount = null)
    {
        int count = variableCount ?? Form.VariableCount;
        Decision decision = decider.Decide(count, statements, run.TimeLeft, run.Cancellation);
        return decision.Reason switch
        {
            StopReason.Converged when decision.Point.Length != count || !statements.All(statement => statement.HoldsAt(decision.Point)) =>
                throw new OutcomeException(new Result(Status.Failed, "The exact backend's point breaks the constraints it was given.")),
            StopReason.Converged => Array.ConvertAll(decision.Point, weight => weight.ToDouble()),
            StopReason.Infeasible => null,
            StopReason.TimeLimit => throw new OutcomeException(run.OutOfTime.ToFailure()),
            _ => throw new OutcomeException(new Result(Status.Failed, decision.Message)),
        };
    }
}
