using RiskModelDsl.Numerics;
using RiskModelDsl.Programs;

namespace RiskModelDsl.Compilation;

/// <summary>
/// Turns a ratio's feasible set into the cone of all y = t·x with t ≥ 0 (Charnes and Cooper). The ratio is the same all along a ray,
/// so the scale is free to be fixed in whatever way makes the problem convex. If only the budget is not homogeneous already,
/// t is just the sum of y, and neither it nor the budget's row is kept.
/// </summary>
internal sealed class Homogenisation
{
    /// <summary>Where t is this small beside y, the weights are not finite, and the ratio is only approached.</summary>
    private const double LeastScale = 1e-7;
    private const int Dropped = -1;

    private readonly Compiled compiled;
    private readonly ConvexProgram original;
    private readonly int budgetRow;
    private readonly List<Row> rows = [];
    private readonly List<int> origins = [];

    public Homogenisation(Compiled compiled, ConvexProgram program)
    {
        (this.compiled, original) = (compiled, program);
        budgetRow = FixedBudgetRow();
        ScaleVariable = IsConeButForBudget() ? null : program.VariableCount;
        for (int r = 0; r < program.Rows.Count; r++)
        {
            if (ScaleVariable is not null || r != budgetRow)
            {
                AddRow(program.Rows[r], r);
            }
        }

        Cone = ScaleVariable is null ? program.With(rows: rows) : WithScaleVariable();
    }

    /// <summary>The program over the cone. Its objective is still the numerator.</summary>
    public ConvexProgram Cone { get; }

    /// <summary>The place of t, if it is kept.</summary>
    public int? ScaleVariable { get; }

    public Reduction Reduction => new(Cone, start => ScaleVariable is null ? start : [.. start, 1], Undo);

    /// <summary>Whether a point of the cone stands for finite weights.</summary>
    public bool IsAttained(double[] y) => FiniteScale(y) is not null;

    /// <summary>The row t ≥ 0, if t was not kept and this point breaks it: the point is then the opposite of a portfolio.</summary>
    public Row? SideBrokenBy(double[] y) => ScaleVariable is null && budgetRow != Dropped && ScaleAt(y) < 0
        ? Row.Linear("budget", original.Rows[budgetRow].Body.Linear.Times(1 / original.Rows[budgetRow].Upper), 0, double.PositiveInfinity)
        : null;

    private static bool IsConic(double bound) => bound == 0 || double.IsInfinity(bound);

    // A row that does not read t keeps its value, rounding and all.
    private static bool Holds(Row row, double value, double before) => value == before || (value >= row.Lower && value <= row.Upper);

    private static bool AreConic(ReadOnlySpan<double> bounds, double infinity) =>
        Vectors.AllEqual(bounds, 0) || Vectors.AllEqual(bounds, infinity) || bounds.Count(0.0) + bounds.Count(infinity) == bounds.Length;

    private int FixedBudgetRow()
    {
        for (int r = 0; r < compiled.Sources.Count; r++)
        {
            if (compiled.Sources[r].Rule?.Kind == Modeling.RuleKind.Budget && original.Rows[r] is { IsEquality: true, Upper: not 0 })
            {
                return r;
            }
        }

        return Dropped;
    }

    private bool IsConeButForBudget()
    {
        for (int r = 0; r < original.Rows.Count; r++)
        {
            Row row = original.Rows[r];
            if (r != budgetRow && !(IsConic(row.Lower) && IsConic(row.Upper) && row.Body.Terms.All(term => term.IsHomogeneous)))
            {
                return false;
            }
        }

        return AreConic(original.Lower, double.NegativeInfinity) && AreConic(original.Upper, double.PositiveInfinity);
    }

    // With a free budget and nothing else to set the scale, the sizes of the weights sum to 1.
    private double ScaleAt(double[] y) => ScaleVariable is int t ? y[t]
        : budgetRow == Dropped ? Vectors.SumOfMagnitudes(y.AsSpan(0, compiled.AssetCount))
        : original.Rows[budgetRow].Body.Linear.Dot(y) / original.Rows[budgetRow].Upper;

    // The ratio does not depend on t. So where the constraints let weights grow without limit, t = 0 may be only one of many optima.
    private double? FiniteScale(double[] y)
    {
        double size = Vectors.SumOfMagnitudes(y.AsSpan(0, compiled.AssetCount));
        if (ScaleAt(y) > LeastScale * size)
        {
            return ScaleAt(y);
        }

        for (double t = size; ScaleVariable is not null && t > 100 * LeastScale * size; t /= 8)
        {
            double[] raised = [.. y[..^1], t];
            if (rows.TrueForAll(row => Holds(row, row.Body.Value(raised), row.Body.Value(y))))
            {
                return t;
            }
        }

        return null;
    }

    private void AddRow(Row row, int origin)
    {
        void Add(double bound, double lower, double upper)
        {
            ConvexSum body = ScaleVariable is int t
                ? new(row.Body.Linear.Plus(t, -bound), row.Body.Mapped(term => term.InPerspective(t)))
                : row.Body;
            rows.Add(new Row(row.Name, body, lower, upper));
            origins.Add(origin);
        }

        if (double.IsFinite(row.Upper))
        {
            Add(row.Upper, row.IsEquality ? 0 : double.NegativeInfinity, 0);
        }

        if (double.IsFinite(row.Lower) && !row.IsEquality)
        {
            Add(row.Lower, 0, double.PositiveInfinity);
        }
    }

    private ConvexProgram WithScaleVariable()
    {
        double[] lower = [.. original.Lower, 0];
        double[] upper = [.. original.Upper, double.PositiveInfinity];
        for (int i = 0; i < original.VariableCount; i++)
        {
            (double min, double max) = (lower[i], upper[i]);
            if (!IsConic(min) || !IsConic(max))
            {
                AddRow(
                    Row.Linear(
                        "box", SparseVector.Unit(i), min == 0 ? double.NegativeInfinity : min, max == 0 ? double.PositiveInfinity : max),
                    Dropped);
                (lower[i], upper[i]) = (min >= 0 ? 0 : double.NegativeInfinity, max <= 0 ? 0 : double.PositiveInfinity);
            }
        }

        return new ConvexProgram(original.Objective, lower, upper, rows);
    }

    // A perspective has the gradient of its function at x, while a numerator of degree 2 has t times its gradient there.
    private Solution Undo(Solution solution)
    {
        if (FiniteScale(solution.Point) is not double scale)
        {
            return solution with { Point = [], Message = "the best ratio lies at no finite weights" };
        }

        double[] multipliers = new double[original.Rows.Count];
        for (int r = 0; r < Math.Min(origins.Count, solution.Multipliers.Length); r++)
        {
            if (origins[r] != Dropped)
            {
                multipliers[origins[r]] += solution.Multipliers[r] / (compiled.IsSquared ? scale : 1);
            }
        }

        double[] point = Vectors.Scaled(solution.Point.AsSpan(0, original.VariableCount), 1 / scale);
        return solution with { Point = point, Multipliers = multipliers };
    }
}
