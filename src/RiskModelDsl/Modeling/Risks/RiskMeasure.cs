using RiskModelDsl.Modeling;
using RiskModelDsl.Programs.Measures;

namespace RiskModelDsl;

/// <summary>A convex measure R(x) that doubles when the weights do, so that its contributions xᵢ ∂R/∂xᵢ add up to it.</summary>
public abstract class RiskMeasure
{
    private protected RiskMeasure()
    {
    }

    /// <summary>σ(x) = √(xᵀΣx), a year.</summary>
    public static RiskMeasure Volatility { get; } = new VolatilityMeasure();

    /// <summary>√(Σₜ min((rₜ − r̄)ᵀx, 0)² / (T − 1)), for one period of the table.</summary>
    public static RiskMeasure SemiDeviation { get; } =
        new HistoricalMeasure("semi_deviation", rows => new NormOfLosses(1 / Math.Sqrt(rows - 1)), centered: true);

    /// <summary>Σₜ |(rₜ − r̄)ᵀx| / T, for one period of the table.</summary>
    // Centred returns sum to 0, so their absolute values sum to twice the losses.
    public static RiskMeasure MeanAbsoluteDeviation { get; } =
        new HistoricalMeasure("mean_absolute_deviation", rows => new SumOfLosses(2.0 / rows), centered: true);

    /// <summary>−h μᵀx + c √h σ(x).</summary>
    /// <param name="scale">c ≥ 0.</param>
    /// <param name="horizon">h, in years.</param>
    public static RiskMeasure StandardDeviation(double scale, double horizon = 1) =>
        new DeviationMeasure("standard_deviation", scale, null, horizon);

    /// <summary>
    /// −h μᵀx + c √h σ(x), with c kept above the best long-only Sharpe ratio, so that risk budgets always have a solution.
    /// </summary>
    /// <param name="scale">The rule for c.</param>
    /// <param name="horizon">h, in years.</param>
    public static RiskMeasure StandardDeviation(AdaptiveScale scale, double horizon = 1) =>
        new DeviationMeasure("standard_deviation", 0, scale, horizon);

    /// <summary>Value at risk of normal returns: the standard-deviation measure with c = Φ⁻¹(p).</summary>
    /// <param name="confidence">p, from 0.5 to below 1.</param>
    /// <param name="horizon">h, in years.</param>
    public static RiskMeasure GaussianVar(double confidence = 0.95, double horizon = 1) =>
        DeviationMeasure.ValueAtRisk(confidence, horizon);

    /// <summary>Expected shortfall of normal returns: the standard-deviation measure with c = φ(Φ⁻¹(p))/(1 − p).</summary>
    /// <param name="confidence">p, between 0 and 1.</param>
    /// <param name="horizon">h, in years.</param>
    public static RiskMeasure GaussianEs(double confidence = 0.95, double horizon = 1) =>
        DeviationMeasure.ExpectedShortfall(confidence, horizon);

    /// <summary>The mean loss in the worst 1 − p of the table's periods: min over v of v + Σₜ max(−rₜᵀx − v, 0)/((1 − p)T).</summary>
    /// <param name="confidence">p, between 0 and 1.</param>
    /// <param name="centered">Whether to subtract the mean return first.</param>
    public static RiskMeasure Cvar(double confidence = 0.95, bool centered = false) =>
        new HistoricalMeasure("cvar", rows => Tail(confidence, rows), centered, confidence);

    /// <summary>The CVaR formula on the drawdowns of uncompounded cumulative returns that start at 0.</summary>
    /// <param name="confidence">p, between 0 and 1.</param>
    public static RiskMeasure Cdar(double confidence = 0.95) =>
        new HistoricalMeasure("cdar", rows => new OfDrawdowns(Tail(confidence, rows)), centered: false, confidence);

    /// <summary>A smooth measure of your own. Its derivatives, convexity and homogeneity are checked at sample weights.</summary>
    /// <param name="name">What messages call it.</param>
    /// <param name="value">R at the weights.</param>
    /// <param name="gradient">The marginal risks.</param>
    /// <param name="hessian">The Hessian; differences of the gradient if null.</param>
    public static RiskMeasure Smooth(
        string name, Func<double[], double> value, Func<double[], double[]> gradient, Func<double[], double[,]>? hessian = null) =>
        new UserMeasure(new SmoothUserFunction(name, value, gradient, hessian, IsHomogeneous: true));

    /// <summary>The measure in the words of the model file.</summary>
    public abstract override string ToString();

    /// <summary>Throws if the market lacks what the measure needs.</summary>
    internal abstract void Check(Market market);

    /// <summary>The measure on this market.</summary>
    /// <param name="market">The market.</param>
    /// <param name="bestSharpeRatio">Finds the best long-only Sharpe ratio a year, or 0 if none is positive.</param>
    internal abstract BoundRisk Bind(Market market, Func<double> bestSharpeRatio);

    /// <inheritdoc cref="Atom.CheckAnswer"/>
    internal virtual void CheckAnswer(Valuation at)
    {
    }

    internal virtual RiskMeasure Rebind(Rebinding rebinding) => this;

    private static TailLoss Tail(double confidence, int rows) => new(Math.Min(1 / ((1 - confidence) * rows), 1));

    private sealed class VolatilityMeasure : RiskMeasure
    {
        public override string ToString() => "volatility";

        internal override void Check(Market market)
        {
        }

        internal override BoundRisk Bind(Market market, Func<double> bestSharpeRatio) => BoundRisk.Volatility(market);
    }

    private sealed class UserMeasure(UserFunction function) : RiskMeasure
    {
        public override string ToString() => function.Name;

        internal override void Check(Market market) => DerivativeCheck.AtSamples(function, market.Labels);

        internal override void CheckAnswer(Valuation at) => DerivativeCheck.AtAnswer(function, at.Scope.Assets, at.Weights);

        internal override BoundRisk Bind(Market market, Func<double> bestSharpeRatio) => new(function.Bind(market.Assets.Count));

        internal override RiskMeasure Rebind(Rebinding rebinding) => new UserMeasure(rebinding.Map(function));
    }
}
