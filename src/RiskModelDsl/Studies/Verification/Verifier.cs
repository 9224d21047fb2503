using RiskModelDsl.Certification;
using RiskModelDsl.Compilation;
using RiskModelDsl.Expressions;
using RiskModelDsl.Modeling;
using RiskModelDsl.Numerics;
using RiskModelDsl.Results;
using RiskModelDsl.Solving;
using static System.FormattableString;

namespace RiskModelDsl.Studies;

/// <summary>Holds given weights against each rule by its definition, and their objective against that of the certified optimum.</summary>
internal static class Verifier
{
    /// <summary>The feasibility tolerance of most other solvers.</summary>
    public const double UsualTolerance = 1e-6;

    public static Verification Run(Model model, ModelVector given, double tolerance, CancellationToken cancellation)
    {
        Require.That(tolerance is > 0 and < 1, $"'tolerance' must lie between 0 and 1, not {tolerance}.");
        double[] weights = [.. model.Scope.Held(given).Resolve(model.Market.Labels, "weights")];
        Result optimum = model.Solve(cancellation);
        Require.That(optimum.Status != Status.Invalid, $"{optimum.Message}");

        Valuation at = Valued(model, AsSolved(model, weights, optimum, tolerance), optimum, tolerance, cancellation);
        string[] broken = [.. model.Mandate.Select(rule => (rule.Name, Residual: rule.Evaluate(at)))
            .Where(each => !each.Residual.Holds(tolerance))
            .Select(each => Invariant($"'{each.Name}' by {each.Residual.Violation:G3} (the value is {each.Residual.Value:G6})"))];
        double? objective = Figure.Of(ObjectiveValue.At(model.Goal, at));
        double? shortfall = Figure.Of((model.Goal is SumGoal { Maximises: true } or RatioGoal { Maximises: true } ? -1 : 1)
            * (objective - optimum.Objective));
        double? distance = optimum.HasPortfolio ? Vectors.MaxDifference(weights, optimum.Portfolio.ToArray()) : null;

        const string Allowed = "The weights meet every constraint";
        (Status status, string message) =
            broken.Length > 0 ? (Status.Infeasible, $"The weights break {string.Join("; and ", broken)}.")
            : !optimum.HasPortfolio ? (Status.Evaluated, $"{Allowed}. There is no optimum to compare them with: {optimum.Message}")
            : GivesWay(model.Mandate, at, optimum, tolerance) is int priority
                ? (Status.Evaluated,
                    Invariant($"The weights meet every hard rule, but give way more than is needed at priority {priority}."))
            : model.Goal is GivenGoal or RatioGoal { IsProportional: true }
                ? (distance <= tolerance * at.Size ? optimum.Status : Status.Evaluated,
                    Invariant($"{Allowed}, and differ from the model's own by at most {distance:G3}."))
            : shortfall <= tolerance * SizeOf(model.Goal, at, optimum)
                ? (optimum.Status, Invariant($"{Allowed}, and are as good as the certified {NameOf(optimum)}, to within {tolerance:G3}."))
            : (Status.Evaluated,
                Invariant($"{Allowed}, but are not optimal: the objective is {(objective is null ? "undefined" : objective):G6}, ")
                + Invariant($"and {optimum.Objective:G6} at the {NameOf(optimum)}. A weight differs by up to {distance:G3}."));
        return new(status, message, optimum)
        {
            Constraints = RuleReports.Of(model.Mandate.All, at, tolerance, _ => null),
            Objective = objective,
            Shortfall = shortfall,
            Distance = distance,
        };
    }

    private static string NameOf(Result optimum) => optimum.Status == Status.Optimal ? "optimum" : "local optimum";

    // Constraints hold before 'normalize'. And the rounding that a solver leaves where it means 0 is no position.
    private static double[] AsSolved(Model model, double[] weights, Result optimum, double tolerance)
    {
        double scale = model.Normalizes && model.Mandate.Budget is null && optimum.Candidate is { } raw ? Vectors.Sum(raw.Weights) : 1;
        bool countsNames =
            model.Mandate.All.Any(rule => rule.Shape == Shape.Integer) || model.Goal is SumGoal { Expression.Shape: Shape.Integer };
        double zero = countsNames ? tolerance * Vectors.SumOfMagnitudes(weights) / weights.Length : 0;
        return Array.ConvertAll(weights, weight => Math.Abs(weight) <= zero ? 0 : scale * weight);
    }

    /// <summary>
    /// The weights, with the values of the user's variables that suit them best or, if none meet the rules, come nearest.
    /// </summary>
    private static Valuation Valued(Model model, double[] weights, Result optimum, double tolerance, CancellationToken cancellation)
    {
        var run = new SolveRun(null, model.Options, new SolveLog(Backends.Auto), cancellation);
        using LongWork? stoppable = LongWork.Under(cancellation);
        Valuation With(BoundRisk risk, Result? found) => new(model.Scope, risk, weights) { Variables = found?.Valuation?.Variables };
        try
        {
            BoundRisk risk = optimum.Valuation?.Measure ?? Pipeline.Prepare(model.State, run).Risk;
            if (model.Scope.Variables.IsEmpty)
            {
                return With(risk, null);
            }

            Mandate mandate = model.Mandate;
            ILookup<bool, Rule> rules =
                mandate.Where(rule => rule.Limit.Value.Nodes().Any(node => node is VariableBlock { IsWeights: false }))
                .ToLookup(rule => rule.Limit.Value is VariableBlock);
            Result Near(double room, IEnumerable<Rule> held, Goal goal)
            {
                Rule pin = mandate.RuleOf("weights", Quantities.EachWeight.Between(
                    Array.ConvertAll(weights, weight => weight - (room * Math.Abs(weight))),
                    Array.ConvertAll(weights, weight => weight + (room * Math.Abs(weight)))));
                var problem = new Problem(model.Scope, risk, mandate.With([pin, .. rules[true], .. held]), goal);
                return problem.IsInteger ? IntegerSolve.Run(problem, run, null) : Pipeline.SolveContinuous(problem, run, null);
            }

            // Rounded weights may miss by a little what the variables need, so the second try gives them room.
            Goal best = model.Goal is SumGoal { Expression.IsNonConvex: false } ? model.Goal : Problem.AnyWeights;
            return With(
                risk, new[] { 0, tolerance / 2 }.Select(room => Near(room, rules[false], best)).FirstOrDefault(found => found.HasPortfolio)
                ?? Near(0, [], new SumGoal(Algebra.Sum([Algebra.Number(0), .. rules[false].Select(rule => rule.Limit.Excess)]))));
        }
        catch (OutcomeException outcome)
        {
            throw new ModelException($"The weights cannot be verified, because that takes a solve. {outcome.Result.Message}", outcome);
        }
    }

    /// <summary>What a shortfall is measured against. An optimum of 0, such as a perfect fit, has no size of its own.</summary>
    private static double SizeOf(Goal goal, Valuation at, Result optimum) => Math.Max(
        Math.Abs(optimum.Objective ?? 0), goal is SumGoal { ReportsExponential: false } sum ? sum.Expression.Units(at)[0] : 0);

    /// <summary>The first priority whose total violation is above the optimum's.</summary>
    private static int? GivesWay(Mandate mandate, Valuation at, Result optimum, double tolerance)
    {
        Valuation least = optimum.Candidate?.Valuation ?? optimum.Valuation!;
        return mandate.SoftRules.Where(rule => rule.Constraint.Softness!.Priority is not null)
            .GroupBy(rule => rule.Constraint.Softness!.Priority).OrderBy(level => level.Key)
            .FirstOrDefault(level => level.Sum(rule =>
                rule.Limit.Violation(at, tolerance) - rule.Limit.Violation(least, tolerance)
                - (tolerance * rule.Evaluate(at).Unit)) > 0)?.Key;
    }
}
