namespace RiskModelDsl;

/// <summary>What a search of nearby markets found out about a claim. It is evidence, and no proof.</summary>
public sealed record ClaimReport
{
    internal ClaimReport(string message) => Message = message;

    /// <summary>Whether every market gave a portfolio, and each of them met the claim.</summary>
    public bool Holds => Counterexample is null && Undecided == 0;

    /// <summary>The verdict in words.</summary>
    public string Message { get; }

    /// <summary>The nearby markets whose answer breaks the claim, or that have no portfolio.</summary>
    public int Broken { get; internal init; }

    /// <summary>The markets on which the solve failed, was refused or ran out of time.</summary>
    public int Undecided { get; internal init; }

    /// <summary>The model on the first market that breaks the claim or has no portfolio; null if there is none.</summary>
    public Model? Counterexample { get; internal init; }

    /// <summary>The message.</summary>
    public override string ToString() => Message;
}
