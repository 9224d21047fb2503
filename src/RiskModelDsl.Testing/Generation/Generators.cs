using FsCheck;
using FsCheck.Fluent;
using RiskModelDsl.Testing.Generation;

namespace RiskModelDsl.Testing;

/// <summary>FsCheck generators, for properties of your own.</summary>
public static class Generators
{
    /// <summary>
    /// Markets, each with risk budgets and with constraints that can be met. They shrink to few assets and round numbers.
    /// </summary>
    /// <exception cref="ModelException">The options allow no sample.</exception>
    public static Arbitrary<Sample> Samples(SampleOptions? options = null)
    {
        SampleOptions chosen = options ?? new();
        chosen.Check();
        return chosen.Around is { } market
            ? Arb.From(
                from draw in Draws(new() { MinAssets = market.Assets.Count, MaxAssets = market.Assets.Count, MaxConstraints = 0 })
                from seed in Gen.Choose(0, int.MaxValue - 1)
                select Sample.On(market.Nearby(new Random(seed)), draw))
            : Arb.From(Draws(chosen).Select(Sample.Of), sample => Shrinking.Of(sample.Draw, chosen.MinAssets).Select(Sample.Of));
    }

    /// <summary>Every risk measure on a table, with varied options. Each suits any table of 20 rows or more.</summary>
    public static Arbitrary<RiskMeasure> Measures() => Arb.From(Gen.Choose(0, DrawnMeasures.Count - 1).Select(DrawnMeasures.At));

    private static Gen<Draw> Draws(SampleOptions options) =>
        from kind in Gen.Elements(Enum.GetValues<MarketKinds>().Where(kind => kind != MarketKinds.All && options.Markets.HasFlag(kind)))
        from factors in Gen.Choose(1, 3)
        from correlation in Gen.Choose(-9, 9)
        from stretch in Gen.Elements(1, 5, 20, 30, 100)
        from assets in Gen.Choose(options.MinAssets, options.MaxAssets).SelectMany(count => Assets().ArrayOf(count))
        from limits in Gen.Choose(0, options.MaxConstraints).SelectMany(count => Limits(options.LinearOnly).ArrayOf(count))
        select new Draw(kind, factors, correlation, stretch, [.. assets], [.. limits]);

    private static Gen<AssetDraw> Assets() =>
        from specific in Gen.Choose(2, 30)
        from first in Gen.Choose(2, 25)
        from others in Gen.Choose(-15, 15).ArrayOf(2)
        from sharpe in Gen.Choose(-2, 8)
        from budget in Gen.Choose(0, 15)
        from holding in Gen.Choose(1, 9)
        from share in Gen.Choose(0, 3)
        from key in Gen.Choose(0, 1023)
        select new AssetDraw(specific, [first, .. others], sharpe, budget, holding, share, key);

    private static Gen<LimitDraw> Limits(bool linearOnly) =>
        from kind in Gen.Elements(Enum.GetValues<LimitKind>().Where(kind => !linearOnly || kind < LimitKind.Volatility))
        from slack in Gen.Choose(1, 10)
        from bit in Gen.Choose(1, 9)
        select new LimitDraw(kind, slack, bit);
}
