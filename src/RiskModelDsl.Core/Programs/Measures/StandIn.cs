namespace RiskModelDsl.Programs.Measures;

/// <summary>A form in which a backend can take a measure. It need not be exact, since the answer is checked against the measure.</summary>
internal abstract record StandIn
{
    /// <summary>The epigraph of a measure: the one asked for, or one that agrees with it near the optimum.</summary>
    internal sealed record Rows(EpigraphMeasure Measure) : StandIn;

    /// <summary>A smooth function of the weights, which takes no variables or rows of its own.</summary>
    internal sealed record Derivatives(ICurvedMeasure Measure) : StandIn;
}

/// <summary>What a measure knows of the solve, and learns from the backend's answer to its last stand-in.</summary>
/// <param name="Count">The number of scenarios.</param>
/// <param name="Dimension">The number of weights.</param>
/// <param name="Tolerance">The certificate's.</param>
internal sealed record Round(int Count, int Dimension, double Tolerance)
{
    // Far enough below the tolerance that several misses together pass.
    private const double ShareOfTolerance = 1e-3;

    /// <summary>Whether no certificate can judge an answer, as with integers. No stand-in may then lie above the measure.</summary>
    public bool IsUnchecked { get; init; }

    /// <summary>Whether the backend is known to follow a perspective over all the scenarios, however near its scale comes to 0.</summary>
    public bool TakesPerspectives { get; init; }

    /// <summary>The losses at the answer; null before the first, and where the backend found no optimum.</summary>
    public double[]? Losses { get; set; }

    /// <summary>Whether the backend found no feasible point. If the stand-in lies below the measure, there is none.</summary>
    public bool IsInfeasible { get; set; }

    /// <summary>The number of weights that are not 0 in the answer. About as many losses can tie.</summary>
    public int Held { get; set; }

    /// <summary>A stand-in that misses the measure by less than this share of it cannot be why an answer was not certified.</summary>
    public double NegligibleShare => ShareOfTolerance * Tolerance;
}
