namespace RiskModelDsl.Files.Outputs;

/// <summary>
/// A proof. It adds two statuses, <c>proved</c> and <c>refuted</c>, so that a script can tell them apart by the exit code.
/// </summary>
internal static class ProofOutput
{
    public static Output Of(Proof proof)
    {
        var output = new Output(StatusOf(proof), proof.Message, proof.Warnings)
        {
            StatusWord = Words.Of(proof.Status),
            Fields = json =>
            {
                json.WriteBoolean("proved", proof.IsProved);
                json.WriteByName("counterexample", proof.Counterexample);
                json.WriteStrings("conflict", proof.Conflict.Select(clash => clash.Name));
                json.WriteFlag("conflict_minimal", proof.ConflictIsMinimal);
                json.WriteStrings("left_out", proof.LeftOut);
            },
            Sheets = () => proof.Counterexample is { } weights ? [Counterexample(weights)] : [],
        };
        return proof.Status == ProofStatus.Refuted ? output with { ExitCode = 1 } : output;
    }

    // Every digit is shown: a counterexample may break the claim by less than a rounded figure would show.
    private static Sheet Counterexample(IReadOnlyDictionary<string, double> weights) =>
        new("counterexample", ["name", new("weight", Style.Exact)], weights.Select(pair => new object?[] { pair.Key, pair.Value }));

    private static Status StatusOf(Proof proof) => proof.Status switch
    {
        ProofStatus.Proved or ProofStatus.Refuted => Status.Evaluated,
        ProofStatus.Infeasible => Status.Infeasible,
        ProofStatus.Unsupported => Status.Unsupported,
        ProofStatus.LimitReached => Status.LimitReached,
        _ => Status.Failed,
    };
}
