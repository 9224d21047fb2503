using RiskModelDsl.Certificates;
using RiskModelDsl.Programs;

namespace RiskModelDsl.Solving;

/// <summary>Offers a backend a proof to fill in. If it takes that up, only what the proof has checked counts, whatever it says.</summary>
/// <param name="backend">The backend.</param>
/// <param name="gap">The relative gap at which it may stop.</param>
/// <param name="watch">Is given the best point and bound so far.</param>
internal sealed class CheckedBackend(ISolver backend, double gap, Action<Solution>? watch) : ISolver, IKnowsEveryMeasure
{
    public string Name => backend.Name;

    public string? Refusal(ConvexProgram program) => MeasureRounds.Refusal(backend, program);

    public Solution Solve(ConvexProgram program, SolveSettings settings, CancellationToken cancellation)
    {
        var proof = new BoundProof(program);
        Action<Solution>? onProgress = watch is null ? null : best => watch(Checked(best, proof));
        settings = settings with { Gap = gap, Proof = proof, OnProgress = onProgress };
        return Checked(MeasureRounds.Solve(backend, program, settings, cancellation), proof);
    }

    private static Solution Checked(Solution solution, BoundProof proof)
    {
        double? bound = proof.IsBegun ? proof.Bound : solution.ObjectiveBound;
        return proof.IsBegun && solution.Reason == StopReason.Infeasible && bound < double.PositiveInfinity
            ? new Solution(StopReason.Failed) { Message = "it found no choice of names, but its proof does not rule them all out" }
            : solution with
            {
                ObjectiveBound = solution.HasPoint && bound > double.NegativeInfinity ? bound : null,
                IsChecked = proof.IsBegun,
            };
    }
}
