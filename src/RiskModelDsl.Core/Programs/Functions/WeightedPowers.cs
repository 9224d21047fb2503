namespace RiskModelDsl.Programs;

/// <summary>
/// Σ cᵢ|uᵢ|^p with c ≥ 0 and p > 1. Below p = 2 it has no second derivative at 0: there its domain ends, or if it takes both signs, its
/// slope has a cusp.
/// </summary>
internal sealed class WeightedPowers(double[] costs, double power, bool takesBothSigns = false) : SeparableFunction(costs.Length)
{
    public IReadOnlyList<double> Costs => costs;

    public double Power => power;

    internal override bool MayHaveCusps => power < 2 && takesBothSigns;

    public override double Value(ReadOnlySpan<double> u)
    {
        double sum = 0;
        for (int i = 0; i < Dimension; i++)
        {
            sum += costs[i] > 0 ? costs[i] * Raised(Math.Abs(u[i]), power) : 0;
        }

        return sum;
    }

    public override void Gradient(ReadOnlySpan<double> u, Span<double> gradient)
    {
        for (int i = 0; i < Dimension; i++)
        {
            gradient[i] = costs[i] > 0 ? Math.CopySign(costs[i] * power * Raised(Math.Abs(u[i]), power - 1), u[i]) : 0;
        }
    }

    public override void Curvature(ReadOnlySpan<double> u, Span<double> curvature)
    {
        for (int i = 0; i < Dimension; i++)
        {
            curvature[i] = costs[i] > 0 ? costs[i] * power * (power - 1) * Raised(Math.Abs(u[i]), power - 2) : 0;
        }
    }

    public override bool NeedsPositive(int index) => power < 2 && !takesBothSigns && costs[index] > 0;

    public override string ToString() => FormattableString.Invariant($"powers[p = {power:G6}]");

    internal override ConvexFunction Reflected(double[] signs) => takesBothSigns ? this : base.Reflected(signs);

    // Market impact has p = 3/2, where a root is many times quicker than a power.
    private static double Raised(double size, double exponent) => exponent switch
    {
        1.5 => size * Math.Sqrt(size),
        0.5 => Math.Sqrt(size),
        -0.5 => 1 / Math.Sqrt(size),
        _ => Math.Pow(size, exponent),
    };
}
