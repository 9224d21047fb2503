using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using RiskModelDsl.Numerics;

namespace RiskModelDsl.Solvers.InteriorPoint;

/// <summary>
/// The pattern of the factor, found once. The core and the border's long links are the wide nodes: a local node that meets many of them
/// keeps them in a dense row. Its other neighbours, the border's sparse rows among them, are in the pattern.
/// </summary>
internal sealed class KktLayout
{
    private readonly KktMatrix matrix;

    public KktLayout(KktMatrix matrix)
    {
        this.matrix = matrix;
        (Nodes, LocalCount, DenseWidth) = EliminationOrder.Of(matrix);
        Position = new int[matrix.Size];
        for (int p = 0; p < Nodes.Length; p++)
        {
            Position[Nodes[p]] = p;
        }

        DenseRow = new int[LocalCount];
        PatternStart = new int[LocalCount + 1];
        Pattern = Analyze();
    }

    /// <summary>The node at each position of the order.</summary>
    public int[] Nodes { get; }

    public int[] Position { get; }

    public int LocalCount { get; }

    public int RetainedCount => matrix.Size - LocalCount;

    /// <summary>The number of wide nodes, which lead the retained ones.</summary>
    public int DenseWidth { get; }

    /// <summary>For each local position, its dense row, or −1.</summary>
    public int[] DenseRow { get; }

    public int DenseRowCount { get; private set; }

    /// <summary>Whether the elimination adds one dense row to another.</summary>
    public bool HasDenseChains { get; private set; }

    public int[] PatternStart { get; }

    /// <summary>For each local position in turn, the later positions in its column of the factor, ascending.</summary>
    public int[] Pattern { get; }

    public bool IsWide(int position) => (uint)(position - LocalCount) < (uint)DenseWidth;

    // A column's pattern is its own neighbours and what its children in the elimination tree leave to it.
    [MethodImpl(Simd.Hot)]
    private int[] Analyze()
    {
        bool[] isDense = DenseAtFirst();
        Bags pending = OwnNeighbours(isDense);
        List<int> pattern = new(2 * LocalCount);
        int[] seenBy = new int[matrix.Size];
        for (int p = 0; p < LocalCount; p++)
        {
            int start = pattern.Count;
            pending.AppendDistinct(p, pattern, seenBy);
            Span<int> column = CollectionsMarshal.AsSpan(pattern)[start..];
            column.Sort();
            (int local, int wide) = (0, 0);
            foreach (int position in column)
            {
                (local, wide) = (local + (position < LocalCount ? 1 : 0), wide + (IsWide(position) ? 1 : 0));
            }

            isDense[p] |= IsMany(wide);
            DenseRow[p] = isDense[p] ? DenseRowCount++ : -1;
            pattern.RemoveRange(start + local, isDense[p] ? wide : 0);
            PatternStart[p + 1] = pattern.Count;
            if (local > 0)
            {
                isDense[pattern[start]] |= isDense[p];
                HasDenseChains |= isDense[p];
                for (int e = start + 1; e < pattern.Count; e++)
                {
                    pending.Add(pattern[start], pattern[e]);
                }
            }
        }

        return [.. pattern];
    }

    private bool IsMany(int wideNeighbours) => wideNeighbours > 3 && 8 * wideNeighbours >= DenseWidth;

    [MethodImpl(Simd.Hot)]
    private bool[] DenseAtFirst()
    {
        (int[] wide, int[] position) = (new int[matrix.Size], Position);
        foreach (Link link in matrix.Links)
        {
            (int own, int run) = (position[link.Node], matrix.CoreRun(link));
            wide[own] += run;
            foreach (int variable in link.Entries.Indices[run..])
            {
                int other = position[variable];
                wide[Math.Min(own, other)] += IsWide(Math.Max(own, other)) ? 1 : 0;
            }
        }

        return Array.ConvertAll(wide, IsMany);
    }

    [MethodImpl(Simd.Hot)]
    private Bags OwnNeighbours(bool[] isDense)
    {
        (var neighbours, int[] position) = (new Bags(LocalCount), Position);
        foreach (Link link in matrix.Links)
        {
            int own = position[link.Node];
            foreach (int variable in link.Entries.Indices[(own >= LocalCount || isDense[own] ? matrix.CoreRun(link) : 0)..])
            {
                (int first, int last) = (Math.Min(own, position[variable]), Math.Max(own, position[variable]));
                if (first < LocalCount && !(isDense[first] && IsWide(last)))
                {
                    neighbours.Add(first, last);
                }
            }
        }

        return neighbours;
    }

    /// <summary>Many short lists, linked through one array. Link 0 ends a list.</summary>
    private sealed class Bags(int count)
    {
        private readonly int[] heads = new int[count];
        private readonly List<(int Item, int Next)> cells = new(3 * count) { default };

        public void Add(int bag, int item)
        {
            cells.Add((item, heads[bag]));
            heads[bag] = cells.Count - 1;
        }

        public void AppendDistinct(int bag, List<int> target, int[] seenBy)
        {
            for (int cell = heads[bag]; cell != 0; cell = cells[cell].Next)
            {
                if (seenBy[cells[cell].Item] != bag + 1)
                {
                    seenBy[cells[cell].Item] = bag + 1;
                    target.Add(cells[cell].Item);
                }
            }
        }
    }
}
