using RiskModelDsl.Expressions;
using RiskModelDsl.Modeling;
using RiskModelDsl.Numerics;
using static System.FormattableString;

namespace RiskModelDsl.Studies;

/// <summary>Holds weights against every rule of a model, and finds the least trade that cures what they break.</summary>
internal static class Auditor
{
    public static Audit Run(Model model, CancellationToken cancellation)
    {
        if (model.Scope.Holdings?.Resolve(model.Market.Labels, "holdings") is not { } current)
        {
            return new Audit(new Result(Status.Invalid, NeedsHoldings("audit")));
        }

        double cash = 1 - Vectors.Sum(current);
        model = model.WithImpliedCash(cash, cash);
        Result held = Examine(model, current, cancellation);
        if (held is not { Status: Status.Infeasible, HasPortfolio: true })
        {
            return new Audit(held.HasPortfolio ? held with { Message = "The holdings meet every hard rule." } : held);
        }

        Goal LeastTrade(Mandate mandate) => new SumGoal(Quantities.Turnover().Resolve(new Resolver(mandate.Context)));
        Result cure =
            Instead(model.WithConstraints(model.Constraints.Where(rule => rule.Softness is null)), LeastTrade).Solve(cancellation);
        double? turnover = cure.HasPortfolio ? cure.Portfolio.ToArray().Zip(current, (to, from) => Math.Abs(to - from)).Sum() : null;
        string Described(Clash breach) =>
            $"'{breach.Name}'" + (breach.Elements.Count > 0 ? $" (at {Spelling.List(breach.Elements, 5)})" : "");
        string remedy = turnover is null ? $"No cure was found. {cure.Message}" : Invariant(
            $"{(cure.Status == Status.Optimal ? "The least" : "A")} trade that cures all has a turnover of {100 * turnover:0.00##}%.");
        return new Audit(
            held with { Message = $"The holdings break {Spelling.List(held.Conflict.Select(Described), int.MaxValue)}. {remedy}" })
        {
            Cure = cure.HasPortfolio ? cure.Portfolio.Weights : null,
            CureTurnover = turnover,
        };
    }

    /// <summary>The weights' decomposition and a report for each rule, whether or not they break one.</summary>
    public static Result Examine(Model model, double[] weights, CancellationToken cancellation) =>
        Instead(model, _ => new GivenGoal(weights) { IsAudited = true }).Solve(cancellation);

    public static string NeedsHoldings(string command) =>
        $"'{command}' needs 'holdings', as in 'holdings: {{shares: book.csv, cash: 10000}}'.";

    private static Model Instead(Model model, Func<Mandate, Goal> goal) =>
        model.Normalize(false).WithObjective(new SubstituteObjective(model.Objective, goal));
}
