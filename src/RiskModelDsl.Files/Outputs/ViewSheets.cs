namespace RiskModelDsl.Files.Outputs;

/// <summary>The tables of a portfolio's views and of what its funds hold. Those for a terminal or a page have styles.</summary>
internal static class ViewSheets
{
    private const int MostShown = 30;

    /// <summary>The fields that forecasts and clusters add to an asset's row.</summary>
    public static IEnumerable<(Column Column, object? Cell)> AssetColumns(AssetReport asset) =>
        new (Column Column, object? Cell)[] { ("prior_return", asset.PriorReturn), ("cluster", asset.Cluster) }
            .Where(field => field.Cell is not null).Prepend(("expected_return", asset.ExpectedReturn));

    public static Sheet Views(Portfolio portfolio) => new(
        "views",
        ["name", Percent("return"), Percent("confidence"), Percent("prior"), Percent("posterior")],
        portfolio.Views.Select(view => new object?[] { view.Name, view.Return, view.Confidence, view.Prior, view.Posterior }));

    public static Sheet LookThrough(Portfolio portfolio) => new(
        "look_through",
        ["name", "weight", "marginal_risk", "risk_contribution", "risk_share"],
        portfolio.LookThrough.Select(row => new object?[] { row.Name, row.Weight, row.MarginalRisk, row.RiskContribution, row.RiskShare }));

    /// <summary>The holdings or, if they are many, the largest.</summary>
    public static LookThroughReport[] Shown(Portfolio portfolio) => portfolio.LookThrough.Count <= MostShown
        ? [.. portfolio.LookThrough]
        : [.. portfolio.LookThrough.OrderByDescending(row => Math.Abs(row.Weight)).Take(MostShown)];

    public static string? NoteOnShown(Portfolio portfolio) =>
        portfolio.LookThrough.Count > MostShown ? $"The {MostShown} largest of {portfolio.LookThrough.Count} holdings." : null;

    /// <summary>Each asset's prior beside its posterior; of many assets, those that move most.</summary>
    public static Sheet Returns(Portfolio portfolio)
    {
        AssetReport[] all = [.. portfolio.Assets.Where(asset => asset.PriorReturn is not null)];
        IEnumerable<AssetReport> shown =
            all.Length <= MostShown ? all : all.OrderByDescending(asset => Math.Abs(Change(asset))).Take(MostShown);
        return new(
            "returns",
            ["asset", Percent("prior excess return"), Percent("posterior"), Percent("change")],
            shown.Select(asset => new object?[] { asset.Name, asset.PriorReturn, asset.ExpectedReturn, Change(asset) }))
        {
            Note = all.Length <= MostShown ? null : $"The {MostShown} of {all.Length} assets that the views move most.",
        };
    }

    public static Sheet[] Screen(Portfolio portfolio)
    {
        Sheet views = Views(portfolio);
        LookThroughReport[] shown = Shown(portfolio);
        return
        [
            new("look_through", ["holding", new("weight", Style.Bar), new("risk share", Style.Bar)], shown.Select(
                row => new object?[] { row.Name, row.Weight, row.RiskShare }))
            {
                Note = NoteOnShown(portfolio),
            },
            views with { Columns = ["view", .. views.Columns.Skip(1)] },
            Returns(portfolio),
            new("clusters", ["cluster", "assets"], portfolio.Assets.Where(asset => asset.Cluster is not null)
                .GroupBy(asset => asset.Cluster, asset => asset.Name)
                .Select(cluster => new object?[] { cluster.Key, Spelling.List(cluster) })),
        ];
    }

    private static double Change(AssetReport asset) => asset.ExpectedReturn - asset.PriorReturn ?? 0;

    private static Column Percent(string name) => new(name, Style.Percent);
}
