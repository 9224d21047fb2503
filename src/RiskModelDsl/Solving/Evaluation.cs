using RiskModelDsl.Compilation;
using RiskModelDsl.Modeling;
using static System.FormattableString;

namespace RiskModelDsl.Solving;

/// <summary>Analyses weights that were given. Breaking a stated constraint is infeasible; breaking a default earns a warning.</summary>
internal static class Evaluation
{
    public static Result Run(Problem problem, double[] weights, SolveRun run)
    {
        run.Journal.Backend = "none";
        var valuation = new Valuation(problem.Scope, problem.Risk, weights);
        (Rule Rule, Standing Standing)[] all = [.. problem.Mandate.Select(rule => (rule, rule.Constraint.Evaluate(valuation)))];
        (Rule Rule, Standing Standing)[] broken = [.. all.Where(each => !each.Standing.Holds(run.Tolerance))];
        (Rule Rule, Standing Standing)[] stated = Array.FindAll(broken, each => !each.Rule.IsDefault);
        ConstraintReport[] reports = [.. all.Except(broken.Except(stated)).Select(each => new ConstraintReport(
            each.Rule.Name, each.Standing.Value, each.Standing.IsBinding && each.Standing.Holds(run.Tolerance), null))];
        if (stated.Length > 0)
        {
            return new Result(Status.Infeasible, $"The weights break {string.Join("; and ", stated.Select(Describe))}.")
            {
                Conflict = [.. stated.Select(each => new Clash(each.Rule.Name, each.Standing.Breach)
                {
                    MakesFeasible = double.IsFinite(each.Standing.Breach) ? stated.Length == 1 : null,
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

    private static string Describe((Rule Rule, Standing Standing) broken) =>
        Invariant($"'{broken.Rule.Name}' (the value is {broken.Standing.Value:G6}, and the bound {broken.Standing.Bound:G6})");
}
