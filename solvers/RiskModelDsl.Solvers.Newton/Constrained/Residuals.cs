using RiskModelDsl.Numerics;

namespace RiskModelDsl.Solvers.Constrained;

/// <summary>How far an iterate is from optimal, and the sizes against which that is judged.</summary>
internal sealed class Residuals(Polytope polytope, SeparablePart separable, SparseVector linear)
{
    private readonly double meanCost = Vectors.SumOfMagnitudes(linear.Values) / polytope.VariableCount;

    /// <summary>ρ = gradient + Aᵀy + ξ.</summary>
    public double[] Imbalance { get; } = new double[polytope.Length];

    /// <summary>Ax − s.</summary>
    public double[] Breaches { get; } = new double[polytope.Rows.Length];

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
        Size = Vectors.SumOfMagnitudes(x) is var size && size < 1e-12 ? 1 : size;
        double weighted = Math.Max(Vectors.DotOfMagnitudes(gradient, x), linear.DotOfMagnitudes(x))
            + Vectors.DotOfMagnitudes(separable.Slopes, x);
        Slope = (weighted / Size) + leastSlope + (1e-4 * Math.Max(meanCost, Vectors.SumOfMagnitudes(gradient) / x.Length));
        Slope = Slope == 0 ? 1 : Slope;

        iterate.Reaction.CopyTo(Imbalance, 0);
        Vectors.AddScaled(Imbalance, 1, gradient);
        polytope.AddForces(iterate.Y, Imbalance);
        polytope.Breaches(iterate.X, Breaches);
        Infeasibility = polytope.Infeasibility(iterate.X, Breaches, Size);

        // Under a large multiplier even a small breach opens a gap.
        double gap = Vectors.DotOfMagnitudes(iterate.Y, Breaches) / (Slope * Size);
        Largest = Math.Max(Judge(iterate.X, Imbalance, Breaches), gap is > 0 and < 1e-6 ? 1e-2 * gap : 0);
    }

    /// <summary>The largest of other residuals, on the same scale.</summary>
    public double Judge(ReadOnlySpan<double> x, ReadOnlySpan<double> imbalance, ReadOnlySpan<double> breaches)
    {
        double largest = Math.Max(Vectors.MaxMagnitude(imbalance) / Slope, polytope.Infeasibility(x, breaches, Size));
        return double.IsNaN(largest) ? double.PositiveInfinity : largest;
    }
}
