namespace RiskModelDsl.Modeling;

/// <summary>How some weights stand to a constraint.</summary>
/// <param name="Value">What is bounded; for a box, the weight that is nearest its bound or furthest past it.</param>
/// <param name="Bound">The bound that is nearest, or that is broken.</param>
/// <param name="Violation">How far the value is past that bound; negative where there is slack.</param>
/// <param name="Unit">The size against which the violation is measured.</param>
internal readonly record struct Residual(double Value, double Bound, double Violation, double Unit)
{
    /// <summary>NaN, which no test passes, if the value is not defined.</summary>
    public double RelativeViolation => Violation == 0 ? 0 : Violation / Unit;

    public bool IsBinding => RelativeViolation >= -SolverOptions.DefaultTolerance;

    public static Residual Of(double value, double min, double max, double unit)
    {
        (double bound, double violation) = min - value > value - max ? (min, min - value) : (max, value - max);
        return new(value, bound, violation, double.IsFinite(bound) && double.IsFinite(unit) ? Math.Max(unit, Math.Abs(bound)) : 1);
    }

    public bool Holds(double tolerance) => RelativeViolation <= tolerance;
}
