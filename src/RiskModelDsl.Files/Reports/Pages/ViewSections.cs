using RiskModelDsl.Files.Outputs;

namespace RiskModelDsl.Files.Reports;

/// <summary>The sections on what the funds hold, and on what the views did to the expected returns.</summary>
internal static class ViewSections
{
    public static Html LookThrough(Model model, Portfolio portfolio)
    {
        if (portfolio.LookThrough.Count == 0)
        {
            return Html.None;
        }

        Dictionary<string, double> budgets = model.Goal.Budgeting is { Split.Funds: not null } stated
            ? stated.Split.Names.Zip(stated.Targets(portfolio.ToArray())).ToDictionary()
            : [];
        Html Table(string heading, IEnumerable<Share> rows) => new ShareTable(
            [.. rows.Select(row => budgets.TryGetValue(row.Name, out double budget) ? row with { Budget = budget } : row)],
            heading,
            new("Weight", Style.Percent),
            "Budget").Draw();
        LookThroughReport[] shown = ViewSheets.Shown(portfolio);
        return Blocks.Section(
            "What the funds hold",
            "The same portfolio and the same risk, split over the assets inside the funds.",
            Table("Holding", shown.Select(row => new Share(row.Name, row.Weight, row.RiskShare))),
            Blocks.Note(ViewSheets.NoteOnShown(portfolio) ?? ""),
            Table("Group", portfolio.Groups.Skip(model.State.ReportedGroups.Count())
                .Select(row => new Share(row.Name, row.Weight, row.RiskShare))));
    }

    public static Html Views(Portfolio portfolio)
    {
        Sheet views = ViewSheets.Views(portfolio);
        return portfolio.Assets[0].PriorReturn is null ? Html.None : Blocks.Section(
            "Views",
            "Expected returns for a year, before and after the views.",
            Blocks.KeyedTable(views with { Columns = ["view", .. views.Columns.Skip(1)] }),
            Blocks.Note("A view's returns have the risk-free rate in them, and an asset's are net of it."),
            Blocks.KeyedTable(ViewSheets.Returns(portfolio)));
    }
}
