using System.Collections.Immutable;

namespace RiskModelDsl.Testing.Generation;

/// <summary>
/// Every random choice behind a sample, as small whole numbers. Any such numbers make a valid sample, so shrinking is free to drop an
/// asset or a limit and to round a number.
/// </summary>
/// <param name="Kind">One kind of market.</param>
/// <param name="Factors">How many factors it has at most.</param>
/// <param name="Correlation">In tenths of what is possible on that side of 0.</param>
/// <param name="Stretch">In tenths: what an asset is levered by, and the fourth root of a change of units.</param>
/// <param name="Assets">The assets.</param>
/// <param name="Limits">The constraints.</param>
internal sealed record Draw(
    MarketKinds Kind, int Factors, int Correlation, int Stretch, ImmutableList<AssetDraw> Assets, ImmutableList<LimitDraw> Limits)
{
    /// <summary>The assets in an order other than their own, if there is one.</summary>
    public int[] Order => Enumerable.Range(0, Assets.Count).OrderBy(i => Assets[i].Key).ToArray() is var order && order[0] > 0
        ? order
        : [.. order[1..], 0];

    /// <summary>A number for each asset, rescaled to sum to 1; equal if all are 0.</summary>
    public double[] Shares(Func<AssetDraw, int> number) =>
        Assets.Sum(number) is > 0 and var total ? [.. Assets.Select(asset => (double)number(asset) / total)] : Shares(_ => 1);
}

/// <param name="Specific">Its specific volatility, in percent.</param>
/// <param name="Loadings">Its loading on each factor, in percent. The first is positive.</param>
/// <param name="Sharpe">Its Sharpe ratio, in tenths.</param>
/// <param name="Budget">Its risk budget, before rescaling.</param>
/// <param name="Holding">Its weight in the portfolio that meets every limit, before rescaling.</param>
/// <param name="Share">Its part in a mix, and its coefficient in a linear limit.</param>
/// <param name="Key">Sets its place in another order, its groups, its side or size, and the noise in its history.</param>
internal sealed record AssetDraw(int Specific, ImmutableArray<int> Loadings, int Sharpe, int Budget, int Holding, int Share, int Key);

internal enum LimitKind
{
    Cap,
    Floor,
    GroupBand,
    GroupTotal,
    Linear,
    Return,
    Volatility,
    Turnover,
    TrackingError,
}

/// <param name="Kind">What is bounded.</param>
/// <param name="Slack">How far the bound is from the portfolio that meets every limit, in percent.</param>
/// <param name="Bit">The bit of an asset's key that says whether it is in the group.</param>
internal sealed record LimitDraw(LimitKind Kind, int Slack, int Bit);
