namespace RiskModelDsl.Solvers.InteriorPoint;

/// <summary>The sizes at the current point against which residuals and regularisation are measured.</summary>
/// <param name="Size">Σ|x| over the program's own variables.</param>
/// <param name="Slope">The objective's typical slope.</param>
/// <param name="Force">The typical slope of the objective and of the curved rows at their prices.</param>
internal readonly record struct Units(double Size, double Slope, double Force)
{
    // Multipliers that exceed the objective's slopes this many times are the sign of a feasible set with no interior.
    private const double HugeForce = 1e3;

    // A few roundings of the point's length.
    private const double ZeroTolerance = 1e-15;

    public double Objective => Size * Slope;

    public bool HasHugeMultipliers => Force > HugeForce * Slope;

    /// <summary>
    /// Below this a variable counts as 0, and an infinite slope at 0 is cut off. It is well below the certificate's level.
    /// </summary>
    public double Negligible => ZeroTolerance * Size;
}
