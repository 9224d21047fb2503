namespace RiskModelDsl.Solvers.InteriorPoint;

/// <summary>How far the primal and the dual variables move along a direction.</summary>
internal readonly record struct StepLengths(double Primal, double Dual)
{
    public double Least => Math.Min(Primal, Dual);

    public StepLengths Times(double factor) => new(Primal * factor, Dual * factor);

    public StepLengths AtMost(StepLengths other) => new(Math.Min(Primal, other.Primal), Math.Min(Dual, other.Dual));
}

/// <summary>
/// Slacks s and prices z in a cone, whose product the iteration drives to 0. Their steps are eliminated from the Newton system.
/// </summary>
internal interface IComplementary
{
    /// <summary>The gap on the central path, over μ.</summary>
    double Degree { get; }

    /// <summary>sᵀz after a step of these lengths.</summary>
    double Gap(StepLengths lengths);

    /// <summary>Adds the prices' part of the Lagrangian's gradient.</summary>
    void AddForces(Span<double> gradient);

    /// <summary>Adds z/s, or its like, to the Newton matrix.</summary>
    void Linearize();

    /// <summary>Aims s∘z at μ, less the second-order term of the last direction times <paramref name="correction"/>.</summary>
    void Aim(double mu, double correction);

    /// <summary>Adds what that aim asks of the Newton system.</summary>
    void AddRightSide(Span<double> rightSide);

    /// <summary>Finds ds and dz from the solution of the Newton system, and returns the lengths at which they leave the cone.</summary>
    StepLengths Recover(ReadOnlySpan<double> step);

    void Move(StepLengths lengths);
}
