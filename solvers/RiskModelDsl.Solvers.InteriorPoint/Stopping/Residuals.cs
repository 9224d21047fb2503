namespace RiskModelDsl.Solvers.InteriorPoint;

/// <summary>How far an interior point is from optimal.</summary>
/// <param name="Primal">The largest miss of a row.</param>
/// <param name="Dual">The largest entry of the Lagrangian's gradient.</param>
/// <param name="Gap">sᵀz.</param>
internal readonly record struct Residuals(double Primal, double Dual, double Gap)
{
    /// <summary>What the line search lowers. In fixed units, Newton's direction is one of descent for it.</summary>
    public double Merit(Units units) => Infeasibility(units) + (Gap / (units.Size * units.Force));

    /// <summary>As the merit, but with the gap measured against the objective alone, which large prices do not flatter.</summary>
    public double Error(Units units) => Infeasibility(units) + (Gap / units.Objective);

    public double InfeasibilityOverGap(Units units) => Infeasibility(units) * units.Size * units.Force / Gap;

    private double Infeasibility(Units units) => (Primal / units.Size) + (Dual / units.Force);
}
