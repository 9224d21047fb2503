namespace RiskModelDsl;

/// <summary>What <see cref="Model.Check"/> found about one invariance.</summary>
public sealed record InvarianceFinding
{
    internal InvarianceFinding(Invariance invariance, InvarianceVerdict verdict, string message) =>
        (Invariance, Verdict, Message) = (invariance, verdict, message);

    /// <summary>The invariance that was tested.</summary>
    public Invariance Invariance { get; }

    /// <summary>Whether it holds.</summary>
    public InvarianceVerdict Verdict { get; }

    /// <summary>The verdict in words: the trial that moved the weights most, or the reason why there is no figure.</summary>
    public string Message { get; }

    /// <summary>
    /// The largest change of a weight, over all trials that gave a portfolio, after mapping back to the model's own assets.
    /// </summary>
    public double? Deviation { get; internal init; }

    /// <summary>The asset whose weight moved most, if any moved.</summary>
    public string? Asset { get; internal init; }

    /// <summary>The number of changed markets that the model was solved on.</summary>
    public int Trials { get; internal init; }

    /// <summary>The finding in one line.</summary>
    public override string ToString() => $"{Words.Of(Invariance)}: {Words.Of(Verdict)}. {Message}";
}
