namespace RiskModelDsl.Solving;

/// <summary>What a run may spend on restating programs that failed, in solves and in time.</summary>
internal sealed class Allowance(Journal journal)
{
    private readonly TimeSpan end = (3 * journal.Elapsed) + TimeSpan.FromSeconds(30);
    private int solves = 200;

    public bool TrySpend() => journal.Elapsed < end && solves-- > 0;
}
