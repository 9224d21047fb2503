namespace RiskModelDsl.Programs;

/// <summary>Σ bᵢ (uᵢ/bᵢ)^p over bᵢ > 0, with p > 1.</summary>
internal sealed class PowerSum(double[] reference, double power) : SeparableFunction(reference.Length)
{
    internal override bool MayHaveCusps => false;

    public override double Value(ReadOnlySpan<double> u)
    {
        double sum = 0;
        for (int i = 0; i < Dimension; i++)
        {
            sum += reference[i] > 0 ? reference[i] * Math.Pow(u[i] / reference[i], power) : 0;
        }

        return sum;
    }

    public override void Gradient(ReadOnlySpan<double> u, Span<double> gradient)
    {
        for (int i = 0; i < Dimension; i++)
        {
            gradient[i] = reference[i] > 0 ? power * Math.Pow(u[i] / reference[i], power - 1) : 0;
        }
    }

    public override void Curvature(ReadOnlySpan<double> u, Span<double> curvature)
    {
        for (int i = 0; i < Dimension; i++)
        {
            curvature[i] = reference[i] > 0 ? power * (power - 1) * Math.Pow(u[i] / reference[i], power - 2) / reference[i] : 0;
        }
    }

    public override bool NeedsPositive(int index) => reference[index] > 0;

    public override string ToString() => FormattableString.Invariant($"power_sum[p = {power:G6}]");
}
