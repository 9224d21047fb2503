using RiskModelDsl.Certificates;
using RiskModelDsl.Numerics;
using RiskModelDsl.Programs;

namespace RiskModelDsl.Solvers.BranchAndBound;

/// <summary>A feasible point, and the value that a node must be able to beat.</summary>
internal sealed record Incumbent(Relaxed? Best, double Cutoff)
{
    public static Incumbent None { get; } = new(null, double.PositiveInfinity);

    public double Value => Best?.Value ?? double.PositiveInfinity;

    /// <summary>The earlier one wins a tie.</summary>
    public Incumbent Or(Incumbent other) => other.Value < Value ? other with { Cutoff = Math.Min(Cutoff, other.Cutoff) } : this;
}

/// <summary>What all the threads of one search share. It changes only between rounds.</summary>
internal sealed class SearchContext
{
    // The gap that counts as closed is this share of the tolerance, and no tolerance is taken to be below the least.
    private const double ShareOfTolerance = 0.3;
    private const double LeastTolerance = 1e-6;

    private readonly IterationGuard guard;
    private readonly double leastSize;

    public SearchContext(BoundProof proof, SolveSettings settings, CancellationToken cancellation)
    {
        (Proof, Form, Settings, Cancellation) = (proof, proof.Form, settings, cancellation);
        guard = new IterationGuard(settings, int.MaxValue, cancellation);
        leastSize = 1e-4 * (Program.Objective.SlopeSize() is > 0 and var slope ? slope : 1);
        Convexity = StrongConvexity.Of(Program, (_, matrix) => matrix is FactorOperator factors ? [.. factors.Specific] : []);
        IntegerRows = [.. Form.CouplingRows.Where(r =>
            Program.Rows[r].Body.IsLinear && Array.TrueForAll(Program.Rows[r].Body.Linear.Indices.ToArray(), i => Form.IsInteger[i]))];
    }

    public BoundProof Proof { get; }

    public DisjunctiveForm Form { get; }

    public ConvexProgram Program => Form.Program;

    public SolveSettings Settings { get; }

    public CancellationToken Cancellation { get; }

    public StrongConvexity Convexity { get; set; }

    /// <summary>The coupling rows that read only integers, such as a count of names.</summary>
    public int[] IntegerRows { get; }

    /// <summary>If set, the search only decides whether the objective can be this low, and ends at the first point that is.</summary>
    public double? Target { get; init; }

    public TimeSpan? TimeLeft => guard.TimeLeft;

    /// <summary>Throws if cancelled.</summary>
    public bool HasTime() => guard.HasTime();

    /// <summary>What a difference in the objective is measured against, near this value.</summary>
    public double SizeOf(double value) => Math.Max(Math.Abs(value), leastSize);

    /// <summary>The outcome of a solve with every integer fixed, as an incumbent if it is feasible.</summary>
    public Incumbent IncumbentOf(Relaxed solved)
    {
        double closed = ShareOfTolerance * Math.Max(Settings.Tolerance, LeastTolerance) * SizeOf(solved.Value);
        double gap = Math.Max(closed, Settings.Gap * Math.Abs(solved.Value));
        return double.IsFinite(solved.Value)
            ? new Incumbent(solved, Target is double target ? Math.BitIncrement(target) : solved.Value - gap)
            : Incumbent.None;
    }

    public Solution Report(StopReason reason, Incumbent incumbent, int nodes) => new(reason)
    {
        Point = incumbent.Best?.Point ?? [],
        Multipliers = incumbent.Best?.Witness.Solution.Multipliers ?? [],
        Iterations = nodes,
        ObjectiveBound = Proof.Bound is var bound && double.IsFinite(bound) ? Math.Min(bound, incumbent.Value) : null,
    };
}
