namespace RiskModelDsl.Testing.Judging;

/// <summary>Laws of Black-Litterman views.</summary>
internal static class ViewLaws
{
    public static void NeutralViews(Subject subject)
    {
        Market market = subject.Model.Market;
        IReadOnlyList<double>? returns = market.ExpectedReturns;
        Subject.Needs(returns is not null && market.LookThrough is null, "expected returns, on assets that are no funds");

        // One view for certain, and others in doubt: of a mix, and of each asset.
        double[] mix = subject.Sample.FeasibleWeights;
        ReturnView[] views =
        [
            ReturnView.Of(market.Assets[^1], returns[^1], confidence: 1),
            ReturnView.Of(market.Assets.Zip(mix, KeyValuePair.Create), mix.Zip(returns, (weight, mean) => weight * mean).Sum()),
            .. market.Assets.Select((asset, i) => ReturnView.Of(asset, returns[i], confidence: 1.0 / (i + 2))),
        ];
        Demand.Gives(subject.Model.WithBlackLitterman(views), subject.Weights, "Adding views that equal the prior");
    }
}
