using RiskModelDsl.Compilation;
using RiskModelDsl.Expressions;
using RiskModelDsl.Modeling;
using RiskModelDsl.Programs;
using static System.FormattableString;

namespace RiskModelDsl.Solving;

/// <summary>Decides what has been proved, from the backend's bound and the certified portfolio on the names that it chose.</summary>
internal static class IntegerVerdict
{
    /// <summary>Branch and bound works to about this accuracy, so no smaller 'tolerance' is asked of the gap.</summary>
    private const double LeastGapTolerance = 1e-6;

    public static Result Of(Formulation formulation, Solution found, Result onSupport, SolveRun run)
    {
        Problem problem = formulation.Compiled.Problem;
        double tolerance = Math.Max(run.Tolerance, LeastGapTolerance);
        bool isClosed = onSupport.Valuation is { } at && Gap(formulation, at, found.ObjectiveBound) <= tolerance;
        if ((found.HitLimit && !isClosed) || onSupport.Status == Status.LimitReached)
        {
            Valuation best = onSupport.Valuation ?? formulation.ValuationAt(found.Point);
            Valuation first = formulation.First.Valuation!;
            bool isBetter = Support.Broken(problem.Mandate, best, tolerance) is null
                && formulation.ValueAt(best).Value <= formulation.ValueAt(first).Value;
            return Limited(formulation, isBetter ? best : first, found, run);
        }

        if (onSupport.Status != Status.Optimal)
        {
            return WithoutOptimum(onSupport);
        }

        return Support.Broken(problem.Mandate, onSupport.Valuation!, run.Tolerance) is { } broken
            ? Broken(problem, broken, run)
            : Judged(formulation, onSupport, found, tolerance, run.Options.Gap);
    }

    /// <summary>The search was cut short. The weights are offered as the incumbent if they meet every rule.</summary>
    public static Result Limited(Formulation formulation, Valuation best, Solution found, SolveRun run)
    {
        string limit = run.Cancellation.IsCancellationRequested ? "The search was cancelled"
            : run.Options.TimeLimit is { } time && found.Reason != StopReason.IterationLimit
            ? Invariant($"The 'time_limit' of {time.TotalSeconds:G4} s ran out")
            : "The 'max_iterations' ran out";
        if (Support.Broken(formulation.Compiled.Problem.Mandate, best, Math.Max(run.Tolerance, LeastGapTolerance)) is not null)
        {
            return new Result(Status.LimitReached, $"{limit} before a portfolio was found.");
        }

        Result result = WithBound(new Result(Status.LimitReached, "") { IncumbentValuation = best }, formulation, best, found);
        string gap = result.Gap is double relative ? Invariant($"its gap to the bound is {100 * relative:G3}%") : "no bound is known yet";
        return result with
        {
            Message = $"{limit} before the best choice of names was proved. The best portfolio so far is given as the incumbent. "
                + Invariant($"Its objective is {formulation.Reported(formulation.ValueAt(best).Value):G6}, and {gap}."),
        };
    }

    /// <summary>
    /// The outcome when an allowed choice of names has no optimum. That it has no weights at all is the backend's mistake.
    /// </summary>
    public static Result WithoutOptimum(Result onSupport) => onSupport.Status switch
    {
        Status.Infeasible => new Result(Status.Failed, "The backend chose names on which no portfolio meets the constraints."),
        Status.LocalOptimum => new Result(
            Status.NoSolution,
            "Expected returns make the risk of some allowed portfolios negative, so risk cannot be budgeted. Raise 'scale'."),
        _ => onSupport,
    };

    private static double Gap(Formulation formulation, Valuation at, double? bound)
    {
        (double value, double size) = formulation.ValueAt(at);
        return (value - (bound ?? double.NegativeInfinity)) / size;
    }

    private static Result Judged(Formulation formulation, Result result, Solution found, double tolerance, double allowedGap)
    {
        double gap = Gap(formulation, result.Valuation!, found.ObjectiveBound);
        result = WithBound(result, formulation, result.Valuation!, found);
        if (gap > tolerance && result.Gap <= allowedGap + tolerance)
        {
            return result with
            {
                Status = Status.LocalOptimum,
                Message = "The portfolio is certified optimal on the names that it holds. The search stopped at its 'gap': "
                    + Invariant($"no other names are better by more than {100 * result.Gap:G3}%."),
            };
        }

        if (formulation.AssumesLimits || !(gap <= tolerance))
        {
            string cause = !formulation.AssumesLimits ? "the backend could not close the gap to its bound."
                : "nothing bounds the size of every position, so very large ones were not searched. "
                    + "Add a 'box' or a 'gross_exposure' limit, cap any riskless asset, and give each variable a 'min' and a 'max'.";
            return result with
            {
                Status = Status.LocalOptimum,
                Message = "The portfolio is certified optimal on the names that it holds.",
                Warnings = [.. result.Warnings, $"No proof says that these are the best names: {cause}"],
            };
        }

        return gap < -tolerance ? new Result(Status.Failed, "The backend's bound is wrong: a certified portfolio beats it.")
            : result with
            {
                Certificate = result.Certificate! with { Gap = Math.Max(gap, result.Certificate.Gap) },
                Gap = Math.Max(gap, 0),
            };
    }

    // A bound that rests on assumed limits proves nothing.
    private static Result WithBound(Result result, Formulation formulation, Valuation at, Solution found)
    {
        if (found.ObjectiveBound is not double proved || formulation.AssumesLimits)
        {
            return result;
        }

        double value = formulation.ValueAt(at).Value;
        (double objective, double best) = (formulation.Reported(value), formulation.Reported(Math.Min(proved, value)));
        return result with
        {
            Bound = Figure.Of(best),
            BoundIsChecked = found.IsChecked,
            Gap = Figure.Of(Math.Abs((objective - best) / objective)),
        };
    }

    // The program lets a name count as held at a weight of 0, since the weights that are not 0 form no closed set.
    private static Result Broken(Problem problem, Rule rule, SolveRun run)
    {
        Count[] counts = [.. rule.Limit.Value.Nodes().OfType<Count>()];
        bool ofNames = Array.TrueForAll(counts, count => count.Assets is not null);
        return counts.Length == 0 || (ofNames && problem.Mandate.Any(other => other.Constraint is MinPositionConstraint))
                ? new Result(Status.Failed, $"The backend chose names that break '{rule.Name}'.")
            : !IntegerConflict.IsFeasible(problem, run) ? IntegerConflict.Explain(problem, run)
            : new Result(Status.NoSolution, $"The optimum is only approached: '{rule.Name}' asks for more " + (ofNames
                ? "names than the objective wants, and any weight above 0 counts. Add 'min_position'."
                : "elements than the objective wants, and any speck counts. Give each a least size, with a binary variable."));
    }
}
