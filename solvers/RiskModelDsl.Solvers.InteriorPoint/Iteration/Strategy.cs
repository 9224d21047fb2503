namespace RiskModelDsl.Solvers.InteriorPoint;

/// <summary>How boldly the central path is followed.</summary>
/// <param name="LeastCentering">The least share of μ that a step aims to keep.</param>
/// <param name="Correction">The weight of Mehrotra's second-order term.</param>
/// <param name="BoundaryShare">How much of the way to the boundary a step may go.</param>
/// <param name="Leniency">The factor by which a step may raise the merit.</param>
/// <param name="StartingMu">The first gap, over the objective's range.</param>
/// <param name="Regularization">The proximal terms.</param>
internal sealed record Strategy(
    double LeastCentering, double Correction, double BoundaryShare, double Leniency, double StartingMu, Regularization Regularization)
{
    /// <summary>Each is tried only if those before it gave no answer.</summary>
    public static Strategy[] InOrder { get; } =
    [
        // Mehrotra's method, with proximal terms just above round-off.
        new(LeastCentering: 1e-4, Correction: 1, BoundaryShare: 0.99, Leniency: 5, StartingMu: 10, new(Primal: 1e-11, Dual: 1e-13)),

        // Short, monotone steps that stay near the path, on a well-conditioned matrix.
        new(LeastCentering: 0.2, Correction: 0, BoundaryShare: 0.9, Leniency: 1, StartingMu: 100, new(Primal: 1e-6, Dual: 1e-10)),
    ];

    /// <summary>For a path that is joined near its end, where a few steps show whether that was wise.</summary>
    public static Strategy Warm { get; } = InOrder[0] with { Patience = 6 };

    /// <summary>For a path that creeps outward in short steps, which may end at an optimum after all.</summary>
    public static Strategy Patient { get; } = InOrder[0] with { LeastCentering = 0.2, StartingMu = 1e8, Patience = 60 };

    /// <summary>Whether the primal and the dual of a cone may go different lengths, which is quicker but leaves the path further.</summary>
    public bool IsBold => LeastCentering < 0.1;

    /// <summary>How many steps in a row may gain little.</summary>
    public int Patience { get; private init; } = 15;
}
