namespace RiskModelDsl.Solving;

/// <summary>What a run may spend on restating programs that failed. It counts solves, so that no status depends on the clock.</summary>
internal sealed class RetryBudget
{
    private int solves = 200;

    public bool TrySpend() => solves-- > 0;
}
