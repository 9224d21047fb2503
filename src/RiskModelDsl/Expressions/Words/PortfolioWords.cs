using RiskModelDsl.Numerics;
using static RiskModelDsl.Expressions.Parameter;

namespace RiskModelDsl.Expressions;

/// <summary>The numbers that describe the positions and their return.</summary>
internal static class PortfolioWords
{
    public static Word Budget { get; } = new(
        "budget", Topic.Numbers, "Σx. Compared with numbers, it replaces the default Σx = 1", 0, [], given => given.Resolver.Context.Budget)
    { Item = new("budget") };

    public static Word Weight { get; } = new(
        "weight", Topic.Numbers, "The total weight of a selection", 0, [Selection("of")],
        given => given.Weights.Mapped(null, Scope.Indicator(given.Assets("of"))))
    { Item = new("group") };

    public static Word Linear { get; } = new(
        "linear", Topic.Numbers, "aᵀx. A map may name groups, and what it leaves out has 0", 0,
        [Vector("coefficients", VectorRole.PerUnit)],
        given => given.Weights.Dot(Coefficients(given.Vector("coefficients")!, given.Scope)))
    { Item = new("linear") };

    public static Word FactorExposure { get; } = new(
        "factor_exposure", Topic.Numbers, "The exposure (Aᵀx)ⱼ to a factor, or the sum over several", 0, [Selection("of")], ExposureTo)
    { Item = new("factor_exposure") };

    public static Word ExpectedReturn { get; } = new("expected_return", Topic.Numbers, "μᵀx, net of the risk-free rate", 1, [], NetReturn)
    { Item = new("expected_return") };

    public static Word ExcessReturn { get; } = new(
        "excess_return", Topic.Numbers, "`expected_return`, by a name that says that it is net", 1, [], NetReturn)
    { Item = new("excess_return") };

    public static Word TotalReturn { get; } = new(
        "total_return", Topic.Numbers, "The expected return with the risk-free rate in it, and the interest on any `cash`", 1, [],
        given => NetReturn(given).Plus(DeskWords.Interest(given.Resolver.Context)))
    { Item = new("total_return") };

    public static Word SumOfSquares { get; } = new(
        "sum_of_squares", Topic.Numbers, "Σx²", 0, [], given => CurvedWords.Total(new ConvexPower(given.Weights, 2), given))
    { Item = new("sum_of_squares", IsCurved: true) };

    public static Word GrossExposure { get; } = new(
        "gross_exposure", Topic.Numbers, "Σ abs(x)", 0, [], given => CurvedWords.Total(new Absolute(given.Weights), given))
    { Item = new("gross_exposure", IsCurved: true) };

    public static Word Turnover { get; } = new(
        "turnover",
        Topic.Numbers,
        "Σ costsᵢ abs(xᵢ − fromᵢ), from `current` and with costs of 1 by default",
        0,
        [Vector("from", VectorRole.Holdings, ModelVector.Current), Vector("costs", VectorRole.PerUnit, 1)],
        Traded)
    { Item = new("turnover", IsCurved: true) };

    private static Expression NetReturn(Arguments given) => given.Weights.Dot(Require.ExcessReturns(given.Scope.Market, given.Name));

    private static Expression Traded(Arguments given)
    {
        Expression trades = VectorWords.Less(given, given.Vector("from")!.Resolve(given.Scope.Assets, "from"));
        return CurvedWords.Within(new Absolute(trades), given).Dot(given.Vector("costs")!.ResolveNonNegative(given.Scope.Assets, "costs"));
    }

    private static Expression ExposureTo(Arguments given)
    {
        int[] factors = given.Scope.FactorsOf(given.Names("of")!, "factor_exposure");
        Matrix loadings = given.Scope.Market.Factors!.Loadings;
        return given.Weights.Mapped(null, SparseSum.Of(Array.ConvertAll(factors, factor => SparseVector.FromDense(loadings.Row(factor)))));
    }

    // An asset's own name wins over a group's. Where groups overlap, their coefficients add up.
    private static double[] Coefficients(ModelVector vector, Scope scope)
    {
        ILookup<bool, KeyValuePair<string, double>> ofSets = (vector.Named ?? [])
            .ToLookup(entry => !scope.Assets.TryFind(entry.Key, out _) && scope.SetNamed(entry.Key, ofFactors: false) is not null);
        if (!ofSets.Contains(true))
        {
            return vector.Resolve(scope.Assets, "coefficients");
        }

        double[] coefficients = [.. ModelVector.ByName(ofSets[false]).Resolve(scope.Assets, "coefficients")];
        foreach ((string name, double coefficient) in ofSets[true])
        {
            Require.That(double.IsFinite(coefficient), $"'coefficients' has no finite number for group '{name}'.");
            Array.ForEach(scope.AssetsOf([name]), i => coefficients[i] = Exact.Decimals.Sum(coefficients[i], coefficient));
        }

        return coefficients;
    }
}
