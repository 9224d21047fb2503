namespace RiskModelDsl.Programs;

/// <summary>Σ cᵢ exp(aᵢuᵢ) with c ≥ 0.</summary>
internal sealed class Exponentials(double[] costs, double[] rates) : SeparableFunction(costs.Length)
{
    public IReadOnlyList<double> Rates => rates;

    internal override bool MayHaveCusps => false;

    public override double Value(ReadOnlySpan<double> u)
    {
        double sum = 0;
        for (int i = 0; i < Dimension; i++)
        {
            sum += Part(i, u[i]);
        }

        return sum;
    }

    public override void Gradient(ReadOnlySpan<double> u, Span<double> gradient)
    {
        for (int i = 0; i < Dimension; i++)
        {
            gradient[i] = rates[i] * Part(i, u[i]);
        }
    }

    public override void Curvature(ReadOnlySpan<double> u, Span<double> curvature)
    {
        for (int i = 0; i < Dimension; i++)
        {
            curvature[i] = rates[i] * rates[i] * Part(i, u[i]);
        }
    }

    public override bool NeedsPositive(int index) => false;

    public override string ToString() => "exponentials";

    private double Part(int i, double u) => costs[i] > 0 ? costs[i] * Math.Exp(rates[i] * u) : 0;
}
