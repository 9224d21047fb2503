namespace RiskModelDsl.Programs;

/// <summary>Σ uᵢ ln(uᵢ/bᵢ) over bᵢ > 0.</summary>
internal sealed class RelativeEntropy(double[] reference) : SeparableFunction(reference.Length)
{
    internal override bool MayHaveCusps => false;

    public override double Value(ReadOnlySpan<double> u)
    {
        double sum = 0;
        for (int i = 0; i < Dimension; i++)
        {
            sum += reference[i] > 0 && u[i] != 0 ? u[i] * Math.Log(u[i] / reference[i]) : 0;
        }

        return sum;
    }

    public override void Gradient(ReadOnlySpan<double> u, Span<double> gradient)
    {
        for (int i = 0; i < Dimension; i++)
        {
            gradient[i] = reference[i] > 0 ? Math.Log(u[i] / reference[i]) + 1 : 0;
        }
    }

    public override void Curvature(ReadOnlySpan<double> u, Span<double> curvature)
    {
        for (int i = 0; i < Dimension; i++)
        {
            curvature[i] = reference[i] > 0 ? 1 / u[i] : 0;
        }
    }

    public override bool NeedsPositive(int index) => reference[index] > 0;

    public override string ToString() => "relative_entropy";
}
