using RiskModelDsl.Numerics;
using static RiskModelDsl.Quantities;

namespace RiskModelDsl.Testing.Judging;

/// <summary>Where risk budgets stand between the least risk and the budgets as weights.</summary>
internal static class BudgetTheorems
{
    private const double SmallQ = 1e-3;
    private const double LargeQ = 1e3;

    // With M the budgets' power mean, M(x) ≤ Σx = 1 = M(b). So R(x) ≤ R(x)/M(x) ≤ R(b)/M(b) = R(b).
    public static void RiskOrdering(Subject subject)
    {
        (Model model, double[] budgets) = (subject.Model, subject.Budgets());
        Subject.Needs(subject.IsLongOnlyAndInvested, "a long-only, fully invested model");
        Subject.Needs(subject.Result.Status == Status.Optimal, "a convex model whose risk is positive");
        Result given = model.Weights(budgets).Solve();
        Subject.Needs(given.HasPortfolio, "budgets that are feasible as weights");
        double least = Demand.Solved(model.MinRisk(), "The least risk").Portfolio.Risk;
        Between(model, least, subject.Portfolio.Risk, given.Portfolio.Risk, "The risk of the risk-budget portfolio");
    }

    public static void AlphaLimits(Subject subject)
    {
        (Model model, double[] budgets) = (subject.Plain(), subject.PositiveBudgets());
        Limits(model, budgets, q => model.RiskBudget(budgets, alpha: 1 - (2 * q)), q => $"alpha = {1 - (2 * q)}");
    }

    public static void GammaLimits(Subject subject)
    {
        Model model = subject.Plain();
        double[] sigma = [.. model.Market.Volatilities];
        Limits(model, Vectors.Filled(sigma.Length, 1.0 / sigma.Length), gamma => model.RiskBased(gamma), gamma => $"gamma = {gamma}");
        Agree(model.RiskBudget(), model.RiskBased(1), "gamma = 1");
        Agree(model.RiskBudget(Array.ConvertAll(sigma, Math.Sqrt), alpha: -3), model.RiskBased(2, 1), "gamma = 2, delta = 1");
        Agree(model.MaxDiversification(), model.WithRisk(RiskMeasure.Volatility).RiskBased(0, 1), "gamma = 0, delta = 1");
    }

    // For x ≥ 0 that sums to 1, with m = min xᵢ/bᵢ and β = min bᵢ: β^(q/(1−q)) ≤ M ≤ 1 if q < 1, and m ≤ M ≤ m β^(−1/(q−1)) if q > 1.
    // The answer at q has the least R/M, which bounds how far it is from each limit.
    private static void Limits(Model model, double[] budgets, Func<double, Model> at, Func<double, FormattableString> name)
    {
        string Name(double q) => $"The model at {FormattableString.Invariant(name(q))}";
        Subject.Needs(
            Subject.Existing(at(1).Solve(), Name(1)).Status == Status.Optimal, "a risk that is positive on every long-only portfolio");

        Portfolio least = Demand.Solved(model.MinRisk(), "The least risk").Portfolio;
        Demand.Gives(at(0), least.ToArray(), Name(0));
        double risk = Demand.Solved(at(SmallQ), Name(SmallQ)).Portfolio.Risk;
        Between(model, least.Risk, risk, least.Risk * Math.Pow(budgets.Min(), -SmallQ / (1 - SmallQ)), $"{Name(SmallQ)} has a risk that");

        Portfolio floor = Demand.Solved(model.MinRisk().SubjectTo(FreeBudget, EachWeight >= budgets), "The least risky y >= b").Portfolio;
        Demand.Gives(at(double.PositiveInfinity), floor.ToArray(), Name(double.PositiveInfinity));
        Portfolio steep = Demand.Solved(at(LargeQ), Name(LargeQ)).Portfolio;
        double perFloor = steep.Risk / steep.ToArray().Zip(budgets, (weight, budget) => weight / budget).Min();
        Between(
            model, floor.Risk, perFloor, floor.Risk * Math.Pow(budgets.Min(), -1 / (LargeQ - 1)), $"{Name(LargeQ)} has an R/min(x/b) that");
    }

    private static void Agree(Model known, Model model, string name) =>
        Demand.Gives(model, Demand.Solved(known, $"The counterpart of {name}").Portfolio.ToArray(), $"The model at {name}");

    private static void Between(Model model, double low, double value, double high, string what)
    {
        double margin = Demand.Accuracy(model) * Math.Abs(value);
        Demand.That(
            low - margin <= value && value <= high + margin, $"{what} is {value:G10}, which is not between {low:G10} and {high:G10}.");
    }
}
