using RiskModelDsl.Expressions;
using RiskModelDsl.Files.Outputs;

namespace RiskModelDsl.Files.Reports;

/// <summary>The sections on orders, on rules, on a cure, and on the book that they start from.</summary>
internal static class DeskSections
{
    public static Html Orders(OrderList list)
    {
        string Money(double? amount) => Text.Of(amount, DeskOutput.MoneyStyle(list));
        string Part(double? amount, string format) =>
            list.Book!.Given.AreWeights ? "" : $" ({Text.Formatted(amount / list.Wealth ?? 0, format)})";
        Dictionary<string, double?> totals = DeskOutput.Totals(list).ToDictionary(total => total.Name, total => total.Value);
        return Blocks.Section(
            "Orders",
            list.Orders.Count == 0 ? "There are none."
                : "Percentages are of the book's value. Sales come first, since they pay for the purchases.",
            Blocks.Facts(
                ("Sold", Money(totals["sold"]) + Part(totals["sold"], "0.00%")),
                ("Bought", Money(totals["bought"]) + Part(totals["bought"], "0.00%")),
                ("Cost", Money(list.Cost) + Part(list.Cost, "0.000%")),
                ("Cash afterwards", Money(list.Cash) + Part(list.Cash, "0.00%"))),
            Blocks.KeyedTable(DeskOutput.ForReaders(list)));
    }

    public static Html Cure(Audit audit) => Blocks.Section(
        "The cure",
        $"The least trade after which every hard rule is met, before lots and costs. Its turnover is {Text.Percent(audit.CureTurnover)}.",
        Blocks.Table(DeskOutput.Cure(audit) with
        {
            Columns = ["Asset", new("Held", Style.Percent), new("Cured", Style.Percent), new("Change", Style.Change)],
        }));

    /// <param name="result">The weights.</param>
    /// <param name="target">For orders, their target. Whole lots stop just short of a limit, so it is the target that shows what
    /// binds.</param>
    public static Html Rules(Result result, Result? target = null)
    {
        Dictionary<string, Style> styles = RuleSheets.Styles(result);
        ConstraintReport Binding(ConstraintReport rule) => rule is { Violation: 0, Binding: false }
            ? target?.Constraints.FirstOrDefault(other => other is { Binding: true, Violation: 0 } && other.Name == rule.Name) ?? rule
            : rule;
        object?[] Row(ConstraintReport rule)
        {
            Styled Shown(double? figure) => new(figure is double value ? FormulaSheets.Rounded(value) : null, styles[rule.Name]);
            string limit = RuleSheets.Bounds(rule) switch
            {
                (null, null) => "none",
                (var min, null) => $"≥\u00A0{Text.Of(Shown(min))}",
                (null, var max) => $"≤\u00A0{Text.Of(Shown(max))}",
                (var min, var max) => min == max ? $"=\u00A0{Text.Of(Shown(max))}" : $"{Text.Of(Shown(min))} to\u00A0{Text.Of(Shown(max))}",
            };
            (string verdict, string? text) = (RuleSheets.Verdict(Binding(rule), result), Evidence.Rule(rule.Rule));
            return
            [
                rule.Name == rule.Rule ? text : new Captioned(rule.Name, text!), Shown(rule.Value), limit, Shown(rule.Headroom),
                new Captioned(verdict, FormulaSheets.Where(Binding(rule))) { IsAlarm = rule.Violation > 0 },
            ];
        }

        return Blocks.Section(
            "Constraints",
            "Headroom is how far the value may move before the rule breaks. A rule on many things shows the one with least. "
            + $"Returns and volatilities are for {FigurePeriods.Year(result.Model!.Market)}."
            + (target is null ? "" : " A rule binds if it holds back the model's own answer."),
            Blocks.Table(new Sheet("constraints", ["Rule", "Value", "Limit", "Headroom", "Verdict"], result.Constraints
                .OrderByDescending(rule => rule.Violation > 0).ThenByDescending(rule => Binding(rule).Binding).Select(Row))));
    }

    /// <summary>What was assumed of the estimates, the book, the cash and the terms of trading.</summary>
    public static (string Term, string? Value)[] Assumptions(Model model)
    {
        Scope scope = model.Scope;
        string? prices = scope.Book?.Given is not { AreShares: true } given ? null
            : given.Prices is not null ? "the prices given" : $"the prices of {SharePrices.DateOf(model.Market)}";
        return
        [
            ("Covariance", model.Market.History is { } history ? Described(history.Options.Estimator) : null),
            ("Expected returns", model.Market.ExcessReturns is null ? null
                : model.Market.Given.Forecasts is null ? "The means of the data" : "As given"),
            ("Book", scope.Book is { Given.AreWeights: false } book
                ? $"{Text.Of(book.Wealth, Style.Money)}, of which {Text.Of(book.Cash, Style.Money)} in cash"
                    + (prices is null ? "" : $", at {prices}")
                : null),
            ("Borrowing", scope.Cash is { BorrowSpread: > 0 } cash ? $"The risk-free rate plus {Text.Percent(cash.BorrowSpread)} a year"
                : null),
            ("Trading", scope.Trading is { } trading && string.Join("; ", Terms(trading, scope)) is [_, ..] terms ? Text.Heading(terms)
                : null),
        ];
    }

    private static string Described(Estimator estimator) => estimator switch
    {
        { IsFactorModel: true } => "A factor model",
        { IsLedoitWolf: true } => "The sample's, shrunk after Ledoit and Wolf",
        { IsOas: true } => "The sample's, with oracle approximating shrinkage",
        { Denoises: true } => "The sample's, denoised",
        { Intensity: > 0 } => $"The sample's, shrunk by {Text.Percent(estimator.Intensity)}",
        { HalfLife: < double.PositiveInfinity } =>
            $"Exponentially weighted, with a half-life of {Text.Formatted(estimator.HalfLife, "0.##")} rows",
        _ => "The sample's",
    };

    private static IEnumerable<string> Terms(Trading trading, Scope scope)
    {
        static string Range(double[] values, string format) =>
            string.Join(" to ", new[] { values.Min(), values.Max() }.Select(value => Text.Formatted(value, format)).Distinct());
        (double[] costs, double[] lots) = (trading.Costs(scope), trading.Lots(scope));
        (bool IsSet, string Text)[] terms =
        [
            (costs.Max() > 0, $"a cost of {Range(costs, "0.####%")}"),
            (trading.Fee > 0, $"a fee of {Text.Of(trading.Fee, Style.Money)} an order"),
            (lots.Max() > 0, $"lots of {Range(lots, "#,0.####")}"),
            (trading.MinTrade > 0, $"no order below {Text.Of(trading.MinTrade, Style.Money)}"),
            (trading.Band > 0, $"no trade within {Text.Percent(trading.Band)} of the target"),
            (trading.MaxTrades is not null, $"at most {Text.Counted(trading.MaxTrades ?? 0, "order")}"),
            (trading.MinCash is not null, $"at least {Text.Percent(trading.MinCash)} in cash"),
        ];
        return terms.Where(term => term.IsSet).Select(term => term.Text);
    }
}
