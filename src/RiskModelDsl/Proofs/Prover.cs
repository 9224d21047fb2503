using RiskModelDsl.Analysis;
using RiskModelDsl.Compilation;
using RiskModelDsl.Exact;
using RiskModelDsl.Modeling;
using RiskModelDsl.Programs;
using RiskModelDsl.Solving;

namespace RiskModelDsl.Proofs;

/// <summary>A claim follows from the mandate if no weights meet the mandate and the claim's negation.</summary>
internal sealed class Prover
{
    private readonly Model model;
    private readonly IDecider decider;
    private readonly SolveRun run;
    private readonly ExactForm form;
    private readonly Dictionary<Rule, Statement> taken = [];
    private readonly List<Rule> leftOut = [];

    private Prover(Model model, IDecider decider, CancellationToken cancellation)
    {
        (this.model, this.decider, form) = (model, decider, new ExactForm(model.Scope));
        run = new SolveRun(null, model.Options, new Journal(Backends.Z3), cancellation);
        foreach (Rule rule in model.Mandate)
        {
            if (form.Of(rule.Constraint) is { } statement)
            {
                taken.Add(rule, statement);
            }
            else
            {
                leftOut.Add(rule);
            }
        }
    }

    private string LeftOutNames => Spelling.List(leftOut.Select(rule => $"'{rule.Name}'"), leftOut.Count);

    public static Proof Prove(Model model, Constraint claim, CancellationToken cancellation)
    {
        cancellation.ThrowIfCancellationRequested();
        ISolver z3 = model.Solver is IDecider ? model.Solver : Backends.Get(Backends.Z3);
        if (z3 is not IDecider { Absence: null } decider)
        {
            return new Proof(ProofStatus.Unsupported, $"A proof needs the backend z3: {(z3 as IDecider)?.Absence ?? "add the package RiskModelDsl.Solvers.Z3"}.");
        }

        var prover = new Prover(model, decider, cancellation);
        try
        {
            return prover.Annotated(prover.Decide(claim));
        }
        catch (OutcomeException outcome)
        {
            return prover.Annotated(new Proof(outcome.Result.Status == Status.LimitReached ? ProofStatus.LimitReached : ProofStatus.Failed, outcome.Message));
        }
    }

    private static Proof NoPortfolio(Result infeasible) => new(ProofStatus.Infeasible, $"There is nothing to prove. {infeasible.Message}") { Conflict = infeasible.Conflict };

    private Proof Decide(Constraint claim)
    {
        if (form.Of(claim) is not { } statement)
        {
            return new Proof(ProofStatus.Unsupported, $"Z3 cannot take the claim '{claim}'. A claim may be linear, or on box, turnover, gross_exposure, cardinality or min_position.");
        }

        if (Satisfy([.. taken.Values, new Statement.Not(statement)]) is { } weights)
        {
            return leftOut.Count == 0 ? Refuted(claim, weights) : DecideWithCurvedRules(claim, weights);
        }

        if (Satisfy([.. taken.Values]) is null)
        {
            List<Rule> conflict = Infeasibility.Minimal(taken.Keys, rules => Satisfy([.. rules.Select(rule => taken[rule])]) is null);
            return NoPortfolio(Infeasibility.ToResult([.. conflict.Select(rule => new Clash(rule.Name, null))]));
        }

        return (leftOut.Count == 0 ? null : CurvedRules.Clash(Problem(), run)) is { } clash ? NoPortfolio(clash)
            : new Proof(ProofStatus.Proved, $"Every portfolio that the constraints allow has {claim}.");
    }

    private Proof DecideWithCurvedRules(Constraint claim, double[] weights)
    {
        Problem problem = Problem();
        var at = new Valuation(problem.Scope, problem.Risk, weights);
        return leftOut.TrueForAll(rule => rule.Constraint.Evaluate(at).Holds(0)) ? Refuted(claim, weights)
            : CurvedRules.Clash(problem, run) is { } clash ? NoPortfolio(clash)
            : CurvedRules.Counterexample(problem, claim, run) is { } found ? Refuted(claim, found)
            : new Proof(ProofStatus.Unsupported, $"The claim {claim} is neither proved nor refuted: it does not follow without {LeftOutNames}, which Z3 cannot take.");
    }

    private Problem Problem() => Pipeline.Prepare(model, run) with { Goal = Compilation.Problem.AnyWeights };

    private Proof Refuted(Constraint claim, double[] weights) =>
        new(ProofStatus.Refuted, $"The constraints allow a portfolio that breaks {claim}.") { Counterexample = new ByName(model.Scope.Assets, weights) };

    /// <summary>Weights that make the statements true, as the decider has checked in exact arithmetic; null if there are none.</summary>
    private double[]? Satisfy(Statement[] statements)
    {
        Decision decision = decider.Decide(model.Scope.Assets.Count, statements, run.TimeLeft, run.Cancellation);
        return decision.Reason switch
        {
            StopReason.Converged => Array.ConvertAll(decision.Point, weight => weight.ToDouble()),
            StopReason.Infeasible => null,
            StopReason.TimeLimit => throw new OutcomeException(run.OutOfTime.ToFailure()),
            _ => throw new OutcomeException(new Result(Status.Failed, decision.Message)),
        };
    }

    private Proof Annotated(Proof proof) => proof with
    {
        LeftOut = [.. leftOut.Select(rule => rule.Name)],
        Warnings =
        [
            .. model.Market.Warnings,
            .. model.Mandate.Warnings,
            .. leftOut.Count == 0 ? Array.Empty<string>()
                : [$"Z3 takes linear and integer constraints only, and was not given {LeftOutNames}. A proof holds all the same, and a counterexample is checked against every constraint."],
            .. model.Normalizes && model.Mandate.Budget is null ? ["The claim is about the weights before 'normalize'."] : Array.Empty<string>(),
        ],
    };
}
