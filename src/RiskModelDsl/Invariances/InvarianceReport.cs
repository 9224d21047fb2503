namespace RiskModelDsl;

/// <summary>How a model's portfolio responds to changes of the market that ought not to matter.</summary>
public sealed class InvarianceReport
{
    internal InvarianceReport(Result result, InvarianceFinding[] findings, double? duplicationSensitivity) =>
        (Result, Findings, DuplicationSensitivity) = (result, Array.AsReadOnly(findings), duplicationSensitivity);

    /// <summary>The model's own result, with which every trial is compared. If it has no portfolio, no invariance is applicable.</summary>
    public Result Result { get; }

    /// <summary>One finding for each <see cref="Invariance"/>, in that order.</summary>
    public IReadOnlyList<InvarianceFinding> Findings { get; }

    /// <summary>
    /// Gava and Turc's measure: the mean, over assets, of the Hellinger distance √(½ Σ(√x − √y)²) between the weights x and the
    /// weights y found with that asset listed twice, then merged. Null if a weight is negative, or if a trial gave no portfolio.
    /// </summary>
    public double? DuplicationSensitivity { get; }

    /// <summary>The finding about one invariance.</summary>
    public InvarianceFinding this[Invariance invariance] => Findings[(int)invariance];

    /// <summary>A line for each finding, and one for the duplication sensitivity.</summary>
    public override string ToString() => string.Join('\n', [
        .. Findings.Select(finding => finding.ToString()),
        FormattableString.Invariant($"duplication sensitivity: {(object?)DuplicationSensitivity ?? "undefined":G4}")]);
}
