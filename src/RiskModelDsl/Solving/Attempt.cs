using RiskModelDsl.Certification;
using RiskModelDsl.Programs;

namespace RiskModelDsl.Solving;

/// <summary>How one program fared, on every backend that was allowed to try it.</summary>
/// <param name="Status">Optimal if the certificate passed; else unsupported, limit reached, or failed.</param>
/// <param name="Candidate">The best point that was checked, if any was.</param>
/// <param name="Message">Why there is no certified point.</param>
internal sealed record Attempt(Status Status, Candidate? Candidate = null, string Message = "")
{
    public bool IsCertified => Status == Status.Optimal;

    /// <summary>Whether there is no use in asking why: the backend refused, or the user's own limit was hit.</summary>
    public bool IsFinal { get; init; }

    /// <summary>Whether the backend gave up because it took the program for infeasible. That is a hint, and no proof.</summary>
    public bool SeemsInfeasible { get; init; }

    /// <summary>In a diagnostic solve, the backend's checked proof that the program is infeasible. Nothing else is then tried.</summary>
    public Solution? Witness { get; init; }

    /// <summary>This attempt, unless it failed, and an earlier one that failed too came at least as near.</summary>
    public Attempt OrNearer(Attempt? earlier) =>
        !IsCertified && !IsFinal && earlier is { Status: Status.Failed, Candidate.Certificate.Worst: var best }
        && !(Candidate?.Certificate.Worst < best)
            ? earlier
            : this;

    public Result ToFailure() => new(Status, Message) { Certificate = Status == Status.Failed ? Candidate?.Certificate : null };
}
