using RiskModelDsl.Expressions;

namespace RiskModelDsl.Files.ModelFiles;

/// <summary>Reads the keys that tie a model to a real book: holdings, trading, cash, stresses and report.</summary>
internal static class DeskReader
{
    public static string[] HoldingsKeys { get; } = ["weights", "values", "shares", "prices", "cash"];

    public static string[] TradingKeys { get; } = ["cost", "fee", "lot", "min_trade", "band", "max_trades", "min_cash", "max_nodes"];

    public static string[] CashKeys { get; } = ["min", "max", "borrow_spread"];

    public static string[] StressKeys { get; } = ["from", "to", "returns", "shock"];

    public static string[] ReportKeys { get; } = ["title", "notes"];

    public static Model Holdings(Model model, Entry entry)
    {
        Section keys = entry.Section(HoldingsKeys);
        Entry held = keys.AtMostOne("each says what is held", "weights", "values", "shares")
            ?? throw entry.Error("'holdings' needs 'weights', 'values' or 'shares'.");
        keys.Refuse("goes with 'shares' only", held.Key == "shares" ? [] : ["prices"]);
        keys.Refuse("goes with 'values' or 'shares'. Beside 'weights', the cash is what they leave", held.Key == "weights" ? ["cash"] : []);
        double cash = keys["cash"]?.Number() ?? 0;
        return held.Key == "weights" ? model.WithHoldings(held.Vector()) : model.WithHoldings(held.Key == "values"
            ? RiskModelDsl.Holdings.OfValues(held.Vector(), cash)
            : RiskModelDsl.Holdings.OfShares(held.Vector(), cash, keys["prices"]?.Vector()));
    }

    public static Model Trading(Model model, Entry entry)
    {
        Section keys = entry.Section(TradingKeys);
        return model.WithTrading(new Trading
        {
            Cost = Figures(keys["cost"], model.Scope) ?? 0,
            Fee = keys["fee"]?.Number() ?? 0,
            Lot = Figures(keys["lot"], model.Scope),
            MinTrade = keys["min_trade"]?.Number() ?? 0,
            Band = keys["band"]?.Number() ?? 0,
            MaxTrades = keys["max_trades"]?.Integer(),
            MinCash = keys["min_cash"]?.Number(),
            MaxNodes = keys["max_nodes"]?.Integer(),
        });
    }

    public static Model Cash(Model model, Entry entry)
    {
        Section keys = entry.Node is Mapping || entry.IsEmpty ? entry.Section(CashKeys)
            : throw entry.Expected("a map such as {min: 2%}", "The money that is held now goes under 'holdings'.");
        return model.WithCash(
            keys["min"]?.Number() ?? 0, keys["max"]?.Number() ?? double.PositiveInfinity, keys["borrow_spread"]?.Number() ?? 0);
    }

    public static Model Stresses(Model model, Entry stresses) => stresses.Node is Mapping || stresses.IsEmpty
        ? stresses.Children.Aggregate(model, (before, each) => each.Blame(() => before.WithStress(each.Key, StressOf(each, before.Scope))))
        : throw stresses.Expected("a map from each name to its 'from' and 'to', its 'returns' or its 'shock'");

    public static Model Report(Model model, Entry entry)
    {
        Section keys = entry.Section(ReportKeys);
        return model.WithReport(keys["title"]?.Text("some text"), keys["notes"]?.Items.Select(note => note.Text("some text")) ?? []);
    }

    /// <summary>A number, a table of dates and rates, or a map from dates to rates.</summary>
    public static Market RiskFreeRate(Market market, Entry rate)
    {
        if (rate.Node is Mapping && !FileFormat.IsReference(rate))
        {
            DateOnly DayOf(Entry each) =>
                MarketReader.Date(each with { Key = rate.Key, Node = new Scalar(each.Line, each.Key) }, isLast: false)!.Value;
            return market.WithRiskFreeRates(Table.Dated(
                rate.Children.Select(DayOf), [rate.Key], new ModelMatrix([.. rate.Children.Select(each => new[] { each.Number() })])));
        }

        if (rate.Node is not Mapping && !IsFile(rate))
        {
            return market.WithRiskFreeRate(rate.Number());
        }

        Table table = rate.Origin.Files.Table(rate);
        return market.WithRiskFreeRates(FileFormat.Reference(rate).Format.ValueColumn is { } asked && table.Columns.Count > 1
            ? table.Take(Numerics.Vectors.Range(table.RowCount), [table.Names.IndexOf(asked)])
            : table);
    }

    private static bool IsFile(Entry entry) => entry.Word is { Length: > 0 } word && !YamlNumber.TryParse(word, out _)
        && (entry.Origin.Files.Exists(word) || Path.GetExtension(word).ToLowerInvariant() is ".csv" or ".tsv" or ".txt" or ".xlsx");

    private static bool IsFormula(Entry entry) => entry.Word is { Length: > 0 } word && !YamlNumber.TryParse(word, out _) && !IsFile(entry);

    /// <summary>A vector, or a formula of data such as an attribute's name.</summary>
    private static ModelVector? Figures(Entry? entry, Scope scope) => entry is null || !IsFormula(entry) ? entry?.Vector() : entry.Blame(
        () => new Resolver(scope.Provisional).Figures(Quantity.Parse(entry.Text()).Formula, Numerics.Vectors.Range(scope.Assets.Count)));

    private static Stress StressOf(Entry entry, Scope scope)
    {
        Section keys = entry.Section(StressKeys);
        Entry kind = keys.AtMostOne("each gives the returns", keys["from"] is null ? "to" : "from", "returns", "shock")
            ?? throw entry.Error($"The stress '{entry.Key}' needs 'from' and 'to', 'returns' or a 'shock'.");
        return kind.Key switch
        {
            "returns" => IsFormula(kind) ? Stress.OfFormula(Quantity.Parse(kind.Text())) : Stress.OfReturns(kind.Vector()),
            "shock" => Stress.Shock((kind.Node is Mapping || IsFile(kind) ? kind.Vector().Named : null) ?? throw kind.Expected(
                "a map from assets or factors to their returns", $"Write it as in {{{scope.Assets[0]}: -20%}}.")),
            _ => Stress.Between(
                MarketReader.Date(keys.Required("from"), isLast: false)!.Value,
                MarketReader.Date(keys.Required("to"), isLast: true)!.Value),
        };
    }
}
