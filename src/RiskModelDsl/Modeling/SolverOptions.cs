using RiskModelDsl.Expressions;
using RiskModelDsl.Modeling;

namespace RiskModelDsl;

/// <summary>The limits and settings of a solve.</summary>
public sealed record SolverOptions
{
    // About the square root of round-off, which a backend reaches on an ordinary model.
    internal const double DefaultTolerance = 1e-8;

    /// <summary>The scale-free residual at which the certificate passes.</summary>
    public double Tolerance { get; init; } = DefaultTolerance;

    /// <summary>The time that the whole solve may take; no limit if null.</summary>
    public TimeSpan? TimeLimit { get; init; }

    /// <summary>The iterations that one run of the backend, or one outer loop, may take; its own default if null.</summary>
    public int? MaxIterations { get; init; }

    /// <summary>Weights to start from. They need not be feasible.</summary>
    public ModelVector? Start { get; init; }

    /// <summary>Whether the result reports each iteration's residual.</summary>
    public bool Trace { get; init; }

    /// <summary>The method for a non-convex model.</summary>
    public NonconvexMethod Nonconvex { get; init; }

    /// <summary>How many seeded starts a non-convex model gets; the best is kept. If null: 1 for budgets over assets, else 16.</summary>
    public int? Starts { get; init; }

    /// <summary>
    /// An integer search may stop once its objective is proved to be within this share of the best possible. The status is then
    /// <see cref="Status.LocalOptimum"/>.
    /// </summary>
    public double Gap { get; init; }

    /// <summary>Is told the backend and the residual of each iteration.</summary>
    internal Action<string, double>? OnIteration { get; init; }

    /// <summary>Is told how an integer search is getting on.</summary>
    internal Action<SearchState>? OnSearch { get; init; }

    /// <summary>Whether a search that is cancelled gives its incumbent or its conflict, as at a time limit, and does not throw.</summary>
    internal bool AnswersWhenCancelled { get; init; }

    /// <summary>What was used of <see cref="TimeLimit"/> before the solve began.</summary>
    internal TimeSpan TimeSpent { get; init; }

    internal void Check(Market market)
    {
        Require.That(Tolerance is > 0 and < 1, $"'tolerance' must lie between 0 and 1, not {Tolerance}.");
        Require.That(Gap is >= 0 and < 1, $"'gap' must be at least 0 and below 100%, not {Gap}. Write 1% as 1% or 0.01.");
        Require.That(TimeLimit is not { Ticks: < 0 }, $"'time_limit' cannot be negative.");
        Require.That(MaxIterations is not < 1, $"'max_iterations' must be at least 1, not {MaxIterations}.");
        Require.That(Starts is not < 1, $"'starts' must be at least 1, not {Starts}.");
        Require.Defined(Nonconvex, "nonconvex");
        Start?.Resolve(market.Labels, "start");
    }
}
