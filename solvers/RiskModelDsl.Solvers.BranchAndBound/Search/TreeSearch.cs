using System.Runtime.ExceptionServices;
using RiskModelDsl.Certificates;
using RiskModelDsl.Numerics;
using RiskModelDsl.Programs;

namespace RiskModelDsl.Solvers.BranchAndBound;

/// <summary>
/// Branch and bound in rounds. Each round plunges below the nodes of least bound, and merges the findings in a fixed order. Its size
/// is counted in work, so the tree is the same on any number of threads.
/// </summary>
internal sealed class TreeSearch(SearchContext context)
{
    private const int Lanes = 8;

    // Early plunges are short, so that pseudocosts and incumbents spread; later ones are long enough to be worth a thread.
    private const long LeastPlunge = 200_000;
    private const long LongestPlunge = 4_000_000;

    // Local search gets this share of the tree's work, or as much as the tree while the gap is so wide that no proof is in sight.
    private const double SwapShare = 0.05;
    private const double WideGap = 0.25;

    // Before the root it gets this many times the work of its first descent.
    private const int FirstDescents = 10;

    // The diagonal is sought once the tree has cost this share of what finding it will.
    private const double WorkBeforeDiagonal = 0.1;
    private const double LeastImportance = 0.1;

    private readonly OpenNodes open = new(context.Program.VariableCount);
    private readonly Branching branching = new(context.Form);
    private readonly NodeSolver?[] solvers = new NodeSolver?[Lanes + 1];
    private readonly List<double> trace = [];
    private QuadraticModel? model = QuadraticModel.Of(context.Form, context.Convexity);
    private SwapSearch? swaps;
    private Incumbent incumbent = Incumbent.None;
    private Relaxed? root;
    private bool hasDiagonal;
    private int nodes;
    private long work;

    private int NodesLeft => (context.Settings.MaxIterations ?? int.MaxValue) - nodes;

    private bool IsOver => open.Count == 0 || incumbent.Value <= context.Target || root is { IsUnbounded: true };

    public Solution Run() => Run(context.Proof.Root, Incumbent.None, 0);

    /// <param name="region">What is left to search.</param>
    /// <param name="known">The best point so far.</param>
    /// <param name="spent">The nodes so far.</param>
    public Solution Run(Region region, Incumbent known, int spent)
    {
        (incumbent, nodes) = (known, spent);
        Relaxed start = Relaxed.At(context.Settings.Start ?? model?.Origin ?? new double[context.Program.VariableCount]);
        swaps = model is not null && SwapSearch.Suits(model) ? new SwapSearch(context, new NodeSolver(context, model)) : null;
        if (context.Settings.Start is not null && region.Of(context.Form) is { IsEmpty: false } whole && context.HasTime())
        {
            incumbent = new Rounding(context, Solver(0)).Improve(whole, start, incumbent, isBold: true) ?? incumbent;
            ImproveStart();
        }

        open.Add(new Node(region, double.NegativeInfinity, incumbent.Best ?? start));
        while (!IsOver && NodesLeft > 0 && context.HasTime())
        {
            Strengthen();
            Round();
            Show();
            if (context.Settings.Trace && (incumbent.Value - context.Proof.Bound) is var gap && double.IsFinite(gap))
            {
                trace.Add(Math.Max(gap, 0) / context.SizeOf(incumbent.Value));
            }
        }

        StopReason reason =
            context.Proof.Bound >= incumbent.Cutoff ? (incumbent.Best is null ? StopReason.Infeasible : StopReason.Converged)
            : root is { IsUnbounded: true } ? StopReason.Unbounded
            : IsOver ? StopReason.Stalled
            : NodesLeft > 0 ? StopReason.TimeLimit
            : StopReason.IterationLimit;
        return context.Report(reason, incumbent, nodes) with { Trace = trace };
    }

    // Where many names matter the root alone can take a second, so the start is improved, and shown, before it.
    private void ImproveStart()
    {
        incumbent = swaps?.Improve(incumbent, 0) ?? incumbent;
        for (long descent = swaps?.Work ?? 0, spell = 2; spell <= FirstDescents && !(incumbent.Value <= context.Target); spell++)
        {
            Show();
            incumbent = swaps?.Improve(incumbent, spell * descent) ?? incumbent;
        }
    }

    private void Show() => context.Settings.OnProgress?.Invoke(context.Report(StopReason.Stalled, incumbent, nodes));

    private void Round()
    {
        var taken = new List<Node>();
        while (open.Count > 0 && taken.Count < Math.Min(Lanes, NodesLeft))
        {
            Node node = open.Take();
            if (node.Bound >= incumbent.Cutoff)
            {
                context.Proof.Close(node.Region);
            }
            else
            {
                taken.Add(node);
            }
        }

        long length = Math.Clamp(work / (2 * Lanes), LeastPlunge, LongestPlunge);
        int each = NodesLeft / Math.Max(taken.Count, 1);
        Plunge[] plunges = [.. taken.Select((_, lane) => new Plunge(context, branching, Solver(lane), incumbent))];
        bool isWide = taken.Count > 0 && incumbent.Value - taken[0].Bound > WideGap * context.SizeOf(incumbent.Value);
        Incumbent swapped = incumbent;
        InParallel(
        [
            () => swapped = swaps?.Improve(incumbent, (long)((isWide ? 1 : SwapShare) * work)) ?? incumbent,
            .. plunges.Select<Plunge, Action>((plunge, lane) => () => plunge.Run(taken[lane], each, length)),
        ]);

        incumbent = incumbent.Or(swapped);
        foreach (Plunge plunge in plunges)
        {
            (incumbent, root) = (incumbent.Or(plunge.Incumbent), root ?? plunge.First);
            (nodes, work) = (nodes + plunge.Nodes, work + plunge.Work);
            plunge.Rises.ForEach(pair => branching.Record(pair.Branch, pair.Rise));
            foreach (Node node in plunge.Left)
            {
                open.Add(node);
            }
        }
    }

    private void InParallel(Action[] tasks)
    {
        // A user's function need not be safe to call from two threads.
        if (Workers.Limit == 1 || work < LongestPlunge || tasks.Length <= 2
            || context.Program.Terms.Any(term => term.Function.GetType().Assembly != typeof(Quadratic).Assembly))
        {
            Array.ForEach(tasks, task => task());
            return;
        }

        try
        {
            Parallel.Invoke(new ParallelOptions { MaxDegreeOfParallelism = Workers.Limit }, tasks);
        }
        catch (AggregateException errors)
        {
            ExceptionDispatchInfo.Throw(errors.InnerExceptions[0]);
        }
    }

    // A dense Σ has no diagonal part to read off, and finding one is worth its cost only in a tree that does not end at once.
    private void Strengthen()
    {
        static bool IsDense(Term term) => term.Function is Quadratic { Operator: not FactorOperator { HasSpecific: true } };
        Term[] dense = hasDiagonal || root is null || model is null ? [] : [.. context.Program.Objective.Terms.Where(IsDense)];
        if (dense.Length == 0 || work < WorkBeforeDiagonal * dense.Sum(term => DiagonalPart.WorkFor(term.Dimension)))
        {
            return;
        }

        hasDiagonal = true;
        context.Convexity = StrongConvexity.Of(context.Program, (term, matrix) =>
            dense.Contains(term) ? DiagonalPart.Of(matrix, Importance(term), context.HasTime) : [.. ((FactorOperator)matrix).Specific]);
        model = QuadraticModel.Of(context.Form, context.Convexity);
        Array.Clear(solvers);
    }

    // How far the root's relaxation takes each variable from where its switches would put it.
    private double[] Importance(Term term)
    {
        double[] sizes = [.. Enumerable.Range(term.Start, term.Dimension).Select(i =>
            context.Form.Disjunctions[context.Form.Owner[i]] switch
            {
                { IsInteger: true } => 1,
                { Switches.Length: > 0, Pieces: [var off, ..] } =>
                    Math.Abs(root!.Point[i] - Math.Clamp(root.Point[i], off.Lower, off.Upper)),
                _ => 0,
            })];
        double least = Math.Max(LeastImportance * sizes.Max(), 1e-12);
        return Array.ConvertAll(sizes, size => size + least);
    }

    private NodeSolver Solver(int lane) => solvers[lane] ??= new NodeSolver(context, model);
}
