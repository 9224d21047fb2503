using RiskModelDsl.Expressions;

namespace RiskModelDsl;

/// <summary>A convex measure R(x) that doubles when the weights do, so that its contributions xᵢ ∂R/∂xᵢ add up to it.</summary>
public abstract partial class RiskMeasure
{
    private protected RiskMeasure()
    {
    }

    /// <summary>σ(x) = √(xᵀΣx), a year.</summary>
    public static RiskMeasure Volatility { get; } = new VolatilityMeasure();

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

    /// <summary>A smooth measure of your own. Its derivatives, convexity and homogeneity are checked at sample weights.</summary>
    /// <param name="name">What messages call it.</param>
    /// <param name="value">R at the weights.</param>
    /// <param name="gradient">The marginal risks.</param>
    /// <param name="hessian">The Hessian; differences of the gradient if null.</param>
    public static RiskMeasure Smooth(
        string name, Func<double[], double> value, Func<double[], double[]> gradient, Func<double[], double[,]>? hessian = null) =>
        new UserMeasure(new SmoothUserFunction(name, value, gradient, hessian, IsHomogeneous: true));

    /// <summary>Its choice and its options in a model file; null for a function in code.</summary>
    internal virtual (string Name, (string Key, object Value)[] Options)? Stated => null;

    /// <summary>The measure in the words of the model file.</summary>
    public abstract override string ToString();

    /// <summary>Throws if the market lacks what the measure needs.</summary>
    internal abstract void Check(Market market);

    /// <summary>The measure on this market.</summary>
    /// <param name="market">The market.</param>
    /// <param name="bestSharpeRatio">Finds the best long-only Sharpe ratio a year, or 0 if none is positive.</param>
    internal abstract BoundRisk Bind(Market market, Func<double> bestSharpeRatio);

    /// <summary>Throws if the answer shows that what the user said of the measure is untrue.</summary>
    internal virtual void CheckAnswer(Valuation at)
    {
    }

    internal virtual RiskMeasure Rebind(Rebinding rebinding) => this;

    private sealed class VolatilityMeasure : RiskMeasure
    {
        internal override (string Name, (string Key, object Value)[] Options)? Stated => (ToString(), []);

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
