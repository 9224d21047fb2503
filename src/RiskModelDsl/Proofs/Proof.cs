namespace RiskModelDsl;

/// <summary>What became of a claim about every portfolio that a model allows.</summary>
public enum ProofStatus
{
    /// <summary>Every allowed portfolio meets the claim, and there is such a portfolio.</summary>
    Proved,

    /// <summary>An allowed portfolio breaks the claim: <see cref="Proof.Counterexample"/>.</summary>
    Refuted,

    /// <summary>The model allows no portfolio at all. <see cref="Proof.Conflict"/> names the constraints that clash.</summary>
    Infeasible,

    /// <summary>Z3 is missing or cannot take the claim, or the answer depends on a constraint that it cannot take.</summary>
    Unsupported,

    /// <summary>The time ran out.</summary>
    LimitReached,

    /// <summary>Z3 broke down, or its answer did not pass our check.</summary>
    Failed,
}

/// <summary>The outcome of <see cref="Model.Prove"/>.</summary>
public sealed record Proof
{
    internal Proof(ProofStatus status, string message) => (Status, Message) = (status, message);

    /// <summary>What kind of outcome it is.</summary>
    public ProofStatus Status { get; }

    /// <summary>Whether the status is <see cref="ProofStatus.Proved"/>.</summary>
    public bool IsProved => Status == ProofStatus.Proved;

    /// <summary>The outcome in words.</summary>
    public string Message { get; }

    /// <summary>What the user should know about the data and the answer.</summary>
    public IReadOnlyList<string> Warnings { get; internal init; } = [];

    /// <summary>If refuted: weights that meet every constraint and break the claim, checked apart from Z3.</summary>
    public IReadOnlyDictionary<string, double>? Counterexample { get; internal init; }

    /// <summary>If infeasible: constraints that cannot all hold, none of them spare.</summary>
    public IReadOnlyList<Clash> Conflict { get; internal init; } = [];

    /// <inheritdoc cref="Result.ConflictIsMinimal"/>
    public bool? ConflictIsMinimal { get; internal init; }

    /// <summary>
    /// The names of the constraints that Z3 cannot take. A proof holds without them, and a counterexample meets them too.
    /// </summary>
    public IReadOnlyList<string> LeftOut { get; internal init; } = [];

    /// <summary>The status, the message, the warnings and any counterexample.</summary>
    public override string ToString() => string.Join('\n', [
        $"{Words.Of(Status)}: {Message}",
        .. Warnings.Select(warning => $"warning: {warning}"),
        .. Counterexample?.Select(weight => FormattableString.Invariant($"  {weight.Key}: {weight.Value}")) ?? []]);
}
