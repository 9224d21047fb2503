using RiskModelDsl.Certificates;
using RiskModelDsl.Programs;

namespace RiskModelDsl.Solvers.BranchAndBound;

/// <summary>
/// Solves a program with one quadratic cap as a sequence of quadratic programs, for which nodes are cheap and bounds are tight. Each
/// seeks the least risk among the points that would beat the incumbent. One within the cap is a better incumbent; if there is none,
/// the incumbent is optimal.
/// </summary>
internal sealed class CapSearch(SearchContext context, QuadraticCap cap)
{
    private readonly NodeSolver solver = new(context, null);
    private Incumbent incumbent = Incumbent.None;
    private int nodes;

    private int? NodesLeft => context.Settings.MaxIterations - nodes;

    public Solution Run()
    {
        BoundProof proof = context.Proof;
        Restriction whole = proof.Root.Of(context.Form);
        double[]? start = context.Settings.Start;
        if (whole.IsEmpty || !context.HasTime())
        {
            return Directly(proof.Root);
        }

        Relaxed relaxed = solver.SolveAfresh(whole);
        if (relaxed.IsUnbounded || proof.Tighten(proof.Root, relaxed.Witness, double.PositiveInfinity) is not { } root)
        {
            return Report(relaxed.IsUnbounded ? StopReason.Unbounded : StopReason.Infeasible);
        }

        _ = start is not null && TryAdopt(whole, start);
        while (proof.Bound < incumbent.Cutoff)
        {
            if (NodesLeft <= 0 || !context.HasTime())
            {
                return Report(NodesLeft <= 0 ? StopReason.IterationLimit : StopReason.TimeLimit);
            }

            Solution least = LeastRisk(incumbent.Best?.Point ?? start);
            if (!(least.HasPoint && TryAdopt(whole, least.Point)) && !least.HitLimit && proof.Bound < incumbent.Cutoff)
            {
                return Directly(root);
            }
        }

        return Report(incumbent.Best is null ? StopReason.Infeasible : StopReason.Converged);
    }

    private Solution LeastRisk(double[]? start)
    {
        Action<Solution>? show = context.Settings.OnProgress;
        var settings = new SolveSettings
        {
            MaxIterations = NodesLeft,
            TimeLimit = context.TimeLeft,
            Start = start,
            OnProgress = show is null ? null : inner => show(Report(StopReason.Stalled) with { Iterations = nodes + inner.Iterations }),
        };
        var inner = new SearchContext(context.Proof.Beyond(incumbent.Cutoff), settings, context.Cancellation) { Target = cap.Cap };
        Solution least = new TreeSearch(inner).Run();
        nodes += least.Iterations;
        return least;
    }

    private bool TryAdopt(Restriction whole, double[] point)
    {
        Incumbent? better = new Rounding(context, solver).Improve(whole, Relaxed.At(point), incumbent, isBold: true);
        bool beatsCutoff = better is not null && better.Cutoff < incumbent.Cutoff;
        incumbent = better ?? incumbent;
        return beatsCutoff;
    }

    // Where the risk meets its cap only to within rounding, the program is searched as it stands.
    private Solution Directly(Region root) => new TreeSearch(context).Run(root, incumbent, nodes);

    private Solution Report(StopReason reason) => context.Report(reason, incumbent, nodes);
}
