using RiskModelDsl.Compilation;
using RiskModelDsl.Expressions;
using RiskModelDsl.Modeling;
using RiskModelDsl.Results;
using static System.FormattableString;

namespace RiskModelDsl.Solving;

/// <summary>Analyses weights that were given. Breaking a stated constraint is infeasible; breaking a default earns a warning.</summary>
internal static class Evaluation
{
    public static Result Run(Problem problem, double[] weights, SolveRun run, Func<Problem, Result> solve)
    {
        var valuation = new Valuation(problem.Scope, problem.Risk, weights) { Variables = BestVariables(problem, weights, solve) };
        run.Log.Backend = "none";
        (Rule Rule, Residual Residual)[] all = [.. problem.Mandate
            .Select(rule => (rule, (rule.Complement ?? rule.Limit).Evaluate(valuation)))];
        (Rule Rule, Residual Residual)[] broken = [.. all.Where(each => !each.Residual.Holds(run.Tolerance))];
        bool isAudit = problem.Goal is GivenGoal { IsAudited: true };
        (Rule Rule, Residual Residual)[] stated = Array.FindAll(broken, each => isAudit || !each.Rule.IsDefault);
        ConstraintReport[] reports = RuleReports.Of(
            problem.Mandate.All.Except(broken.Except(stated).Select(each => each.Rule)), valuation, run.Tolerance, _ => null);
        if (stated.Length > 0)
        {
            return new Result(Status.Infeasible, $"The weights break {string.Join("; and ", stated.Select(Describe))}.")
            {
                Valuation = isAudit ? valuation : null,
                Conflict = [.. stated.Select(each => new Clash(each.Rule.Name, each.Residual.Violation)
                {
                    MakesFeasible = double.IsFinite(each.Residual.Violation) ? stated.Length == 1 : null,
                    Elements = RuleReports.Broken(each.Rule, valuation, run.Tolerance),
                })],
                Details = new(() => (double.NaN, reports)),
            };
        }

        return new Result(Status.Evaluated, "")
        {
            Valuation = valuation,
            Warnings = [.. broken.Select(each => $"The weights are analysed as given, though they break the default {Describe(each)}.")],
            Details = new(() => (double.NaN, reports)),
        };
    }

    // A rule on the user's variables holds if some of their values meet it, so they are given those with the least violation.
    private static IReadOnlyDictionary<string, double[]>? BestVariables(Problem problem, double[] weights, Func<Problem, Result> solve)
    {
        Mandate mandate = problem.Mandate;
        ILookup<bool, Rule> byBound = mandate.All
            .Where(rule =>
                !problem.Scope.Variables.IsEmpty && rule.Limit.Value.Nodes().Any(node => node is VariableBlock { IsWeights: false }))
            .ToLookup(rule => rule.Limit.Value is VariableBlock { Variable: { } variable } && rule.Name == variable.BoundsName);
        if (!byBound.Contains(false))
        {
            return null;
        }

        var given = new Rule(
            "weights", Quantities.EachWeight.Between(weights, weights), new Limit(mandate.Context.Weights, weights, weights),
            RuleKind.Further);
        Rule[] hard = [.. byBound[false].Where(rule => rule.Constraint.Softness is null)];
        Result Least(IEnumerable<Rule> held, IEnumerable<Rule> yielding) => solve(problem with
        {
            Mandate = mandate.With([given, .. byBound[true], .. held]),
            Goal = new SumGoal(Algebra.Sum([.. yielding.Select(rule => rule.Limit.Excess)])),
        });

        Result found = Least(hard, byBound[false].Except(hard)) is { HasPortfolio: true } met ? met : Least([], hard);
        return found.Valuation is { } at ? at.Variables : throw new OutcomeException(found);
    }

    private static string Describe((Rule Rule, Residual Residual) broken) =>
        Invariant($"'{broken.Rule.Name}' (the value is {broken.Residual.Value:G6}, and the bound {broken.Residual.Bound:G6})");
}
