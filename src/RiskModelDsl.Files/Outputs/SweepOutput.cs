namespace RiskModelDsl.Files.Outputs;

/// <summary>A sweep or a frontier, as JSON and as tables.</summary>
/// <param name="Sweep">The portfolios.</param>
/// <param name="Varied">What the values are: "alpha".</param>
/// <param name="Sensitivities">Each point's duplication sensitivity, if that was asked for.</param>
internal sealed record SweepOutput(SweepResult Sweep, string Varied, IReadOnlyList<double?>? Sensitivities = null)
{
    private const int MostAssetsOnScreen = 10;

    public SweepOutput(SweepResult sweep)
        : this(sweep, !sweep.IsFrontier ? "value" : IsNet(sweep) ? "target excess return" : "target return")
    {
    }

    /// <summary>The assets of the points that have a portfolio.</summary>
    public string[] Assets => [.. Portfolios.OfType<Portfolio>().SelectMany(portfolio => portfolio.Weights.Keys).Distinct()];

    /// <summary>Null for a point that has none.</summary>
    public IEnumerable<Portfolio?> Portfolios => Sweep.Points.Select(point => point.Result.HasPortfolio ? point.Result.Portfolio : null);

    /// <summary>Whether risk is something other than volatility.</summary>
    public bool HasOwnRisk => Sweep.Points.Any(point => point.Result.Model is { } model && model.Risk != RiskMeasure.Volatility);

    /// <summary>What periods the figures are for.</summary>
    private string? Periods => Sweep.Points.Select(point => point.Result).FirstOrDefault(result => result.Model is not null) is { } first
        ? $"Returns, volatilities and their ratios are for {FigurePeriods.Year(first.Model!.Market)}."
            + (HasOwnRisk ? $" The period of risk: {FigurePeriods.OfRisk(first)}." : "")
        : null;

    public Output ToOutput() => new(Sweep.Status, Sweep.Message, Sweep.Warnings)
    {
        Fields = json => json.WriteObjects("points", Sweep.Points.Index(), point =>
        {
            // JSON has no infinity, so only the label tells .inf from -.inf.
            json.WriteFigure("value", point.Item.Value);
            json.WriteString("label", point.Item.Label);
            json.WriteResult(point.Item.Result);
            if (Sensitivities is not null)
            {
                json.WriteFigure("duplication_sensitivity", Sensitivities[point.Index]);
            }
        }),
        Sheets = () => Assets.Length == 0 ? []
            : [Table("points", "value", [Statuses(), .. Figures(), .. Weights()]), Table("risk_shares", "value", RiskShares())],
        Screen = () => Assets.Length == 0 ? []
            : Assets.Length > MostAssetsOnScreen ? [Summary() with { Note = $"{Periods} For the weights, use --format csv or --out." }]
            : [Summary(), Table("weights", Varied, Weights())],
    };

    /// <summary>A row of figures for each point, for people to read.</summary>
    public Sheet Summary() => Table("points", Varied, [
        Statuses(),
        .. Figures().Where(figure => figure.Column.Name != "risk" || HasOwnRisk)
            .Select(figure => figure with { Column = figure.Column with { Name = Label(figure.Column.Name) } })]) with
    {
        Note = Periods,
    };

    private static bool IsNet(SweepResult sweep) => sweep.Points.Any(point => point.Result.Model is { Market.RiskFreeRate: not 0 });

    private string Label(string field) =>
        field == "expected_return" && IsNet(Sweep) ? "expected excess return" : field.Replace('_', ' ');

    private Sheet Table(string name, string heading, Field[] fields) => new(
        name,
        [new(heading, Sweep.IsFrontier ? Style.Percent : Style.General), .. fields.Select(field => field.Column)],
        Sweep.Points.Select((point, k) =>
            (object?[])[double.IsFinite(point.Value) ? point.Value : point.Label, .. fields.Select(field => field.Cells[k])]));

    private Field Statuses() => new("status", [.. Sweep.Points.Select(point => Words.Of(point.Result.Status))]);

    private Field[] Figures() => Array.FindAll(
        [
            Of(new("risk", Style.Percent), portfolio => portfolio.Risk),
            Of(new("volatility", Style.Percent), portfolio => portfolio.Volatility),
            Of(new("expected_return", Style.Percent), portfolio => portfolio.ExpectedReturn),
            Of("sharpe_ratio", portfolio => portfolio.SharpeRatio),
            Of("diversification_ratio", portfolio => portfolio.DiversificationRatio),
            Of("effective_assets", portfolio => portfolio.WeightConcentration.Entropy),
            Of(new("tracking_error", Style.Percent), portfolio => portfolio.TrackingError),
            new Field("duplication_sensitivity", [.. Sensitivities ?? []]),
        ],
        figure => Array.Exists(figure.Cells, cell => cell is not null));

    private Field[] Weights() => Array.ConvertAll(
        Assets, asset => Of(new(asset, Style.Percent), each => each.Weights.TryGetValue(asset, out double weight) ? weight : null));

    private Field[] RiskShares()
    {
        Dictionary<string, double?>?[] shares =
            [.. Portfolios.Select(portfolio => portfolio?.Assets.ToDictionary(asset => asset.Name, asset => asset.RiskShare))];
        return Array.ConvertAll(Assets, asset => new Field(
            new(asset, Style.Percent), [.. shares.Select(byName => byName?.GetValueOrDefault(asset))]));
    }

    private Field Of(Column column, Func<Portfolio, double?> figure) =>
        new(column, [.. Portfolios.Select(portfolio => portfolio is null ? null : figure(portfolio))]);

    private sealed record Field(Column Column, object?[] Cells);
}
