using RiskModelDsl.Programs;

namespace RiskModelDsl.Solvers.BranchAndBound;

/// <summary>Solves relaxations for one thread: by the active-set method where that applies, else by the interior-point method.</summary>
internal sealed class NodeSolver(SearchContext context, QuadraticModel? model)
{
    private readonly ActiveSetMethod? activeSet = model is null ? null : new ActiveSetMethod(model, context);
    private readonly InteriorRelaxation interior = new(context);

    public QuadraticModel? Model => model;

    /// <summary>A count of operations, in units of about a nanosecond. Work is shared out by it, never by the clock.</summary>
    public long Work => (activeSet?.Work ?? 0) + interior.Work;

    /// <param name="restriction">The node, which is not empty.</param>
    /// <param name="from">A nearby solve.</param>
    /// <param name="cutoff">The solve may end as soon as its bound is this high.</param>
    public Relaxed Solve(Restriction restriction, Relaxed from, double cutoff) =>
        activeSet?.Solve(restriction, from, cutoff) ?? interior.Solve(restriction);

    /// <summary>For a node whose active-set solution did not convince the proof.</summary>
    public Relaxed SolveAfresh(Restriction restriction) => interior.Solve(restriction);
}
