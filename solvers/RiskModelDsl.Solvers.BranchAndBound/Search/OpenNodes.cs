using RiskModelDsl.Certificates;

namespace RiskModelDsl.Solvers.BranchAndBound;

/// <summary>A region that is still to be searched.</summary>
/// <param name="Region">Its place in the proof.</param>
/// <param name="Bound">What has been checked for it.</param>
/// <param name="Parent">The solve to start from.</param>
/// <param name="Origin">The branch that made it, if one did.</param>
internal sealed record Node(Region Region, double Bound, Relaxed Parent, Branch? Origin = null);

/// <summary>
/// The open nodes, least bound first. Past a limit, new ones are taken last in, first out, which finishes their subtrees, so memory
/// then grows only with the depth of the tree.
/// </summary>
internal sealed class OpenNodes(int variableCount)
{
    private const long MostBytes = 200_000_000;

    // A parent's point, multipliers and working set, which two nodes may share.
    private const int BytesPerVariable = 40;
    private const int BytesPerNode = 600;

    private readonly long limit = MostBytes / (BytesPerNode + (BytesPerVariable * (long)variableCount));
    private readonly PriorityQueue<Node, (double Bound, long Age)> queue = new();
    private readonly Stack<Node> overflow = new();
    private long added;

    public int Count => queue.Count + overflow.Count;

    public void Add(Node node)
    {
        if (queue.Count < limit)
        {
            queue.Enqueue(node, (node.Bound, -added++));
        }
        else
        {
            overflow.Push(node);
        }
    }

    public Node Take() => overflow.Count > 0 ? overflow.Pop() : queue.Dequeue();
}
