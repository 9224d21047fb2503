using System.Numerics.Tensors;
using RiskModelDsl.Numerics;

namespace RiskModelDsl.Solvers.InteriorPoint;

/// <summary>
/// A norm during the polish. Away from its kink it is the smooth equation τ = ‖Gu‖. At the kink it is the equations τ = 0 and Gu = 0,
/// whose multipliers z₁ come from the method of multipliers and choose the subgradient.
/// </summary>
internal sealed class PolishedNorm(NormTerm norm, KktMatrix matrix)
{
    // Each step of the method of multipliers gains about as many digits as this has, and the Newton matrix keeps the rest.
    private const double RelativePenalty = 1e8;

    private readonly double[] image = new double[norm.ConeLength];
    private readonly double[] z = new double[norm.ConeLength];
    private readonly double[] work = new double[norm.ConeLength];
    private double length;
    private double penalty;

    public bool IsAtKink { get; private set; }

    public void Adopt(ReadOnlySpan<double> price, bool isAtKink)
    {
        price.CopyTo(z);
        IsAtKink = isAtKink;
    }

    /// <summary>Sets τ, before the rows are evaluated.</summary>
    public void PlaceHeight(Span<double> x)
    {
        norm.Image(x, image);
        length = Lorentz.TailNorm(image);
        x[norm.Height] = IsAtKink ? 0 : length;
        image[0] = 0;
    }

    /// <summary>Sets z₀ to τ's price, and adds the norm's subgradient at that price.</summary>
    public void AddForces(Span<double> gradient)
    {
        if (!IsAtKink)
        {
            TensorPrimitives.Multiply(image, length > 0 ? -gradient[norm.Height] / length : 0, z);
        }

        z[0] = gradient[norm.Height];
        norm.AddTransposed(z, -1, gradient);
    }

    /// <summary>At the kink, how far u is from it and z from the cone.</summary>
    public double Error(Units units) =>
        IsAtKink ? Math.Max(length * Math.Max(1, z[0] / units.Slope) / units.Size, (Lorentz.TailNorm(z) - z[0]) / units.Slope) : 0;

    public void Linearize(Units units, Span<double> rightSide)
    {
        penalty = RelativePenalty * (units.Slope + z[0]) / units.Size;
        TensorPrimitives.Multiply(image, IsAtKink || length == 0 ? 0 : -1 / length, work);
        work[0] = 1;
        if (IsAtKink)
        {
            norm.LoadCurvature(penalty, 0, work);
            matrix.Diagonal[norm.Height] = KktMatrix.Rigid;
            norm.AddTransposed(image, -penalty, rightSide);
        }
        else
        {
            norm.LoadCurvature(z[0] / Math.Max(length, units.Negligible), KktMatrix.Rigid, work);
        }
    }

    public void Move(ReadOnlySpan<double> step)
    {
        if (IsAtKink)
        {
            norm.ImageOfStep(step, work);
            Vectors.AddScaled(work, 1, image);
            Vectors.AddScaled(z, -penalty, work);
        }
    }

    /// <summary>The vector of the unit ball that gives the subgradient.</summary>
    public void WriteDual(Span<double> dual) => TensorPrimitives.Multiply(z.AsSpan(1), z[0] > 0 ? -1 / z[0] : 0, dual);
}
