using RiskModelDsl.Certificates;
using RiskModelDsl.Programs;

namespace RiskModelDsl.Solvers.BranchAndBound;

/// <summary>
/// One thread's share of a round: a depth-first search below one node. It sees no other thread's findings, so its outcome does not
/// depend on their pace.
/// </summary>
internal sealed class Plunge(SearchContext context, Branching branching, NodeSolver solver, Incumbent incumbent)
{
    private readonly Stack<Node> open = new();
    private readonly Rounding rounding = new(context, solver);

    public Incumbent Incumbent { get; private set; } = incumbent;

    /// <summary>The nodes that it did not get to, the shallowest first.</summary>
    public IEnumerable<Node> Left => open.Reverse();

    /// <summary>What each branch raised the bound by.</summary>
    public List<(Branch Branch, double Rise)> Rises { get; } = [];

    public int Nodes { get; private set; }

    public long Work { get; private set; }

    /// <summary>The relaxation of its first node.</summary>
    public Relaxed? First { get; private set; }

    private bool IsDone => First is { IsUnbounded: true } || Incumbent.Value <= context.Target;

    public void Run(Node node, int mostNodes, long mostWork)
    {
        long before = solver.Work;
        open.Push(node);
        while (open.Count > 0 && Nodes < mostNodes && Work < mostWork && context.HasTime() && !IsDone)
        {
            Visit(open.Pop());
            Work = solver.Work - before;
        }
    }

    private void Visit(Node node)
    {
        BoundProof proof = context.Proof;
        if (node.Bound >= Incumbent.Cutoff)
        {
            proof.Close(node.Region);
            return;
        }

        Nodes++;
        Restriction restriction = node.Region.Of(context.Form);
        if (Propagation.Apply(context, node.Region, ref restriction) is not { } region)
        {
            return;
        }

        Relaxed relaxed = solver.Solve(restriction, node.Parent, Incumbent.Cutoff);
        First ??= relaxed;
        Region? rest = proof.Tighten(region, relaxed.Witness, Incumbent.Cutoff);
        double bound = rest is null ? Incumbent.Cutoff : proof.BoundOf(rest);
        if (node.Origin is { Distance: > 0 } branch && double.IsFinite(bound - node.Bound))
        {
            Rises.Add((branch, bound - node.Bound));
        }

        if (rest is not null && !relaxed.Witness.IsOfInfeasibility
            && rounding.Improve(restriction, relaxed, Incumbent, isBold: ReferenceEquals(relaxed, First)) is { } better)
        {
            Incumbent = Incumbent.Or(better);
            rest = proof.Tighten(rest, relaxed.Witness, Incumbent.Cutoff);
        }

        if (rest is not null)
        {
            Divide(new Node(rest, bound, relaxed), rest == region ? restriction : rest.Of(context.Form), isTrimmed: rest != region);
        }
    }

    private void Divide(Node node, Restriction restriction, bool isTrimmed)
    {
        Split? found = branching.OnFraction(restriction, node.Parent.Point);
        if ((found is null && isTrimmed) || IsDone || !context.HasTime())
        {
            open.Push(node);
        }
        else if ((found ?? branching.Anywhere(restriction, node.Parent.Point)) is { } split)
        {
            (Region below, Region above) = context.Proof.Split(node.Region, split.Down.Variable, split.Most);
            (Node down, Node up) = (node with { Region = below, Origin = split.Down }, node with { Region = above, Origin = split.Up });
            open.Push(split.IsUpFirst ? down : up);
            open.Push(split.IsUpFirst ? up : down);
        }
        else
        {
            Settle(node, restriction);
        }
    }

    // Nothing is left to choose. If the bound still falls short, the proof keeps it, and the gap stays open.
    private void Settle(Node node, Restriction restriction)
    {
        Relaxed last = node.Parent.WarmStart is null ? node.Parent : solver.SolveAfresh(restriction);
        Incumbent = Incumbent.Or(context.IncumbentOf(last));
        if (context.Proof.Tighten(node.Region, last.Witness, Incumbent.Cutoff) is { } rest)
        {
            context.Proof.Close(rest);
        }
    }
}
