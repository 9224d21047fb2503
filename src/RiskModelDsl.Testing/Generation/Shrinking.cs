namespace RiskModelDsl.Testing.Generation;

/// <summary>The draws that are one step simpler, the largest steps first.</summary>
internal static class Shrinking
{
    public static IEnumerable<Draw> Of(Draw draw, int minAssets) =>
    [
        .. InOrdinaryUnits(draw),
        .. Enumerable.Range(0, draw.Assets.Count > minAssets ? draw.Assets.Count : 0)
            .Select(i => draw with { Assets = draw.Assets.RemoveAt(i) }),
        .. draw.Limits.Select((_, k) => draw with { Limits = draw.Limits.RemoveAt(k) }),
        .. Enumerable.Range(1, draw.Factors - 1).Select(factors => draw with { Factors = factors }),
        .. Toward(0, draw.Correlation).Select(correlation => draw with { Correlation = correlation }),
        .. Toward(20, draw.Stretch).Select(stretch => draw with { Stretch = stretch }),
        .. draw.Assets.SelectMany((asset, i) => Of(asset).Select(simpler => draw with { Assets = draw.Assets.SetItem(i, simpler) })),
    ];

    // The same market but for its units, so a fault that stays has nothing to do with them.
    private static Draw[] InOrdinaryUnits(Draw draw) => draw.Kind switch
    {
        MarketKinds.TinyUnits or MarketKinds.IllConditioned => [draw with { Kind = MarketKinds.Dense }],
        MarketKinds.HugeUnits => [draw with { Kind = MarketKinds.Factor }],
        _ => [],
    };

    private static IEnumerable<AssetDraw> Of(AssetDraw asset) =>
    [
        .. Toward(1, asset.Budget).Select(budget => asset with { Budget = budget }),
        .. Toward(10, asset.Specific).Select(specific => asset with { Specific = specific }),
        .. asset.Loadings.SelectMany((loading, j) =>
            Toward(j == 0 ? 10 : 0, loading).Select(simpler => asset with { Loadings = asset.Loadings.SetItem(j, simpler) })),
        .. Toward(5, asset.Sharpe).Select(sharpe => asset with { Sharpe = sharpe }),
        .. Toward(1, asset.Holding).Select(holding => asset with { Holding = holding }),
        .. Toward(1, asset.Share).Select(share => asset with { Share = share }),
    ];

    /// <summary>The simplest value, then the next multiple of 5 on the way there. Both are nearer to it, so shrinking ends.</summary>
    private static int[] Toward(int simplest, int value)
    {
        int round = 5 * (int)(value > simplest ? Math.Floor(value / 5.0) : Math.Ceiling(value / 5.0));
        bool isBetween = (round - simplest) * (value - round) > 0;
        return value == simplest ? [] : isBetween ? [simplest, round] : [simplest];
    }
}
