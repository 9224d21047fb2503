using RiskModelDsl.Numerics;
using RiskModelDsl.Programs;

namespace RiskModelDsl.Solving;

/// <summary>
/// What is known of the slope of a user's function far out along a direction d. By convexity it is at least gᵀd for every gradient g,
/// wherever that was read. So a variable stands for it, above a growing set of such cuts (Kelley's method).
/// </summary>
internal sealed class RecessionCuts
{
    private const double Far = 1e7;

    // A cut that adds less than this share of the slope is the backend's error.
    private const double LeastCut = 1e-10;

    private readonly Term term;
    private readonly ProgramBuilder builder;
    private readonly double[] origin;
    private readonly double unit;
    private readonly int variable;

    /// <param name="term">The user's function.</param>
    /// <param name="builder">The program over directions.</param>
    /// <param name="origin">A point in the function's domain.</param>
    public RecessionCuts(Term term, ProgramBuilder builder, double[] origin)
    {
        (this.term, this.builder, this.origin) = (term, builder, origin);
        unit = new ConvexSum(term).SlopeSize();
        variable = builder.AddVariables(1, -Far);
        if (GradientAt(new double[origin.Length], 0) is { } gradient)
        {
            Cut(gradient);
        }
    }

    /// <summary>What stands for the slope in the program over directions.</summary>
    public ConvexSum Slope => new(SparseVector.Unit(variable, unit));

    /// <summary>Reads the function along a solution of that program, and adds a cut if it is steeper there than was thought.</summary>
    public bool TryCut(double[] direction)
    {
        if (Furthest(direction) is not { } gradient
            || Vectors.Dot(gradient, direction.AsSpan(0, origin.Length)) - (unit * direction[variable])
                <= LeastCut * Math.Max(unit, Vectors.MaxMagnitude(gradient)))
        {
            return false;
        }

        Cut(gradient);
        return true;
    }

    private void Cut(double[] gradient) => builder.AddRow("direction", SparseVector.FromDense(gradient).Times(-1).Plus(variable, unit), 0);

    // If the domain ends on the way, the steepest gradient is at that end.
    private double[]? Furthest(double[] direction) => GradientAt(direction, Far)
        ?? GradientAt(direction, Bisection.LastInside(0, Far, distance => GradientAt(direction, distance) is not null));

    private double[]? GradientAt(double[] direction, double distance)
    {
        double[] point = [.. origin.Zip(direction, (x, d) => x + (distance * d))];
        return double.IsFinite(term.Value(point)) && new ConvexSum(term).Gradient(point) is var gradient
            && Array.TrueForAll(gradient, double.IsFinite)
            ? gradient
            : null;
    }
}
