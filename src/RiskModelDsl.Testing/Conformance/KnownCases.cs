using RiskModelDsl.Numerics;
using RiskModelDsl.Testing.Judging;
using static RiskModelDsl.Quantities;
using static RiskModelDsl.Testing.ModelKinds;

namespace RiskModelDsl.Testing.Conforming;

/// <summary>
/// The models of the conformance suite. Each answer follows from its optimality conditions by hand, or from a closed form.
/// </summary>
internal static class KnownCases
{
    private static readonly double[] Sigma = [0.1, 0.2, 0.4];
    private static readonly double[] Mu = [0.03, 0.06, 0.10];

    /// <summary>Three assets with no correlation.</summary>
    private static Model Three => Model.For(Market.FromVolatilities(Sigma).WithExpectedReturns(Mu));

    public static KnownCase[] All() => [.. OfBudgets(), .. OfConstrainedBudgets(), .. OfLinear(), .. OfQuadratic(), .. OfOthers()];

    private static KnownCase[] OfBudgets()
    {
        double[] budgets = [0.5, 0.3, 0.2];
        Market correlated = Market.FromVolatilities(Sigma, 0.5);
        Market factor = SingleFactor(40);
        double[] rising = [.. Enumerable.Range(1, 40).Select(number => (double)number)];
        double[] Formula(Market market, double[] wanted) =>
            (RankOneMarket.OfSingleFactor(market.Covariance) ?? RankOneMarket.OfConstantCorrelation(market.Covariance))!.Budgeted(wanted);
        Model InUnits(double unit) => Model.For(Market.FromVolatilities(Vectors.Scaled(Sigma, unit), 0.5));
        return
        [
            Case(Budgets, "unequal budgets", Model.For(correlated).RiskBudget(budgets), Formula(correlated, budgets)),
            Case(Budgets, "risk parity", Model.For(correlated), [4, 2, 1]),
            Case(Budgets, "risk parity in tiny units", InUnits(1e-6), [4, 2, 1]),
            Case(Budgets, "risk parity in huge units", InUnits(1e6), [4, 2, 1]),
            Case(Budgets, "risk parity on a singular covariance", Model.For(Market.FromVolatilities(Sigma, 1)), [4, 2, 1]),
            Case(Budgets, "a budget of 0", Model.For(correlated).RiskBudget(ModelVector.Of(1, 1, 0)), [2, 1, 0]),
            Case(Budgets, "budgets on a factor model", Model.For(factor).RiskBudget(rising), Formula(factor, rising)),
            Case(
                Budgets,
                "budgets at an alpha of -3",
                Three.RiskBudget(alpha: -3),
                Array.ConvertAll(Sigma, sigma => Math.Pow(sigma, -2.0 / 3))),

            // Equal Sharpe ratios and one correlation: the returns are the implied ones, so they do not move risk parity.
            Case(
                Budgets,
                "budgets on a standard-deviation measure",
                Model.For(correlated.WithExpectedReturns(Vectors.Scaled(Sigma, 0.3))).WithRisk(RiskMeasure.StandardDeviation(2)),
                [4, 2, 1]),
        ];
    }

    // The first asset would have half. It stops at its cap, and the other two are alike.
    private static KnownCase[] OfConstrainedBudgets()
    {
        Model twins = Model.For(Market.FromVolatilities([0.1, 0.2, 0.2]));
        Model capped = twins.SubjectTo(EachWeight <= 0.4);
        return
        [
            Case(ConstrainedBudgets, "budgets under a cap", capped, [4, 3, 3]),
            Case(ConstrainedBudgets, "budgets under a group's floor", twins.SubjectTo(Weight("A2", "A3") >= 0.8), [2, 4, 4]),
            Case(ConstrainedBudgets, "budgets in proportion", capped.RiskBudget(fit: Fit.Proportional), [4, 3, 3]),
        ];
    }

    private static KnownCase[] OfLinear()
    {
        Model best = Three.MaxReturn();
        return
        [
            Case(ModelKinds.Linear, "the best return under a cap", best.SubjectTo(EachWeight <= 0.4), [2, 4, 4]),
            Case(ModelKinds.Linear, "the price of a row", Priced(best, Weight("A2", "A3") <= 0.7), [3, 0, 7]) with { Price = 0.07 },
            Lacking(
                ModelKinds.Linear,
                "limits that clash",
                best.SubjectTo(Weight("A1", "A2") >= 0.8, ExpectedReturn >= 0.09),
                Status.Infeasible),
            Lacking(ModelKinds.Linear, "a return without limit", best.LongOnly(false), Status.Unbounded),
        ];
    }

    private static KnownCase[] OfQuadratic()
    {
        Model least = Three.Minimize(Variance);
        Market factor = SingleFactor(40);
        double[] sparse = RankOneMarket.OfSingleFactor(factor.Covariance)!.LeastRiskPer(Vectors.Filled(40, 1));
        Model Pair(double unit) => Model.For(Market.FromVolatilities([0.1 * unit, 0.2 * unit], 0.75)).MinRisk();
        return
        [
            Case(ModelKinds.Quadratic, "minimum variance under a cap", least.SubjectTo(EachWeight <= 0.5), [5, 4, 1]),
            Case(ModelKinds.Quadratic, "minimum variance on a factor model", Model.For(factor).MinRisk(), sparse),
            Case(ModelKinds.Quadratic, "a short position", Pair(1).LongOnly(false), [5, -1]),
            Case(ModelKinds.Quadratic, "minimum variance in tiny units", Pair(1e-6), [1, 0]),

            // With s in the last two, the variance is 0.01 (1 − s)² + 0.032 s², whose slope at ½ is 0.022.
            Case(ModelKinds.Quadratic, "the price of a floor", Priced(least, Weight("A2", "A3") >= 0.5), [5, 4, 1]) with { Price = 0.022 },
            Case(
                ModelKinds.Quadratic,
                "a repeated equality",
                least.SubjectTo(Weight("A1").EqualTo(0.5), Weight("A2", "A3").EqualTo(0.5)),
                [5, 4, 1]),
            Case(ModelKinds.Quadratic, "the best Sharpe ratio", Three.MaxSharpe(), [3, 1.5, 0.625]),
            Lacking(ModelKinds.Quadratic, "caps that leave no portfolio", least.SubjectTo(EachWeight <= 0.3), Status.Infeasible),
        ];
    }

    private static KnownCase[] OfOthers()
    {
        ModelVector reference = ModelVector.Of(0.5, 0.3, 0.2);
        Quantity growth = Separable("growth", (i, x) => Math.Exp(x + (0.1 * i)), (i, x) => Math.Exp(x + (0.1 * i)));

        // The worst of two periods loses max(0.02 x₁ − 0.01 x₂, 0.03 x₂ − 0.01 x₁), which is least where both are equal.
        Table periods = Table.Undated(["A1", "A2"], ModelMatrix.OfRows([-0.02, 0.01], [0.01, -0.03]));
        Model worst = Model.For(Market.FromReturns(periods, new MarketOptions { PeriodsPerYear = 1 })).WithRisk(RiskMeasure.Cvar(0.5));

        // The tangency portfolio (3, 1.5, 0.625) has a variance of 0.2425.
        double[] tangency = Vectors.Scaled([3, 1.5, 0.625], 0.1 / Math.Sqrt(0.2425));
        return
        [
            Case(
                ModelKinds.Smooth,
                "a divergence under a cap",
                Three.Minimize(KullbackLeibler(reference)).SubjectTo(Weight("A1") <= 0.4),
                [40, 36, 24]),
            Case(ModelKinds.Smooth, "a quantity of the user's own", Three.Minimize(growth), [13, 10, 7]),
            Case(PiecewiseLinear, "a cap on turnover", Three.MaxReturn().SubjectTo(Turnover(reference) <= 0.2), [4, 3, 3]),
            Case(PiecewiseLinear, "the least CVaR", worst.MinRisk(), [4, 3]),
            new(CurvedConstraints, "a cap on volatility", Three.MaxReturn().SubjectTo(FreeBudget, Volatility <= 0.1), tangency),
            Case(CurvedConstraints, "a cap on the sum of squares", Three.Minimize(Weight("A1")).SubjectTo(SumOfSquares <= 0.36), [2, 4, 4]),
            Case(LinearInteger, "minimum positions", Three.MaxReturn().SubjectTo(EachWeight <= 0.4, MinPosition(0.3)), [3, 3, 4]),
            Case(
                LinearInteger,
                "the best return from two assets",
                Three.MaxReturn().SubjectTo(Weight("A1") >= 0.1, EachWeight <= 0.6, Cardinality() <= 2),
                [4, 0, 6]),
            Case(QuadraticInteger, "minimum variance from two assets", Three.MinRisk().SubjectTo(Cardinality() <= 2), [4, 1, 0]),
        ];
    }

    private static Model Priced(Model model, Constraint limit) => model.SubjectTo(limit.Named(KnownCase.Priced));

    private static Market SingleFactor(int assets) => Market.FromFactors(
        Enumerable.Range(0, assets).Select(i => new[] { 0.5 + (0.025 * i) }).ToArray(),
        ModelMatrix.OfRows([0.04]),
        Enumerable.Range(0, assets).Select(i => 0.01 * (1 + (i % 7))).ToArray());

    /// <summary>A case whose weights are in these proportions, and sum to 1.</summary>
    private static KnownCase Case(ModelKinds kind, string name, Model model, double[] proportions) =>
        new(kind, name, model, Vectors.Scaled(proportions, 1 / Vectors.Sum(proportions)));

    private static KnownCase Lacking(ModelKinds kind, string name, Model model, Status status) =>
        new(kind, name, model, []) { Status = status };
}
