using System.Runtime.InteropServices;

namespace RiskModelDsl.Solvers.InteriorPoint;

/// <summary>
/// The order of elimination and the pattern of the factor, found once. Local nodes go first, those with the fewest neighbours leading;
/// the core and then the border are retained for dense algebra. A local node that meets many retained ones keeps them in a dense row.
/// </summary>
internal sealed class KktLayout
{
    private const int MostLocalNeighbours = 32;
    private readonly KktMatrix matrix;

    public KktLayout(KktMatrix matrix)
    {
        this.matrix = matrix;
        (Nodes, LocalCount) = Order();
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

    /// <summary>For each local position, its dense row, or −1.</summary>
    public int[] DenseRow { get; }

    public int DenseRowCount { get; private set; }

    public int[] PatternStart { get; }

    /// <summary>For each local position in turn, the later positions in its column of the factor, ascending.</summary>
    public int[] Pattern { get; }

    /// <summary>How many of a link's leading entries are a run inside the core.</summary>
    public int CoreRun(Link link) => link.Run == 0 ? 0 : Math.Clamp(matrix.CoreSize - link.Entries.Indices[0], 0, link.Run);

    private (int[] Nodes, int LocalCount) Order()
    {
        bool[] inBorder = new bool[matrix.Size];
        matrix.Border.ForEach(node => inBorder[node] = true);
        int[] degree = new int[matrix.Size];
        int[] localDegree = new int[matrix.Size];
        foreach (Link link in matrix.Links)
        {
            degree[link.Node] += link.Entries.Count;
            int isLocal = inBorder[link.Node] ? 0 : 1;
            foreach (int variable in link.Entries.Indices[CoreRun(link)..])
            {
                degree[variable]++;
                localDegree[variable] += isLocal;
            }
        }

        List<int> border = [];
        List<long> locals = new(matrix.Size);
        for (int node = matrix.CoreSize; node < matrix.Size; node++)
        {
            if (matrix.Hubs.Count > 0 && matrix.Hubs.Contains(node))
            {
                locals.Add(((long)int.MaxValue << 32) + node);
            }
            else if (inBorder[node] || localDegree[node] > MostLocalNeighbours)
            {
                border.Add(node);
            }
            else
            {
                locals.Add(((long)degree[node] << 32) + node);
            }
        }

        locals.Sort();
        return ([.. locals.ConvertAll(key => (int)key), .. Enumerable.Range(0, matrix.CoreSize), .. border], locals.Count);
    }

    // A column's pattern is its own neighbours and what its children in the elimination tree leave to it.
    private int[] Analyze()
    {
        bool[] isDense = DenseAtFirst();
        Bags pending = OwnNeighbours(isDense);
        List<int> pattern = [];
        int[] seenBy = new int[matrix.Size];
        for (int p = 0; p < LocalCount; p++)
        {
            int start = pattern.Count;
            pending.AppendDistinct(p, pattern, seenBy);
            CollectionsMarshal.AsSpan(pattern)[start..].Sort();
            int retained = 0;
            while (retained < pattern.Count - start && pattern[^(retained + 1)] >= LocalCount)
            {
                retained++;
            }

            isDense[p] |= IsMany(retained);
            DenseRow[p] = isDense[p] ? DenseRowCount++ : -1;
            CollectionsMarshal.SetCount(pattern, pattern.Count - (isDense[p] ? retained : 0));
            PatternStart[p + 1] = pattern.Count;
            if (start < pattern.Count && pattern[start] is var parent && parent < LocalCount)
            {
                isDense[parent] |= isDense[p];
                for (int e = start + 1; e < pattern.Count; e++)
                {
                    pending.Add(parent, pattern[e]);
                }
            }
        }

        return [.. pattern];
    }

    private bool IsMany(int retainedNeighbours) => retainedNeighbours > 3 && 8 * retainedNeighbours >= RetainedCount;

    private bool[] DenseAtFirst()
    {
        int[] retained = new int[matrix.Size];
        foreach (Link link in matrix.Links)
        {
            int own = Position[link.Node];
            retained[own] += CoreRun(link);
            foreach (int variable in link.Entries.Indices[CoreRun(link)..])
            {
                int other = Position[variable];
                retained[Math.Min(own, other)] += Math.Max(own, other) >= LocalCount ? 1 : 0;
            }
        }

        return Array.ConvertAll(retained, IsMany);
    }

    private Bags OwnNeighbours(bool[] isDense)
    {
        var neighbours = new Bags(LocalCount);
        foreach (Link link in matrix.Links)
        {
            int own = Position[link.Node];
            foreach (int variable in link.Entries.Indices[(own >= LocalCount || isDense[own] ? CoreRun(link) : 0)..])
            {
                (int first, int last) = (Math.Min(own, Position[variable]), Math.Max(own, Position[variable]));
                if (first < LocalCount && !(isDense[first] && last >= LocalCount))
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
        private readonly List<(int Item, int Next)> cells = [default];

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
