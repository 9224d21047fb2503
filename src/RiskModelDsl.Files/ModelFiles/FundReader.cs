namespace RiskModelDsl.Files.ModelFiles;

/// <summary>Reads <c>funds</c>: a map from each fund to its weights, or a matrix.</summary>
internal static class FundReader
{
    public static MarketData Read(Entry? funds, MarketData data) => funds is null ? data : funds.Blame(() => data.OfFunds(
        funds.Node is Mapping && !FileFormat.IsReference(funds)
            ? data.Market.WithFunds(funds.Children.Select(fund => KeyValuePair.Create(fund.Key, fund.Vector())))
            : data.Market.WithFunds(funds.Matrix(isSymmetric: false))));
}
