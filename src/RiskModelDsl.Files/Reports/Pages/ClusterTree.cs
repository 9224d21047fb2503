using RiskModelDsl.Modeling;
using static System.FormattableString;

namespace RiskModelDsl.Files.Reports;

/// <summary>The tree behind a hierarchical portfolio or a model's clusters, on its side, with a line of text at each leaf.</summary>
internal static class ClusterTree
{
    /// <summary>With more assets than this, the nearest branches are drawn as one leaf.</summary>
    private const int MostLeaves = 40;

    /// <summary>The axis starts this share of the forks' range before the first, so that they fill the chart.</summary>
    private const double Stem = 0.2;

    private const double LineRems = 1.3;

    public static Html Draw(Model model, Portfolio portfolio)
    {
        (HierarchicalObjective? objective, Expressions.Clustering? clusters) =
            (model.Objective as HierarchicalObjective, model.Scope.Clustering);
        Html Of(Dendrogram tree, Linkage linkage) => Figure(tree, portfolio, $"{Text.Heading(Words.Of(linkage))} linkage");
        return Blocks.Section(
            "The tree of the assets",
            "Assets that move alike join early. The distance between two is √((1 − ρ)/2), for their correlation ρ."
                + (objective?.Split == HierarchicalSplit.Halves ? " The weights come from halving this list, again and again." : ""),
            objective is null ? Html.None : Of(objective.TreeOf(model.Market), objective.Linkage),
            clusters is null || clusters.Linkage == objective?.Linkage ? Html.None : Of(clusters.TreeOf(model.Market), clusters.Linkage));
    }

    private static Html Figure(Dendrogram tree, Portfolio portfolio, string title)
    {
        if (tree.Forks.Length == 0)
        {
            return Html.None;
        }

        Range[] runs = tree.Cut(MostLeaves);
        (double least, double most) = (tree.Forks[runs.Length - 2].Distance, tree.Forks[0].Distance);
        Axis distance = Axis.Linear([least < most ? Math.Max(least - (Stem * (most - least)), 0) : 0, most], inPercent: false);

        // Where each run of leaves is tied on: its distance along the bottom, and its line from the top.
        Dictionary<Range, (double X, double Y)> ends = runs.Index().ToDictionary(run => run.Item, run => (0.0, run.Index + 0.5));
        string outline = "";
        foreach ((int start, int middle, int end, double apart) in tree.Forks.Take(runs.Length - 1).Reverse())
        {
            ((double X, double Y) upper, (double X, double Y) lower, double x) =
                (ends[start..middle], ends[middle..end], distance.Place(apart));
            outline += Invariant($"M{upper.X:0.##} {upper.Y:0.###}H{x:0.##}V{lower.Y:0.###}H{lower.X:0.##}");
            ends[start..end] = (x, (upper.Y + lower.Y) / 2);
        }

        IEnumerable<Html> lines = runs.Select(run => Leaf([.. tree.Leaves[run].Select(asset => portfolio.Assets[asset])]));
        IEnumerable<Html> ticks = distance.Ticks.Select(
            tick => Html.Of($"<span class=\"x\" style=\"left:{distance.Place(tick.Value)}%\">{tick.Label}</span>"));
        return Html.Of($"""
            <figure>
            <figcaption>{title}</figcaption>
            <div style="display:grid;grid-template-columns:fit-content(50%) minmax(0,1fr);margin-top:.5rem">
            <div style="min-width:0;font-size:.8rem;line-height:{LineRems}rem;white-space:nowrap">{lines}</div>
            <div class="plot" style="height:{LineRems * runs.Length}rem;margin:0 1rem 1.7rem .5rem">
            <svg viewBox="0 0 100 {runs.Length}" preserveAspectRatio="none" role="img" aria-label="{title}">
            <path class="line c0" d="{outline}"/></svg>{ticks}
            </div></div>
            </figure>
            """);
    }

    private static Html Leaf(AssetReport[] assets)
    {
        string name = assets[0].Name + (assets.Length > 1 ? $" and {Text.Counted(assets.Length - 1, "other")}" : "");
        string? cluster = assets.Select(asset => asset.Cluster).Distinct().ToArray() is [var shared] ? shared : null;
        return Html.Of($"""
            <div style="display:flex;gap:.6rem;height:{LineRems}rem"><bdi style="flex:1;overflow:hidden;text-overflow:ellipsis">{name}</bdi>
            <b>{cluster}</b><span style="min-width:3.4em;text-align:right">{Text.Percent(assets.Sum(asset => asset.Weight))}</span></div>
            """);
    }
}
