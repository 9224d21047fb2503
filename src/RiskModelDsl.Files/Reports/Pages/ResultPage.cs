using RiskModelDsl.Files.Outputs;
using RiskModelDsl.Studies;

namespace RiskModelDsl.Files.Reports;

/// <summary>The page of one solve.</summary>
internal static class ResultPage
{
    public static Html Draw(Result result, string title) => Page("Portfolio report", title, result, Sections(result));

    public static Html Draw(OrderList orders, string title) => Page("Rebalancing report", title, orders.After, !orders.After.HasPortfolio
        ? Sections(orders.After)
        : Sections(
            orders.After,
            DeskSections.Orders(orders),
            [OrderSearch(orders), Evidence.Prices(orders.Target), Evidence.Certificate(orders.Target)],
            orders.Target));

    public static Html Draw(Audit audit, string title) => Page(
        "Audit", title, audit.Held, audit.Portfolio is null ? Sections(audit.Held)
            : Sections(audit.Held, DeskSections.Cure(audit), [], isHeld: true));

    public static Html[] Sections(Result result) => result.HasPortfolio
        ? Sections(result, Html.None, [Evidence.Prices(result), Evidence.Certificate(result)])
        :
        [
            Conflict(result), result.Constraints.Count == 0 ? Html.None : DeskSections.Rules(result), Direction(result), Incumbent(result),
            Assumptions(result), Evidence.Certificate(result),
        ];

    /// <summary>A figure's name for a reader, with its period.</summary>
    public static string Label(string figure, Result result) => FigurePeriods.Labelled(
        Text.Heading(figure == "expected_return" && result.Model!.Market.RiskFreeRate != 0 ? "expected excess return" : figure),
        FigurePeriods.Of(figure, result));

    private static Html Page(string kind, string title, Result result, Html[] sections) => Blocks.Page(
        kind, title, new StudyVerdict(result.Status, result.Message, result.Warnings), [Proposal.Notes(result.Model), .. sections]);

    // The order in which a committee asks: what is proposed, whether it is allowed, what it could lose, and what was assumed.
    private static Html[] Sections(Result result, Html trades, Html[] checks, Result? target = null, bool isHeld = false)
    {
        (var allocation, var proposal) = (new Allocation(result.Model!, result.Portfolio), new Proposal(result, isHeld));
        Html[] risks =
        [
            allocation.Assets("Weights and risk"), allocation.Levered(), allocation.Groups(), allocation.Factors(),
            ViewSections.LookThrough(result.Model!, result.Portfolio), ViewSections.Views(result.Portfolio),
            ClusterTree.Draw(result.Model!, result.Portfolio), FormulaSections.Active(result.Portfolio),
        ];
        Html[] decision = isHeld ? [DeskSections.Rules(result), trades, proposal.Weights("The holdings")]
            : [proposal.Weights("The proposal"), .. proposal.HasComparison ? [] : risks, trades, DeskSections.Rules(result, target)];
        return
        [
            Figures(result, hasOrders: target is not null), .. decision, proposal.Stresses(), .. isHeld || proposal.HasComparison ? risks
                : [],
            FormulaSections.Values(result), Assumptions(result),
            Blocks.Appendix(
                [allocation.Concentration(), .. checks, proposal.HasComparison ? proposal.AllWeights() : allocation.Appendix()]),
        ];
    }

    private static Html Assumptions(Result result) =>
        result.Model is not { } model ? Html.None : Blocks.Section(
            "The model and its assumptions",
            "",
            Blocks.Facts(Evidence.Setting(model).Where(fact => fact.Term != "Constraints" || result.Constraints.Count == 0)));

    private static Html OrderSearch(OrderList orders) => Blocks.Section(
        "The search for orders",
        "The distance is the sum of the squared differences from the model's own answer. The certificate below is that answer's.",
        Blocks.Facts(
            ("Distance", Text.Of(orders.Distance, Style.Residual)),
            ("Least possible", Text.Of(orders.Bound, Style.Residual)),
            ("Gap", Text.Percent(orders.Gap)),
            ("Nodes", Text.Of(orders.After.Solver.Iterations))));

    private static Html Figures(Result result, bool hasOrders)
    {
        Statistic[] solve = [new("largest budget miss", result.BudgetError, Style.Percent), new("scale c", result.Scale)];
        IEnumerable<Statistic> figures = Statistic.Of(result.Portfolio).Concat(solve)
            .Where(figure => figure.Name != "residual_risk_share" && !(hasOrders && figure.Name == "cash"))
            .Where(figure => figure.Name != "risk" || result.Model!.Risk != RiskMeasure.Volatility)
            .Where(figure => figure.Name != "total_return" || figure.Value != result.Portfolio.ExpectedReturn)
            .Select(figure => figure with { Name = Label(figure.Name, result) });
        return Blocks.Tiles(
            [.. Blocks.Named(figures), ("Assets held", Text.Of(result.Portfolio.Assets.Count(asset => asset.Weight != 0)))]);
    }

    private static Html Conflict(Result result) => Blocks.Section(
        "Constraints that clash",
        result.Constraints.Count > 0 ? "The given weights break each of them."
        : result.ConflictIsMinimal == false ? "They cannot all hold. The set is perhaps not minimal: some of them may be spare."
        : "They cannot all hold, and none of them is spare.",
        Blocks.Table(new Sheet("conflict", ["Constraint", "Would have to move by", "Which"], ResultSheets.Remedies(result))
            .WithColumn("At", name => FormulaSheets.Names(result.Conflict.First(clash => clash.Name == name).Elements))));

    private static Html Direction(Result result) => result.Direction is null ? Html.None : Blocks.Section(
        "A trade that improves the objective for ever",
        "",
        Blocks.Table(new Sheet("direction", ["Asset", new("Change of weight", Style.Percent)], result.Direction
            .Where(change => change.Value != 0).Select(change => new object?[] { change.Key, change.Value }))));

    private static Html Incumbent(Result result) =>
        result.Incumbent is { } best ? new Allocation(result.Model!, best).Assets("The best so far, not proved optimal") : Html.None;
}
