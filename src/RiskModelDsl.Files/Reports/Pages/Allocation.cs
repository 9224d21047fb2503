using RiskModelDsl.Expressions;
using RiskModelDsl.Files.Outputs;
using RiskModelDsl.Numerics;

namespace RiskModelDsl.Files.Reports;

/// <summary>The sections that show where one portfolio's money and risk are.</summary>
internal sealed class Allocation
{
    /// <summary>With more assets than this the table has the largest only, and the rest are in a chart and an appendix.</summary>
    private const int ManyAssets = 30;
    private const int LargestShown = 20;
    private static readonly Column Weight = new("Weight", Style.Percent);
    private readonly Model model;
    private readonly Portfolio portfolio;
    private readonly Budgeting? budgeting;
    private readonly double[] targets;

    public Allocation(Model model, Portfolio portfolio)
    {
        (this.model, this.portfolio) = (model, portfolio);
        budgeting = model.Goal.Budgeting is { Q: < double.PositiveInfinity } stated ? stated : null;
        targets = budgeting?.Targets(portfolio.ToArray()) ?? [];
    }

    private bool IsMany => portfolio.Assets.Count > ManyAssets;

    private string BudgetName => budgeting?.Q == 1 ? "Budget" : "Target";

    private Share[] Shares =>
        [.. portfolio.Assets.Select((asset, i) =>
            new Share(asset.Name, asset.Weight, asset.RiskShare, BudgetOf(asset.Name, [i], ofFactors: false)))];

    private Share[] HeldBySize => [.. Shares.Where(share => share.Held != 0).OrderByDescending(share => Math.Abs(share.Held!.Value))];

    public Html Assets(string heading) => Blocks.Section(
        heading,
        "An asset's risk share is its weight times its marginal risk, over the portfolio's risk."
        + (budgeting is { Q: not 1 } ? " The target is the share that the objective asks for at these weights." : ""),
        new ShareTable(IsMany ? Largest() : Shares, "Asset", Weight, BudgetName).Draw(),
        IsMany ? Profile() : Html.None);

    public Html Levered() => portfolio.Leverage is not double leverage ? Html.None : Blocks.Section(
        "The levered portfolio",
        $"The weights times {Text.Formatted(leverage, "0.###")}, which leaves the risk shares as they are. "
            + "The other sections, constraints included, speak of the weights before leverage.",
        Blocks.Tiles(Statistic.Levered(portfolio).Select(
            figure => figure.Name == "levered_gross_exposure" ? figure
                : figure with { Name = $"{figure.Name}, {FigurePeriods.Year(model.Market)}" })),
        new ShareTable(
            [.. (IsMany ? Largest() : Shares).Select(share => share with { Held = leverage * share.Held })],
            "Asset",
            Weight with { Name = "Levered weight" },
            BudgetName).Draw());

    public Html Groups()
    {
        Share[] Of(bool factors) => [.. model.State.ReportedGroups.Zip(portfolio.Groups)
            .Where(pair => pair.First.OfFactors == factors)
            .Select(pair => new Share(
                pair.Second.Name, pair.Second.Weight, pair.Second.RiskShare, BudgetOf(pair.First.Name, pair.First.Members, factors)))];
        return Blocks.Section(
            "Groups", "", new ShareTable(Of(false), "Group", Weight, BudgetName).Draw(),
            new ShareTable(Of(true), "Group of factors", "Exposure", BudgetName).Draw());
    }

    public Html Factors() => portfolio.Factors.Count == 0 ? Html.None : Blocks.Section(
        "Factors",
        "The same risk, split over the factors. The residual is what they do not explain.",
        new ShareTable(
            [
                .. portfolio.Factors.Select(
                    (factor, j) => new Share(factor.Name, factor.Exposure, factor.RiskShare, BudgetOf(factor.Name, [j], ofFactors: true))),
                new Share("Residual", null, portfolio.ResidualRiskShare),
            ],
            "Factor",
            "Exposure",
            BudgetName).Draw());

    public Html Concentration()
    {
        (string Name, Concentration? Indexes, IEnumerable<double?> Values)[] splits =
        [
            ("Weights", portfolio.WeightConcentration, portfolio.Assets.Select(asset => (double?)asset.Weight)),
            ("Risk by asset", portfolio.AssetConcentration, portfolio.Assets.Select(asset => asset.RiskShare)),
            ("Risk by factor", portfolio.FactorConcentration, portfolio.Factors.Select(factor => factor.RiskShare)),
        ];
        splits = Array.FindAll(splits, split => split.Values.Any(value => value is not (null or 0)));
        Axis whole = Axis.Linear([0, 1], inPercent: true);
        Series even = new("Even", Series.Reference, [0, 1], [0, 1]);
        Series[] curves = [.. splits.Select((split, k) => Lorenz(split.Name, Series.ColorOf(k), split.Values)), even];
        var indexes = new Sheet("concentration", ["", "Gini", "Herfindahl", "Effective number"], splits.Select(split =>
            new object?[] { split.Name, Rounded(split.Indexes!.Gini), Rounded(split.Indexes.Herfindahl), split.Indexes.Entropy }))
        {
            Note = "The further a curve rises above the diagonal, the more is in few hands; short positions count by their size. "
                + "Gini and Herfindahl are 0 for an even spread. The effective number is that of equal parts as diverse.",
        };
        return Blocks.Section("Concentration", "", Blocks.Beside(
            new Chart("Lorenz curve: what the largest parts hold", whole with { Title = "Share of the parts, largest first" }, whole)
                .Lines(curves),
            Blocks.Table(indexes)));
    }

    public Html Appendix() => HeldBySize is { Length: > LargestShown } held && IsMany
        ? Blocks.Section("All holdings", "By size: name, weight and risk share.", Html.Of($"<ol class=\"all\">{held.Select(Listed)}</ol>"))
        : Html.None;

    private static Html Listed(Share share) =>
        Html.Of($"<li><bdi>{share.Name}</bdi><span>{Text.Percent(share.Held)}</span><span>{Text.Percent(share.OfRisk)}</span></li>");

    private static double? Rounded(double? index) => index is double value ? Math.Round(value, 4) : null;

    private static Series Lorenz(string name, string color, IEnumerable<double?> values)
    {
        double[] sizes = [.. values.Select(value => Math.Abs(value ?? 0)).OrderDescending()];
        (double total, double sum) = (Vectors.Sum(sizes), 0);
        double[] parts = [.. Enumerable.Range(0, sizes.Length + 1).Select(k => (double)k / sizes.Length)];
        return new(name, color, parts, [0, .. sizes.Select(size => (sum += size) / total)]);
    }

    /// <summary>The share of risk that these assets or factors are meant to have together, if the budgets say.</summary>
    private double? BudgetOf(string name, int[] members, bool ofFactors)
    {
        if (budgeting?.Split is not { Funds: null } split || ofFactors != split.Factors is not null)
        {
            return null;
        }

        return split.Members is null ? members.Sum(member => targets[member])
            : split.Names.TryFind(name, out int part) && split.Members[part].SequenceEqual(members) ? targets[part]
            : null;
    }

    private Share[] Largest()
    {
        Share[] shown = [.. HeldBySize.Take(LargestShown)], rest = [.. Shares.Except(shown)];
        int idle = rest.Count(share => share.Held == 0);
        string name = idle == rest.Length ? $"{Text.Counted(idle, "asset")} not held"
            : $"{Text.Of(rest.Length)} others{(idle > 0 ? $", {Text.Of(idle)} not held" : "")}";
        double? budget = rest[0].Budget is null ? null : rest.Sum(share => share.Budget);
        return [.. shown, new Share(name, rest.Sum(share => share.Held), rest.Sum(share => share.OfRisk), budget) { IsRest = true }];
    }

    private Html Profile()
    {
        Share[] ranked = [.. HeldBySize.OrderByDescending(share => share.Held)];
        double[] ranks = [.. ranked.Select((_, k) => k + 1.0)];
        Series Of(string name, string color, Func<Share, double?> value) =>
            new(name, color, ranks, [.. ranked.Select(share => value(share) ?? double.NaN)]);
        Series[] lines =
        [
            Of("Weight", "c0", share => share.Held),
            Of("Risk share", "c1", share => share.OfRisk),
            Of(BudgetName, Series.Reference, share => share.Budget),
        ];
        lines = Array.FindAll(lines, line => !Array.TrueForAll(line.Y, double.IsNaN));
        return ranked.Length <= LargestShown ? Html.None : new Chart(
            $"All {Text.Counted(ranked.Length, "holding")}",
            Axis.Linear([0, ranked.Length], inPercent: false) with { Title = "Rank by weight" },
            Axis.Linear([0, .. lines.SelectMany(line => line.Y)], inPercent: true)).Lines(lines);
    }
}
