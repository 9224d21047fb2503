using RiskModelDsl.Expressions;

namespace RiskModelDsl.Testing;

/// <summary>Which samples a law is tried on, and how many.</summary>
public sealed record LawOptions : SampleOptions
{
    /// <summary>The number of samples, those that do not meet the law's conditions included.</summary>
    public int Count { get; init; } = 100;

    /// <summary>The same seed and options give the same samples.</summary>
    public int Seed { get; init; } = 1;

    internal override void Check()
    {
        base.Check();
        Require.That(Count >= 1, $"'{nameof(Count)}' must be at least 1, not {Count}.");
    }
}
