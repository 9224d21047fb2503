using RiskModelDsl.Numerics;

namespace RiskModelDsl.Solvers.Constrained;

/// <summary>How far an iterate is from optimal, and the sizes against which that is judged.</summary>
internal sealed class Residuals(Polytope polytope, SeparablePart separable, SparseVector linear)
{
    // A point shorter than this is the origin.
    private const double LeastLength = 1e-12;

    // The share of the mean slope that keeps the unit above 0 where the point's mass has no slope.
    private const double LeastSlopeShare = 1e-4;

    // The gap counts near the end only, and by this share, since the target is far below the tolerance that it must meet.
    private const double SmallGap = 1e-6;
    private const double GapShare = 1e-2;

    private readonly double meanCost = Vectors.SumOfMagnitudes(linear.Values) / polytope.VariableCount;

    /// <summary>ρ = gradient + Aᵀy + ξ.</summary>
    public double[] Imbalance { get; } = new double[polytope.Length];

    /// <summary>Ax − s.</summary>
    public double[] RowResiduals { get; } = new double[polytope.Rows.Length];

    /// <summary>Σ|x|, and 1 at the origin.</summary>
    public double Size { get; private set; }

    /// <summary>The objective's mean slope where the point has its mass.</summary>
    public double Slope { get; private set; }

    public double Infeasibility { get; private set; }

    /// <summary>The largest scale-free residual; +∞ if any is not a number.</summary>
    public double Largest { get; private set; }

    /// <summary>Measures an iterate, given the gradient of all but φ, and with φ differentiated there.</summary>
    public void Measure(Iterate iterate, ReadOnlySpan<double> gradient, double leastSlope)
    {
        ReadOnlySpan<double> x = iterate.X.AsSpan(0, gradient.Length);
        Size = Vectors.SumOfMagnitudes(x) is var size && size < LeastLength ? 1 : size;
        double weighted = Math.Max(Vectors.DotOfMagnitudes(gradient, x), linear.DotOfMagnitudes(x))
            + Vectors.DotOfMagnitudes(separable.Slopes, x);
        Slope = (weighted / Size) + leastSlope + (LeastSlopeShare * Math.Max(meanCost, Vectors.SumOfMagnitudes(gradient) / x.Length));
        Slope = Slope == 0 ? 1 : Slope;

        iterate.Reaction.CopyTo(Imbalance, 0);
        Vectors.AddScaled(Imbalance, 1, gradient);
        polytope.AddForces(iterate.Y, Imbalance);
        polytope.RowResiduals(iterate.X, RowResiduals);
        Infeasibility = polytope.Infeasibility(iterate.X, RowResiduals, Size);

        // Under a large multiplier even a small residual opens a gap.
        double gap = Vectors.DotOfMagnitudes(iterate.Y, RowResiduals) / (Slope * Size);
        Largest = Math.Max(Judge(iterate.X, Imbalance, RowResiduals), gap is > 0 and < SmallGap ? GapShare * gap : 0);
    }

    /// <summary>The largest of other residuals, on the same scale.</summary>
    public double Judge(ReadOnlySpan<double> x, ReadOnlySpan<double> imbalance, ReadOnlySpan<double> rowResiduals)
    {
        double largest = Math.Max(Vectors.MaxMagnitude(imbalance) / Slope, polytope.Infeasibility(x, rowResiduals, Size));
        return double.IsNaN(largest) ? double.PositiveInfinity : largest;
    }
}
