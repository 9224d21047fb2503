using RiskModelDsl.Compilation;
using RiskModelDsl.Exact;
using RiskModelDsl.Expressions;
using RiskModelDsl.Mistakes;
using RiskModelDsl.Modeling;
using RiskModelDsl.Programs;
using RiskModelDsl.Results;
using RiskModelDsl.Solving;

namespace RiskModelDsl.Proofs;

/// <summary>A claim follows from the mandate if no weights meet the mandate and the claim's negation.</summary>
internal sealed class Prover
{
    private readonly ModelState model;
    private readonly SolveRun run;
    private readonly ExactMandate mandate;

    private Prover(ModelState model, IDecider decider, CancellationToken cancellation)
    {
        (this.model, run) = (model, new SolveRun(null, model.Options, new SolveLog(Backends.Z3), cancellation));
        mandate = new ExactMandate(model.Mandate, decider, run);
    }

    private bool IsWhole => mandate.LeftOut.Count == 0;

    private string LeftOutNames => Spelling.List(mandate.LeftOut.Select(rule => $"'{rule.Name}'"), mandate.LeftOut.Count);

    public static Proof Prove(ModelState model, Func<Review> review, Constraint claim, CancellationToken cancellation)
    {
        cancellation = cancellation.CanBeCanceled ? cancellation : LongWork.Cancellation;
        cancellation.ThrowIfCancellationRequested();
        ISolver z3 = model.Solver is IDecider ? model.Solver : Backends.Get(Backends.Z3);
        if (z3 is not IDecider { Absence: null } decider)
        {
            string remedy = (z3 as IDecider)?.Absence ?? "add the package RiskModelDsl.Solvers.Z3";
            return new Proof(ProofStatus.Unsupported, $"A proof needs the backend z3: {remedy}.");
        }

        using LongWork? step = LongWork.Step("Proving");
        var prover = new Prover(model, decider, cancellation);
        try
        {
            return prover.Annotated(prover.run.Supervise(claim, (stated, _) => prover.Decide(stated)), review());
        }
        catch (OutcomeException outcome) when (outcome.Result.Status == Status.Infeasible)
        {
            return prover.Annotated(NoPortfolio(outcome.Result), review());
        }
        catch (OutcomeException outcome)
        {
            ProofStatus status = outcome.Result.Status == Status.LimitReached ? ProofStatus.LimitReached : ProofStatus.Failed;
            return prover.Annotated(new Proof(status, outcome.Message), review());
        }
    }

    private static Proof NoPortfolio(Result infeasible) =>
        new(ProofStatus.Infeasible, $"There is nothing to prove. {infeasible.Message}")
        {
            Conflict = infeasible.Conflict,
            ConflictIsMinimal = infeasible.ConflictIsMinimal,
        };

    private Proof Decide(Constraint claim)
    {
        if (mandate.Form.Of(claim.Resolve(model.Mandate.Context)) is not { } statement)
        {
            return new Proof(ProofStatus.Unsupported, $"Z3 cannot take the claim '{claim}'. "
                + "A claim may be linear, or on box, turnover, gross_exposure, cardinality or min_position, "
                + "or use abs, pos, neg, max or min.");
        }

        if (mandate.Breaking(statement) is { } weights)
        {
            return IsWhole ? Refuted(claim, weights) : DecideWithCurvedRules(claim, weights);
        }

        return (mandate.Conflict() ?? (IsWhole ? null : CurvedRules.Clash(Problem(), run))) is { } clash ? NoPortfolio(clash)
            : new Proof(ProofStatus.Proved, $"Every portfolio that the constraints allow meets the claim '{claim}'.");
    }

    private Proof DecideWithCurvedRules(Constraint claim, double[] weights)
    {
        Problem problem = Problem();
        Valuation at = mandate.Form.At(weights, problem.Risk);
        return mandate.LeftOut.All(rule => rule.Evaluate(at).Holds(0)) ? Refuted(claim, weights)
            : CurvedRules.Clash(problem, run) is { } clash ? NoPortfolio(clash)
            : CurvedRules.Counterexample(problem, claim.Resolve(model.Mandate.Context), run) is { } found ? Refuted(claim, found)
            : new Proof(ProofStatus.Unsupported,
                $"The claim '{claim}' is neither proved nor refuted: it does not follow without {LeftOutNames}, which Z3 cannot take.");
    }

    private Problem Problem() => Pipeline.Prepare(model, run) with { Goal = Compilation.Problem.AnyWeights };

    private Proof Refuted(Constraint claim, double[] weights) =>
        new(ProofStatus.Refuted, $"The constraints allow a portfolio that breaks the claim '{claim}'.")
        {
            Counterexample = new ByName(model.Scope.Assets, weights[..model.Scope.Assets.Count]),
        };

    private Proof Annotated(Proof proof, Review review)
    {
        List<string> warnings = [.. model.Market.Warnings, .. model.Mandate.Warnings, .. review.Warnings];
        if (!IsWhole)
        {
            warnings.Add($"Z3 takes linear and integer constraints only, and was not given {LeftOutNames}. "
                + "A proof holds all the same, and a counterexample is checked against every constraint.");
        }

        if (model.Normalizes && model.Mandate.Budget is null)
        {
            warnings.Add("The claim is about the weights before 'normalize'.");
        }

        return proof with { LeftOut = [.. mandate.LeftOut.Select(rule => rule.Name)], Warnings = warnings };
    }
}
