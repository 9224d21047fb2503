namespace RiskModelDsl;

/// <summary>The scale-free residuals of the optimality conditions, recomputed apart from the backend that found the point.</summary>
public sealed record Certificate
{
    internal Certificate()
    {
    }

    /// <summary>Whether every residual is within the tolerance.</summary>
    public bool Verified { get; internal init; }

    /// <summary>The largest entry of the Lagrangian's gradient that no bound accounts for, relative to the objective's slopes.</summary>
    public double Stationarity { get; internal init; }

    /// <summary>The largest violation of a constraint, relative to the size of what it bounds.</summary>
    public double Feasibility { get; internal init; }

    /// <summary>The largest extent to which a constraint has both slack and a price.</summary>
    public double Complementarity { get; internal init; }

    /// <summary>The duality gap, relative to the size of the objective. For an integer model, the gap to the proven bound.</summary>
    public double Gap { get; internal init; }

    /// <summary>The largest residual; NaN if one is.</summary>
    internal double Worst => Math.Max(Math.Max(Stationarity, Feasibility), Math.Max(Complementarity, Gap));

    /// <summary>The residuals in one line.</summary>
    public override string ToString() => FormattableString.Invariant(
        $"stationarity {Stationarity:0.0e0}, feasibility {Feasibility:0.0e0}, complementarity {Complementarity:0.0e0}, gap {Gap:0.0e0}");

    /// <summary>The same residuals, judged. A NaN never passes.</summary>
    internal Certificate JudgedAt(double tolerance) => this with { Verified = Worst <= tolerance };
}
