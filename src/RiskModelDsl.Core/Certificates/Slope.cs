namespace RiskModelDsl.Certificates;

/// <summary>A function's value and (sub)gradient at the point under test, with what limits their accuracy.</summary>
internal readonly record struct Slope(double Value, double[] Gradient)
{
    /// <summary>Times the function's spread, the size of the numbers that cancel in the gradient.</summary>
    public double Cancellation { get; init; }

    /// <summary>Times the function's spread, the size of the set of subgradients at a kink.</summary>
    public double Freedom { get; init; }

    /// <summary>If the subgradient is a mean of gradients, the same mean of their magnitudes.</summary>
    public double[]? Magnitudes { get; init; }

    /// <summary>How far the chosen subgradient's linear function lies below the function here; 0 for a true subgradient.</summary>
    public double Shortfall { get; init; }
}
