using RiskModelDsl.Numerics;

namespace RiskModelDsl;

/// <summary>Which of a market's figures the user wrote, and so may have written in the wrong way.</summary>
/// <param name="Volatilities">Whether the covariance was made from volatilities.</param>
/// <param name="Forecasts">The expected returns, as they were given.</param>
/// <param name="RisklessBeforeShrinking">The assets that had no risk in a given covariance that was then shrunk.</param>
internal sealed record GivenFigures(bool Volatilities, ModelVector? Forecasts, string[] RisklessBeforeShrinking)
{
    public static GivenFigures None { get; } = new(false, null, []);
}

// What the warnings about a model need to know of its market. The table is searched when they first ask.
public sealed partial class Market
{
    private CashLike[]? cash;
    private Standstill[]? standstills;

    internal GivenFigures Given { get; private set; } = GivenFigures.None;

    /// <summary>The assets of the table that behave as cash does.</summary>
    internal CashLike[] Cash => cash ??= History is null ? [] : CashLike.In(History, Vectors.Max(Covariance.RootDiagonal));

    /// <summary>The longest standstill of each asset that has one. Cash may stand still when rates are 0.</summary>
    internal Standstill[] Standstills => standstills ??= History is null ? []
        : [.. Standstill.In(History).Where(still => !Array.Exists(Cash, each => each.Asset == still.Asset))];

    private GivenFigures GivenAfterShrinking(double intensity) => Given with
    {
        RisklessBeforeShrinking = intensity > 0 && Volatilities.Max() > 0 ? [.. Assets.Where((_, i) => Volatilities[i] == 0)] : [],
    };
}
