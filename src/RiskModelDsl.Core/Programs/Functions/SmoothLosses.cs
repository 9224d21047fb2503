using RiskModelDsl.Numerics;
using RiskModelDsl.Programs.Measures;

namespace RiskModelDsl.Programs;

/// <summary>A curved measure of a block of scenarios, as a smooth function of the weights. Its Hessian costs O(Tn²).</summary>
internal sealed class SmoothLosses(ScenarioFunction scenarios, ICurvedMeasure measure) : SmoothFunction(scenarios.Dimension)
{
    // A scenario whose curvature is below this share of the largest changes no Newton step, and is left out of the Hessian.
    private const double NegligibleCurvature = 1e-13;

    // A backend asks for the value, the gradient and the Hessian at one point, in three calls.
    private Evaluation? last;

    public override bool IsHomogeneous => true;

    internal override ReadOnlySpan<double> Spread => scenarios.Spread;

    public override double Value(ReadOnlySpan<double> u) => At(u).Value;

    public override void Gradient(ReadOnlySpan<double> u, Span<double> gradient) =>
        scenarios.Subgradient(At(u).Derivatives.Gradient, gradient);

    public override void Hessian(ReadOnlySpan<double> u, Span<double> hessian)
    {
        LossDerivatives derivatives = At(u).Derivatives;
        var lower = new Matrix(Dimension, Dimension);
        double least = NegligibleCurvature * Vectors.Max(derivatives.Diagonal);
        Kernels.AddWeightedGram(lower, 0, scenarios.Returns, Array.ConvertAll(derivatives.Diagonal, entry => entry > least ? entry : 0));

        var images = new Matrix(derivatives.Downdates.Length, Dimension);
        for (int k = 0; k < images.Rows; k++)
        {
            scenarios.Subgradient(derivatives.Downdates[k], images.Row(k));
        }

        Kernels.AddWeightedGram(lower, 0, images, Vectors.Filled(images.Rows, -1));
        for (int i = 0; i < Dimension; i++)
        {
            for (int j = 0; j <= i; j++)
            {
                hessian[(i * Dimension) + j] = hessian[(j * Dimension) + i] = lower[i, j];
            }
        }
    }

    public override string ToString() => $"smooth {scenarios}";

    private Evaluation At(ReadOnlySpan<double> u)
    {
        if (last is not { } known || !u.SequenceEqual(known.Point))
        {
            double[] losses = scenarios.Losses(u);
            LossDerivatives derivatives = measure.Derivatives(losses);
            last = known = new Evaluation([.. u], Vectors.Dot(derivatives.Gradient, losses), derivatives);
        }

        return known;
    }

    private sealed record Evaluation(double[] Point, double Value, LossDerivatives Derivatives);
}
