using RiskModelDsl.Files.Outputs;
using RiskModelDsl.Studies;

namespace RiskModelDsl.Files.Reports;

/// <summary>The page of one solve.</summary>
internal static class ResultPage
{
    public static Html Draw(Result result, string title) =>
        Blocks.Page("Portfolio report", title, new StudyVerdict(result.Status, result.Message, result.Warnings), Sections(result));

    public static Html[] Sections(Result result)
    {
        Html setting = result.Model is { } model ? Blocks.Section("The model", "", Blocks.Facts(Evidence.Setting(model))) : Html.None;
        if (!result.HasPortfolio)
        {
            Html constraints = result.Constraints.Count == 0 ? Html.None : Evidence.Constraints(result);
            return [Conflict(result), constraints, Direction(result), Incumbent(result), Evidence.Certificate(result), setting];
        }

        var allocation = new Allocation(result.Model!, result.Portfolio);
        return
        [
            Figures(result), allocation.Assets("Weights and risk"), allocation.Levered(), allocation.Groups(), allocation.Factors(),
            ViewSections.LookThrough(result.Model!, result.Portfolio), ViewSections.Views(result.Portfolio),
            ClusterTree.Draw(result.Model!, result.Portfolio),
            FormulaSections.Active(result.Portfolio), Evidence.Constraints(result), FormulaSections.Values(result),
            allocation.Concentration(), Evidence.Certificate(result), setting, allocation.Appendix(),
        ];
    }

    private static Html Figures(Result result)
    {
        Statistic[] solve = [new("largest budget miss", result.BudgetError, Style.Percent), new("scale c", result.Scale)];
        IEnumerable<Statistic> figures = Statistic.Of(result.Portfolio).Concat(solve)
            .Where(figure => figure.Name != "residual_risk_share")
            .Where(figure => figure.Name != "risk" || result.Model!.Risk != RiskMeasure.Volatility)
            .Select(figure => figure.Name == "expected_return" && result.Model!.Market.RiskFreeRate != 0
                ? figure with { Name = "expected excess return" }
                : figure);
        return Blocks.Tiles(
            [.. Blocks.Named(figures), ("Assets held", Text.Of(result.Portfolio.Assets.Count(asset => asset.Weight != 0)))]);
    }

    private static Html Conflict(Result result) => Blocks.Section(
        "Constraints that clash",
        result.Constraints.Count > 0 ? "The given weights break each of them." : "They cannot all hold, and none of them is spare.",
        Blocks.Table(new Sheet("conflict", ["Constraint", "Would have to move by", "Which"], ResultSheets.Remedies(result.Conflict))
            .WithColumn("At", name => FormulaSheets.Names(result.Conflict.First(clash => clash.Name == name).Elements))));

    private static Html Direction(Result result) => result.Direction is null ? Html.None : Blocks.Section(
        "A trade that improves the objective for ever",
        "",
        Blocks.Table(new Sheet("direction", ["Asset", new("Change of weight", Style.Percent)], result.Direction
            .Where(change => change.Value != 0).Select(change => new object?[] { change.Key, change.Value }))));

    private static Html Incumbent(Result result) =>
        result.Incumbent is { } best ? new Allocation(result.Model!, best).Assets("The best so far, not proved optimal") : Html.None;
}
