namespace RiskModelDsl.Programs;

/// <summary>Why a backend stopped. How good its point is, is the certificate's business.</summary>
public enum StopReason
{
    /// <summary>Its own stopping test was met.</summary>
    Converged,

    /// <summary>It could get no further. Its point may still pass the certificate.</summary>
    Stalled,

    /// <summary>It believes that no point is feasible.</summary>
    Infeasible,

    /// <summary>It believes that the objective has no lower bound.</summary>
    Unbounded,

    /// <summary>It ran out of iterations.</summary>
    IterationLimit,

    /// <summary>It ran out of time.</summary>
    TimeLimit,

    /// <summary>It broke down.</summary>
    Failed,
}

/// <summary>What a backend returns.</summary>
/// <param name="Reason">Why it stopped.</param>
public sealed record Solution(StopReason Reason)
{
    /// <summary>A value for each variable; empty if there is no point.</summary>
    public double[] Point { get; init; } = [];

    /// <summary>
    /// A multiplier y for each row, in the Lagrangian objective + Σ y · body: positive where the upper bound binds, negative where the
    /// lower one does. Those of the variables' bounds follow from these.
    /// </summary>
    public double[] Multipliers { get; init; } = [];

    /// <summary>The number of iterations.</summary>
    public int Iterations { get; init; }

    /// <summary>Each iteration's residual, if it was asked for.</summary>
    public IReadOnlyList<double> Trace { get; init; } = [];

    /// <summary>What went wrong, in words for the user.</summary>
    public string Message { get; init; } = "";

    /// <summary>For an integer program, a proven lower bound on the objective.</summary>
    public double? ObjectiveBound { get; init; }

    /// <summary>Whether that bound, or the verdict of infeasibility, was checked. The caller sets it, never the backend.</summary>
    internal bool IsChecked { get; init; }

    /// <summary>Whether there is a point.</summary>
    public bool HasPoint => Point.Length > 0;

    internal bool HitLimit => Reason is StopReason.IterationLimit or StopReason.TimeLimit;

    private KeyValuePair<Term, double[]>[] Duals { get; init; } = [];

    /// <summary>Adds the dual vector that says which subgradient of a <see cref="KinkedFunction"/> holds at the point.</summary>
    public Solution WithDual(Term term, double[] dual) => this with { Duals = [new(term.Origin, dual), .. Duals] };

    internal double[]? DualOf(Term term) => Duals.Length == 0 ? null : Array.Find(Duals, pair => pair.Key == term.Origin).Value;
}
