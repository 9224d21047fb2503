using static System.FormattableString;

namespace RiskModelDsl.Files.Outputs;

/// <summary>Orders and audits, as JSON and as tables.</summary>
internal static class DeskOutput
{
    public static Output Of(OrderList list) => !list.After.HasPortfolio ? Output.Of(list.After) with
    {
        Fields = json =>
        {
            json.WriteByName("target", list.Target.HasPortfolio ? list.Target.Portfolio.Weights : null);
            ResultJson.WriteFields(json, list.After);
        },
    } : new(list.Status, list.Message, list.Warnings)
    {
        Fields = json =>
        {
            json.WriteSheet(Orders(list));
            json.WriteByName("target", list.Target.Portfolio.Weights);
            json.WriteByName("shares", list.Shares);
            Array.ForEach(Totals(list), total => json.WriteFigure(total.Name, total.Value));
            ResultJson.WriteFields(json, list.After, except: "cash");
        },
        Sheets = () => [Orders(list), Positions(list), Figures("totals", Totals(list)), .. ResultSheets.Of(list.After)],
        Screen = () => list.Orders.Count == 0 ? [Summary(list)] : [ForReaders(list), Summary(list)],
        Footer = Invariant($"The orders were checked in {(list.Shares is null ? "money" : "money and shares")}, apart from the search")
            + Invariant($" ({list.After.Solver.Iterations} nodes, {list.After.Solver.Seconds:0.000} s)."),
    };

    public static Output Of(Audit audit) =>
        audit.Portfolio is not { } portfolio ? Output.Of(audit.Held) : new(audit.Status, audit.Message, audit.Warnings)
        {
            Fields = json =>
            {
                json.WriteStrings("conflict", audit.Conflict.Select(breach => breach.Name));
                json.WriteByName("cure", audit.Cure);
                json.WriteFigure("cure_turnover", audit.CureTurnover);
                ResultJson.WriteFields(json, audit.Held);
            },
            Sheets = () =>
                [Verdicts(audit), .. WithRows(Cure(audit)), .. ResultSheets.Of(audit.Held).Where(sheet => sheet.Name != "constraints")],
            Screen = () =>
                WithRows(
                    RuleSheets.ForScreen(audit.Held), Cure(audit), StressSheets.ForScreen(portfolio), ResultScreen.Figures(audit.Held)),
        };

    /// <summary>Money has cents. Where the holdings are weights, so are the orders.</summary>
    public static Style MoneyStyle(OrderList list) => list.Book!.Given.AreWeights ? Style.Percent : Style.Money;

    /// <summary>The order list without the columns that say nothing.</summary>
    public static Sheet ForReaders(OrderList list)
    {
        Column[] columns = ["order", "asset", new("shares", Style.Count), new("price", Style.Price), new("value", MoneyStyle(list)),
            new("cost", MoneyStyle(list))];
        int[] shown = list.Shares is null ? [0, 1, 4, 5] : [0, 1, 2, 3, 4, 5];
        return new("orders", [.. shown.Select(j => columns[j])], list.Orders
            .Select(order => new object?[]
            {
                order.Value < 0 ? "sell" : "buy", order.Name, Math.Abs(order.Shares ?? 0), order.Price, Math.Abs(order.Value), order.Cost,
            })
            .Select(row => Array.ConvertAll(shown, j => row[j])));
    }

    public static Statistic[] Totals(OrderList list) =>
    [
        new("wealth", list.Wealth, MoneyStyle(list)),
        new("sold", list.Orders.Sum(order => Math.Max(-order.Value, 0)), MoneyStyle(list)),
        new("bought", list.Orders.Sum(order => Math.Max(order.Value, 0)), MoneyStyle(list)),
        new("cost", list.Cost, MoneyStyle(list)),
        new("cash", list.Cash, MoneyStyle(list)),
        new("distance", list.Distance, Style.Residual),
    ];

    /// <summary>The assets that the cure trades.</summary>
    public static Sheet Cure(Audit audit) => new(
        "cure",
        ["name", new("current", Style.Percent), new("cure", Style.Percent), new("change", Style.Percent)],
        audit.Cure?.Where(weight => Math.Abs(weight.Value - audit.Portfolio![weight.Key]) > 1e-9)
            .Select(weight => new object?[] { weight.Key, audit.Portfolio![weight.Key], weight.Value,
                weight.Value - audit.Portfolio[weight.Key] }) ?? []);

    private static Sheet[] WithRows(params Sheet[] sheets) => Array.FindAll(sheets, sheet => sheet.Rows.Any());

    private static Sheet Orders(OrderList list) => new(
        "orders",
        ["name", new("shares", Style.Count), new("value", MoneyStyle(list)), new("cost", MoneyStyle(list)), new("price", Style.Price)],
        list.Orders.Select(order => new object?[] { order.Name, order.Shares, order.Value, order.Cost, order.Price }));

    private static Sheet Positions(OrderList list) => new(
        "positions",
        ["name", new("current", Style.Percent), new("target", Style.Percent), "weight", new("shares", Style.Count),
            new("value", MoneyStyle(list))],
        list.After.Portfolio.Weights.Select((weight, i) => new object?[]
        {
            weight.Key, list.Book!.ValueOf(i) / list.Wealth, list.Target.Portfolio[weight.Key], weight.Value, list.Shares?[weight.Key],
            weight.Value * list.Wealth,
        }));

    private static Sheet Figures(string name, Statistic[] figures) =>
        new(name, ["name", "value"], figures.Select(figure => new object?[] { figure.Name, figure.Value }))
        {
            StyleOf = (row, _) => Array.Find(figures, figure => figure.Name == (string?)row[0])?.Style,
        };

    private static Sheet Summary(OrderList list) => new("figures", ["figure", "value"], Totals(list)
        .Append(new("gap", list.Gap, Style.Percent))
        .Select(total => new object?[]
        {
            total.Name switch { "wealth" => "value before", "cash" => "cash afterwards", var name => name },
            new Styled(total.Value, total.Style),
        }));

    private static Sheet Verdicts(Audit audit) => new Sheet(
        "constraints",
        ["name", "rule", "value", "min", "max", "headroom", "violation", "verdict", "elements"],
        audit.Constraints.Select(rule => new object?[]
        {
            rule.Name, rule.Rule, rule.Value, RuleSheets.Bounds(rule).Min, RuleSheets.Bounds(rule).Max, rule.Headroom, rule.Violation,
            RuleSheets.Verdict(rule, audit.Held),
            string.Join("; ", rule.Elements.Where(element => element.Violation > 0).Select(element => element.Name)),
        })).InUnits(audit.Held);
}
