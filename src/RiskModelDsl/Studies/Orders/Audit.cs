namespace RiskModelDsl;

/// <summary>How the holdings stand to each rule, and the least trade that cures every breach.</summary>
public sealed class Audit
{
    internal Audit(Result held) => Held = held;

    /// <summary>Evaluated, or infeasible if a hard rule is broken.</summary>
    public Status Status => Held.Status;

    /// <summary>The outcome in words.</summary>
    public string Message => Held.Message;

    /// <summary>What the user should know about the data and the holdings.</summary>
    public IReadOnlyList<string> Warnings => Held.Warnings;

    /// <summary>The holdings and their decomposition, whether or not they break a rule. Null if the model is at fault.</summary>
    public Portfolio? Portfolio => Held.HasPortfolio ? Held.Portfolio : null;

    /// <summary>A report for each rule, met or not.</summary>
    public IReadOnlyList<ConstraintReport> Constraints => Held.Constraints;

    /// <summary>The hard rules that are broken, each with the elements that break it.</summary>
    public IReadOnlyList<Clash> Conflict => Held.Conflict;

    /// <summary>The allowed weights with the least Σ|x − current|. Null if nothing is broken, or if no weights are allowed.</summary>
    public IReadOnlyDictionary<string, double>? Cure { get; internal init; }

    /// <summary>That least sum.</summary>
    public double? CureTurnover { get; internal init; }

    internal Result Held { get; }

    /// <summary>The status, the message, the warnings and a line for each rule.</summary>
    public override string ToString() => string.Join('\n', [
        $"{Words.Of(Status)}: {Message}",
        .. Warnings.Select(warning => $"warning: {warning}"),
        .. Constraints.Select(rule => rule.Violation > 0
            ? FormattableString.Invariant($"{rule.Name}: {rule.Value:G4}, missed by {rule.Violation:G4}")
            : FormattableString.Invariant($"{rule.Name}: {rule.Value:G4}, met"))]);
}
