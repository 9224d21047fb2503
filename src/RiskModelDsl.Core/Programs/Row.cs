namespace RiskModelDsl.Programs;

/// <summary>The constraint Lower ≤ Body ≤ Upper. A row that is not linear has an upper bound only.</summary>
public sealed class Row
{
    /// <summary>Moves the body's constant to the bounds.</summary>
    internal Row(string name, ConvexSum body, double lower, double upper)
    {
        Name = name;
        Body = body.Constant == 0 ? body : new ConvexSum(body.Linear, body.Terms);
        Lower = lower - body.Constant;
        Upper = upper - body.Constant;
    }

    /// <summary>The user's name for the constraint that this row serves. Several rows may share it.</summary>
    public string Name { get; }

    /// <summary>What is bounded. Its constant is 0.</summary>
    public ConvexSum Body { get; }

    /// <summary>The lower bound, or −∞.</summary>
    public double Lower { get; }

    /// <summary>The upper bound, or +∞.</summary>
    public double Upper { get; }

    /// <summary>Whether both bounds are the same.</summary>
    public bool IsEquality => Lower == Upper;

    /// <summary>A row that holds a place and bounds nothing.</summary>
    internal static Row Free(string name) => new(name, ConvexSum.Zero, double.NegativeInfinity, double.PositiveInfinity);

    /// <summary>How far the body lies outside the bounds at a point; not positive if the row holds.</summary>
    internal double Violation(ReadOnlySpan<double> x)
    {
        double value = Body.Value(x);
        return Math.Max(Lower - value, value - Upper);
    }

    internal static Row Linear(string name, Numerics.SparseVector coefficients, double lower, double upper) =>
        new(name, new ConvexSum(coefficients), lower, upper);
}
