namespace RiskModelDsl.Programs.Measures;

/// <summary>How the losses ℓ of a block of scenarios are summed up: the largest cᵀℓ over a convex set of dual vectors c.</summary>
internal abstract class LossMeasure
{
    /// <summary>The tag and the number by which a backend knows the measure; null if it has none.</summary>
    public virtual (ScenarioMeasure Measure, double Weight)? Tag => null;

    /// <summary>Whether the measure is piecewise linear.</summary>
    public abstract bool IsPolyhedral { get; }

    /// <summary>Whether the measure is differentiable wherever it is not 0.</summary>
    public virtual bool IsSmooth => false;

    /// <summary>The dual vector that attains the measure at these losses.</summary>
    public abstract double[] Worst(double[] losses);

    /// <summary>Moves a vector into the dual set. One that is in it stays.</summary>
    public abstract void Repair(Span<double> dual);

    /// <summary>What a backend is given for the measure, in turn, until its answer is certified for the measure itself.</summary>
    /// <param name="last">What the latest of them led to. It changes between the steps of the sequence.</param>
    public abstract IEnumerable<StandIn> StandIns(Round last);

    /// <summary>The measure's name in a printed program.</summary>
    public override string ToString() => GetType().Name;
}

/// <summary>A measure that can be written with a number of variables and rows that is linear in the number of scenarios.</summary>
internal abstract class EpigraphMeasure : LossMeasure
{
    /// <summary>Writes the variables and rows. Returns the sum whose least value over those variables is the measure.</summary>
    public abstract ConvexSum Epigraph(IEpigraph epigraph);

    public override IEnumerable<StandIn> StandIns(Round last) => [new StandIn.Rows(this)];
}

/// <summary>A measure that never falls when a loss rises, so that it stays convex when it is taken of drawdowns.</summary>
internal abstract class MonotoneMeasure : EpigraphMeasure
{
    /// <summary>The least s for which some dual vector lies above weights / s. The weights are not negative.</summary>
    public abstract double Gauge(ReadOnlySpan<double> weights);
}
