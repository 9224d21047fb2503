using RiskModelDsl.Numerics;

namespace RiskModelDsl.Markets;

/// <summary>A run of a tree's leaves that is split in two.</summary>
/// <param name="Start">The place of its first leaf.</param>
/// <param name="Middle">That of the first leaf of its second part.</param>
/// <param name="End">That after its last leaf.</param>
/// <param name="Distance">The distance between its parts.</param>
internal readonly record struct Fork(int Start, int Middle, int End, double Distance);

/// <summary>The tree of a market's assets by their correlations.</summary>
/// <param name="Leaves">The assets from left to right. Of two branches, the one that was formed first is on the left.</param>
/// <param name="Forks">The branchings, from the furthest apart to the nearest, so that each comes before those within it.</param>
internal sealed record Dendrogram(int[] Leaves, Fork[] Forks)
{
    public const int MostAssets = 10_000;

    // Correlations that were given as equal come back from the covariance with round-off, which must not break their tie.
    private const double CorrelationGrid = 1e12;

    /// <param name="market">The market.</param>
    /// <param name="linkage">The distance between clusters.</param>
    /// <param name="isOrderFree">Whether ties go by volatility and then by name, and not by the order of the assets.</param>
    public static Dendrogram Of(Market market, Linkage linkage, bool isOrderFree)
    {
        using LongWork? step = LongWork.Step("clustering");
        int[] order = Vectors.Range(market.Assets.Count);
        order = isOrderFree ? [.. order.OrderBy(i => market.Volatilities[i]).ThenBy(i => market.Assets[i], StringComparer.Ordinal)] : order;
        Dendrogram tree = Of(Agglomeration.Of(Distances(market, order), linkage));
        return tree with { Leaves = Array.ConvertAll(tree.Leaves, leaf => order[leaf]) };
    }

    /// <summary>Σ among these assets, in this order. Only the lower triangle is filled.</summary>
    public static Matrix Covariances(Market market, int[] order)
    {
        if (order.Length > MostAssets)
        {
            throw new ModelException($"Clustering compares every pair of assets, so it takes at most {MostAssets}, not {order.Length}.");
        }

        var lower = new Matrix(order.Length, order.Length);
        (Submatrix.IsWhole(order, order.Length) ? market.Covariance : market.Covariance.Select(order)).AddTo(lower, 0, 1);
        return lower;
    }

    /// <summary>The same leaves, with each run split after its first ⌊n/2⌋.</summary>
    public Dendrogram InHalves()
    {
        List<Fork> forks = [];
        void Add(int start, int end) => forks.AddRange(end - start > 1 ? [new Fork(start, (start + end) / 2, end, double.NaN)] : []);
        Add(0, Leaves.Length);
        for (int k = 0; k < forks.Count; k++)
        {
            Add(forks[k].Start, forks[k].Middle);
            Add(forks[k].Middle, forks[k].End);
        }

        return this with { Forks = [.. forks] };
    }

    /// <summary>The runs of leaves that are left when the widest forks are cut, from left to right; at most one for each leaf.</summary>
    public Range[] Cut(int count)
    {
        int[] edges = [0, .. Forks.Take(count - 1).Select(fork => fork.Middle).Order(), Leaves.Length];
        return [.. edges.Zip(edges[1..], (start, end) => start..end)];
    }

    // An asset with no risk has no correlations, and counts as uncorrelated.
    private static Matrix Distances(Market market, int[] order)
    {
        Matrix distances = Covariances(market, order);
        double[] inverses = Array.ConvertAll(order, i => market.Volatilities[i] > 0 ? 1 / market.Volatilities[i] : 0);
        for (int i = 0; i < order.Length; i++)
        {
            LongWork.ThrowIfStopped();
            for (int j = 0; j < i; j++)
            {
                double correlation = Math.Round(distances[i, j] * inverses[i] * inverses[j] * CorrelationGrid) / CorrelationGrid;
                distances[j, i] = distances[i, j] = Math.Sqrt((1 - Math.Clamp(correlation, -1, 1)) / 2);
            }

            distances[i, i] = 0;
        }

        return distances;
    }

    // Nodes 0 to n − 1 are the leaves, and node n + k is made by join k.
    private static Dendrogram Of(Join[] joins)
    {
        int n = joins.Length + 1;
        int[] parents = Vectors.Range(n + joins.Length), sizes = [.. Enumerable.Repeat(1, parents.Length)];
        int Root(int node)
        {
            while (parents[node] != node)
            {
                node = parents[node] = parents[parents[node]];
            }

            return node;
        }

        var children = new (int Left, int Right)[joins.Length];
        for (int k = 0; k < joins.Length; k++)
        {
            (int first, int second) = (Root(joins[k].First), Root(joins[k].Second));
            children[k] = (Math.Min(first, second), Math.Max(first, second));
            parents[first] = parents[second] = n + k;
            sizes[n + k] = sizes[first] + sizes[second];
        }

        int[] starts = new int[parents.Length];
        List<Fork> forks = [];
        for (int k = joins.Length - 1; k >= 0; k--)
        {
            ((int left, int right), int start) = (children[k], starts[n + k]);
            (starts[left], starts[right]) = (start, start + sizes[left]);
            forks.Add(new(start, starts[right], start + sizes[n + k], joins[k].Distance));
        }

        return new([.. Enumerable.Range(0, n).OrderBy(leaf => starts[leaf])], [.. forks]);
    }
}
