namespace RiskModelDsl.Solvers.InteriorPoint;

/// <summary>A start near the optimum, with estimates of its multipliers.</summary>
/// <param name="Point">x, then y.</param>
/// <param name="Levels">x, then the rows' values.</param>
/// <param name="Forces">The Lagrangian's gradient, which is the price of a variable's bound.</param>
/// <param name="Units">The sizes there.</param>
/// <param name="Error">Its <see cref="OptimalityError"/>.</param>
internal sealed record PricedPoint(double[] Point, double[] Levels, double[] Forces, Units Units, double Error)
{
    // The gap at which the path is joined, over the error: any nearer, and the bounds that the change frees would jam it.
    private const double GapPerError = 2;

    /// <summary>The gap at which to join the central path.</summary>
    public double Gap => GapPerError * Error * Units.Objective;

    /// <summary>The slack at μ of a bound with about this price. With hardly any price, it is a small share of its natural size.</summary>
    public double Margin(double mu, double price, double size) =>
        Math.Min(mu / Math.Max(price, double.Epsilon), Math.Sqrt(Error) * size);
}
