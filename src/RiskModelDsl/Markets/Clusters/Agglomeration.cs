using RiskModelDsl.Numerics;

namespace RiskModelDsl.Markets;

/// <summary>Two clusters that are joined, each known by one of its members.</summary>
internal readonly record struct Join(int First, int Second, double Distance);

/// <summary>
/// Agglomerative clustering in O(n²) time (Müllner, 2011). Among equal distances the lowest index wins, which gives SciPy's trees.
/// </summary>
internal static class Agglomeration
{
    /// <summary>The n − 1 joins, nearest first.</summary>
    /// <param name="distances">Both triangles. They are overwritten.</param>
    /// <param name="linkage">The distance between clusters.</param>
    public static Join[] Of(Matrix distances, Linkage linkage) =>
        [.. (linkage == Linkage.Single ? SpanningTree(distances) : NeighbourChain(distances, linkage)).OrderBy(join => join.Distance)];

    // Prim's method. A join names the newest member of the tree, which is in the right cluster once the joins are sorted.
    private static List<Join> SpanningTree(Matrix distances)
    {
        List<int> outside = [.. Enumerable.Range(1, distances.Rows - 1)];
        double[] reach = Vectors.Filled(distances.Rows, double.PositiveInfinity);
        List<Join> joins = [];
        for (int newest = 0; outside.Count > 0;)
        {
            Vectors.AtMost(distances.Row(newest), reach, reach);
            int next = Nearest(reach, outside, newest, -1);
            joins.Add(new(newest, next, reach[next]));
            outside.Remove(newest = next);
        }

        return joins;
    }

    // A chain of nearest neighbours ends in a mutual pair. Joining it brings nothing nearer, so the rest of the chain stays valid.
    private static List<Join> NeighbourChain(Matrix distances, Linkage linkage)
    {
        List<int> alive = [.. Enumerable.Range(0, distances.Rows)], chain = [];
        int[] sizes = [.. Enumerable.Repeat(1, distances.Rows)];
        List<Join> joins = [];
        while (alive.Count > 1)
        {
            if (chain.Count == 0)
            {
                chain.Add(alive[0]);
            }

            (int last, int before) = (chain[^1], chain.Count > 1 ? chain[^2] : -1);
            int next = Nearest(distances.Row(last), alive, last, before);
            if (next != before)
            {
                chain.Add(next);
                continue;
            }

            chain.RemoveRange(chain.Count - 2, 2);
            var join = new Join(Math.Min(last, next), Math.Max(last, next), distances[last, next]);
            joins.Add(join);
            alive.Remove(join.First);
            Update(distances, alive, sizes, join, linkage);
        }

        return joins;
    }

    /// <summary>The nearest candidate other than the own. A tie goes to the favoured one, if that is not −1.</summary>
    private static int Nearest(ReadOnlySpan<double> distances, List<int> candidates, int own, int favoured)
    {
        LongWork.ThrowIfStopped();
        (int nearest, double least) = (favoured, favoured < 0 ? double.PositiveInfinity : distances[favoured]);
        foreach (int candidate in candidates)
        {
            if (distances[candidate] < least && candidate != own)
            {
                (nearest, least) = (candidate, distances[candidate]);
            }
        }

        return nearest;
    }

    // The formulas of Lance and Williams. The joined cluster takes the place of its second part.
    private static void Update(Matrix distances, List<int> alive, int[] sizes, Join join, Linkage linkage)
    {
        (int first, int second, double between) = join;
        (double p, double q) = (sizes[first], sizes[second]);
        foreach (int other in alive)
        {
            (double a, double b, double r) = (distances[first, other], distances[second, other], sizes[other]);
            double share = 1 / (p + q + r);
            distances[other, second] = distances[second, other] = linkage switch
            {
                Linkage.Average => ((p * a) + (q * b)) / (p + q),
                Linkage.Complete => Math.Max(a, b),
                _ => Math.Sqrt(Math.Max(((r + p) * share * a * a) + ((r + q) * share * b * b) - (r * share * between * between), 0)),
            };
        }

        sizes[second] += sizes[first];
    }
}
