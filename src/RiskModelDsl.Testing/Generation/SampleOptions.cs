using RiskModelDsl.Expressions;

namespace RiskModelDsl.Testing;

/// <summary>What is generated.</summary>
public record SampleOptions
{
    /// <summary>The kinds of market, each as likely as another.</summary>
    public MarketKinds Markets { get; init; } = MarketKinds.All;

    /// <summary>The fewest assets, which shrinking keeps to as well. At least 2.</summary>
    public int MinAssets { get; init; } = 2;

    /// <summary>The most assets.</summary>
    public int MaxAssets { get; init; } = 8;

    /// <summary>The most constraints in <see cref="Sample.Constraints"/>.</summary>
    public int MaxConstraints { get; init; } = 3;

    /// <summary>Whether the constraints are linear only. Otherwise they also cap volatility, tracking error and turnover.</summary>
    public bool LinearOnly { get; init; }

    /// <summary>
    /// A market of your own. If it is set, each sample has its names and a market near it: a bootstrap of its table, and given figures
    /// as ten years of returns might have estimated them. The other options on markets and constraints then play no part.
    /// </summary>
    public Market? Around { get; init; }

    internal virtual void Check()
    {
        Require.That((Markets & MarketKinds.All) != 0, $"'{nameof(Markets)}' must hold at least one kind of market.");
        Require.That(MinAssets >= 2, $"'{nameof(MinAssets)}' must be at least 2, not {MinAssets}.");
        Require.That(MaxAssets >= MinAssets, $"'{nameof(MaxAssets)}' is {MaxAssets}, which is below '{nameof(MinAssets)}', {MinAssets}.");
        Require.That(MaxConstraints >= 0, $"'{nameof(MaxConstraints)}' cannot be negative.");
    }
}
