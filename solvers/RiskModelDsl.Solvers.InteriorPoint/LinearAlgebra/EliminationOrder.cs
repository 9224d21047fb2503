using System.Runtime.CompilerServices;
using RiskModelDsl.Numerics;

namespace RiskModelDsl.Solvers.InteriorPoint;

/// <summary>
/// Local nodes go first, those with the fewest neighbours leading. Then come the core, the border's wide nodes, and its sparse rows.
/// </summary>
internal static class EliminationOrder
{
    /// <summary>A variable in more local rows than this would tie them all together, and goes to the border.</summary>
    public const int MostLocalNeighbours = 32;

    /// <summary>The most entries of a helper's row: a weight, a few parts and perhaps a level that many share.</summary>
    public const int ShortRow = 6;

    // A row of the border is sparse if the longest link is this many times as long.
    private const int SparseRatio = 12;

    // A helper stands in its own row and a few long ones. It goes first, so that its row has a pivot that is not mere regularisation.
    private const int MostHelperDegree = 8;

    public static (int[] Nodes, int LocalCount, int DenseWidth) Of(KktMatrix matrix)
    {
        bool[] inBorder = new bool[matrix.Size];
        matrix.Border.ForEach(node => inBorder[node] = true);
        (int[] degree, int[] localDegree) = Degrees(matrix, inBorder);
        int longest = matrix.Links.Select(link => link.Entries.Count).DefaultIfEmpty().Max();
        (List<int> wide, List<int> sparse, List<int> hubs, List<int> locals) = ([], [], [], new(matrix.Size));
        for (int node = matrix.CoreSize; node < matrix.Size; node++)
        {
            List<int> tier = matrix.Hubs.Count > 0 && matrix.Hubs.Contains(node) ? hubs
                : !inBorder[node] && localDegree[node] <= MostLocalNeighbours ? locals
                : node >= matrix.Variables && node < matrix.FirstRankOne && SparseRatio * degree[node] < longest ? sparse
                : wide;
            tier.Add(node);
        }

        int[] nodes = [.. ByDegree(locals, degree), .. hubs, .. Enumerable.Range(0, matrix.CoreSize), .. wide, .. sparse];
        return (nodes, locals.Count + hubs.Count, matrix.CoreSize + wide.Count);
    }

    [MethodImpl(Simd.Hot)]
    private static (int[] All, int[] Local) Degrees(KktMatrix matrix, bool[] inBorder)
    {
        (int[] degree, int[] localDegree) = (new int[matrix.Size], new int[matrix.Size]);
        foreach (Link link in matrix.Links)
        {
            degree[link.Node] += link.Entries.Count;
            int isLocal = inBorder[link.Node] ? 0 : 1;
            foreach (int variable in link.Entries.Indices[matrix.CoreRun(link)..])
            {
                degree[variable]++;
                localDegree[variable] += isLocal;
            }
        }

        // Helpers are numbered after what they stand for, so they end their rows.
        foreach (Link link in matrix.Links)
        {
            if (!inBorder[link.Node] && link.Entries.Count > 2)
            {
                foreach (int variable in link.Entries.Indices[^2..])
                {
                    bool isHelper = localDegree[variable] == 1 && degree[variable] <= MostHelperDegree;
                    degree[variable] = isHelper ? Math.Min(degree[variable], 2) : degree[variable];
                }
            }
        }

        matrix.Unheld.ForEach(variable => degree[variable] = Math.Max(degree[variable], ShortRow + 1));
        return (degree, localDegree);
    }

    // A counting sort, which keeps equals in order.
    private static int[] ByDegree(List<int> nodes, int[] degree)
    {
        int[] starts = new int[(degree.Length == 0 ? 0 : degree.Max()) + 2], sorted = new int[nodes.Count];
        nodes.ForEach(node => starts[degree[node] + 1]++);
        for (int d = 1; d < starts.Length; d++)
        {
            starts[d] += starts[d - 1];
        }

        nodes.ForEach(node => sorted[starts[degree[node]]++] = node);
        return sorted;
    }
}
