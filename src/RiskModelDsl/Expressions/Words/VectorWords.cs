using RiskModelDsl.Numerics;

namespace RiskModelDsl.Expressions;

/// <summary>The vectors by asset and by factor.</summary>
internal static class VectorWords
{
    public static Word Weights { get; } = Vector("w", "The weights x", given => given.Weights);

    public static Word Benchmark { get; } = Vector(
        "benchmark", "The benchmark's weights", given => given.Once(() => ByAsset(given, BenchmarkWeights(given))));

    public static Word Active { get; } =
        Vector("active", "`w - benchmark`", given => given.Once(() => Less(given, BenchmarkWeights(given))));

    public static Word Current { get; } = Vector(
        "current", "The `holdings`; in a backtest the drifted weights; else 0", given => OfHoldings(given, held => ByAsset(given, held)));

    public static Word Trade { get; } = Vector("trade", "`w - current`", given => OfHoldings(given, held => Less(given, held)));

    public static Word Equal { get; } = Vector(
        "equal", "1/n for each asset", given => ByAsset(given, ModelVector.Equal.Resolve(given.Scope.Assets, "equal")));

    public static Word ExpectedReturns { get; } = Vector(
        "expected_returns", "μ, net of the risk-free rate", given => ByAsset(given, Require.ExcessReturns(given.Scope.Market, given.Name)),
        1);

    public static Word Volatilities { get; } = Vector(
        "volatilities", "Each asset's volatility", given => given.Once(() => ByAsset(given, [.. given.Scope.Market.Volatilities])), 1);

    public static Word Exposure { get; } = Vector(
        "exposure", "Aᵀx for the loadings A, by factor", given => given.Once(() => Exposures(given, given.Weights)));

    public static Word ActiveExposure { get; } = Vector(
        "active_exposure", "The same of `active`", given => given.Once(() => Exposures(given, Less(given, BenchmarkWeights(given)))));

    public static Word Infinity { get; } =
        new("inf", Topic.Numbers, "∞, for a bound or for `norm`", 0, [], _ => Algebra.Number(double.PositiveInfinity));

    /// <summary>The benchmark's weights, or one unit of its column.</summary>
    public static ModelVector BenchmarkOf(Scope scope, string user) => scope.Benchmark is { } weights ? scope.Held(weights)
        : scope.Market.Benchmark is { } column ? ModelVector.ByName([new(column.Name, 1)])
        : throw new ModelException($"'{user}' needs a 'benchmark'. In code, give it before the formula that uses it.");

    /// <summary>The weights less these.</summary>
    public static Expression Less(Arguments given, double[] origin) =>
        origin.AsSpan().ContainsAnyExcept(0.0) ? given.Weights.Minus(ByAsset(given, origin)) : given.Weights;

    public static double[] BenchmarkWeights(Arguments given) => given.Scope is { Benchmark: null, Market.Benchmark: { } column }
        ? throw new ModelException(
            $"'{given.Name}' needs the weights of the 'benchmark', and {column.Name} is a column of returns. "
                + "'tracking_error' can use it as it is.")
        : BenchmarkOf(given.Scope, given.Name).Resolve(given.Scope.Assets, "benchmark");

    private static Word Vector(string name, string meaning, Func<Arguments, Expression> build, int degree = 0) =>
        new(name, Topic.Vectors, meaning, degree, [], build);

    private static Combination ByAsset(Arguments given, double[] values) => Algebra.Constant(given.Scope.Assets, values);

    private static Expression OfHoldings(Arguments given, Func<double[], Expression> build)
    {
        ModelVector held = given.Resolver.Held(ModelVector.Current);
        return given.Once(() => build(held.Resolve(given.Scope.Assets, "holdings")));
    }

    private static Expression Exposures(Arguments given, Expression holdings)
    {
        FactorModel factors = Require.Factors(given.Scope.Market, given.Name);
        return holdings.Mapped(factors.Labels, [.. factors.Names.Select((_, j) => SparseVector.FromDense(factors.Loadings.Row(j)))]);
    }
}
