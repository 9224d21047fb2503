namespace RiskModelDsl.Solvers.Constrained;

/// <summary>A point inside the bounds, with the forces that should balance the gradient there.</summary>
internal sealed class Iterate(Polytope polytope)
{
    /// <summary>The variables, then the slacks.</summary>
    public double[] X { get; } = new double[polytope.Length];

    /// <summary>ξ: φ′(x) plus the push of the bounds and ties that x is on.</summary>
    public double[] Reaction { get; } = new double[polytope.Length];

    /// <summary>The rows' multipliers.</summary>
    public double[] Y { get; } = new double[polytope.Rows.Length];

    public void CopyTo(Iterate other)
    {
        X.CopyTo(other.X, 0);
        Reaction.CopyTo(other.Reaction, 0);
        Y.CopyTo(other.Y, 0);
    }
}
