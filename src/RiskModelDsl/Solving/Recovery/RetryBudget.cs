namespace RiskModelDsl.Solving;

/// <summary>What a run may spend on restating programs that failed.</summary>
internal sealed class RetryBudget
{
    private int solves = RecoveryPolicy.MostSolves;

    public bool TrySpend() => solves-- > 0;
}
