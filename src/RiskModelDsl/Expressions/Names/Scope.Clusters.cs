using System.Collections.Immutable;

namespace RiskModelDsl.Expressions;

/// <summary>How many clusters are sought, and how.</summary>
internal sealed record Clustering(int Count, Linkage Linkage)
{
    public Dendrogram TreeOf(Market market) => Dendrogram.Of(market, Linkage, isOrderFree: true);

    /// <summary>C1, C2, …, in the order of their first assets. With too few assets, as in a backtest, the last are empty.</summary>
    public IEnumerable<Group> GroupsOf(Market market)
    {
        Dendrogram tree = TreeOf(market);
        int[][] members = [.. tree.Cut(Count).Select(run => tree.Leaves[run].Order().ToArray()).OrderBy(cluster => cluster[0])];
        return Labels.Numbered("group", "C", Count)
            .Select((name, k) => new Group(name, false, members.ElementAtOrDefault(k) ?? []) { IsCluster = true });
    }
}

// The groups that are found in the market, and so are found anew in every other.
internal sealed partial class Scope
{
    public Clustering? Clustering { get; private set; }

    public Scope WithClusters(Clustering clustering)
    {
        Require.Defined(clustering.Linkage, "linkage");
        Require.That(Clustering is null, $"The model has 'clusters' already.");
        Require.That(
            clustering.Count >= 1 && clustering.Count <= Assets.Count,
            $"The 'count' of clusters must be from 1 to {Assets.Count}, the number of assets, not {clustering.Count}.");
        Group[] clusters = [.. clustering.GroupsOf(Market)];
        string[] taken = [.. clusters.Select(cluster => cluster.Name)
            .Where(name => Assets.Contains(name) || Groups.Exists(group => group.Name == name))];
        Require.That(
            taken.Length == 0, $"'clusters' are named C1, C2, …, but assets or groups have the names {Spelling.List(taken)}. Rename them.");
        return With(scope => (scope.Clustering, scope.Groups) = (clustering, Groups.AddRange(clusters)));
    }

    /// <summary>Whether the name means one of the clusters, whose members must not be carried over to another market.</summary>
    public bool NamesCluster(string name) => FindGroup(name) is { IsCluster: true } && !NamesOne(name, Assets);

    private ImmutableList<Group> WithClustersOf(Market other, ImmutableList<Group> groups)
    {
        if (Clustering is null || other.Covariance == Market.Covariance)
        {
            return groups;
        }

        Dictionary<string, Group> found = Clustering.GroupsOf(other).ToDictionary(cluster => cluster.Name);
        return groups.ConvertAll(group => group.IsCluster ? found[group.Name] : group);
    }
}
