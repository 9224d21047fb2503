using RiskModelDsl.Numerics;
using RiskModelDsl.Programs;

namespace RiskModelDsl.Solvers.OrTools;

/// <summary>A point and multipliers, with the program's first derivatives there and how far they are from optimal.</summary>
internal sealed class Iterate
{
    // A point shorter than this is the origin.
    private const double LeastLength = 1e-12;

    // Loose, since it only tells a diverging run from an infeasible one.
    private const double FeasibilityTolerance = 1e-6;

    // A row whose own variables are 0 still has the size that this share of the point would give it, and an empty row is no zero divisor.
    private const double LeastShareOfPoint = 1e-2;
    private const double LeastRowSize = 1e-300;

    // Floors on the unit of slope, for where the gradient vanishes: shares of the mean cost and of the data's slope.
    private const double MeanCostShare = 1e-4;
    private const double LeastSlopeShare = 1e-7;

    // At a norm's kink the slope may be 0, so its shortfall is judged by at least this share of the data's slope.
    private const double KinkSlopeShare = 1e-2;

    private readonly SmoothProgram smooth;
    private readonly bool hasPrices;

    /// <summary>Without multipliers, they are 0.</summary>
    public Iterate(SmoothProgram smooth, double[] point, double[]? multipliers)
    {
        (this.smooth, hasPrices) = (smooth, multipliers is not null || smooth.Program.Rows.Count == 0);
        (Point, Multipliers) = (point, multipliers ?? new double[smooth.Program.Rows.Count]);
        (Objective, ObjectiveGradient) = smooth.Objective(point);
        Rows = [.. Enumerable.Range(0, Multipliers.Length).Select(r => smooth.Row(r, point))];
        Gradient = [.. ObjectiveGradient];
        for (int r = 0; r < Rows.Length; r++)
        {
            Rows[r].Gradient.AddTo(Gradient, Multipliers[r]);
        }

        foreach ((TermModel model, double multiplier) in smooth.Weighted(Multipliers))
        {
            (model as SeparableModel)?.AbsorbAtCusps(point, multiplier, Gradient);
        }

        Size = Dense.SumOfMagnitudes(point) is > LeastLength and var size ? size : 1;
        Slope = TypicalSlope();
        double residual = Math.Max(Math.Max(VariableResidual(), RowResidual()), NormResidual());
        Residual = double.IsFinite(Objective + residual) ? residual : double.PositiveInfinity;
    }

    public double[] Point { get; }

    public double[] Multipliers { get; }

    public double Objective { get; }

    public double[] ObjectiveGradient { get; }

    public (double Value, SparseVector Gradient)[] Rows { get; }

    /// <summary>Of the Lagrangian.</summary>
    public double[] Gradient { get; }

    /// <summary>Σ|x|: the unit of distance.</summary>
    public double Size { get; }

    /// <summary>The unit of force: the mean slope of the objective's parts, before they cancel.</summary>
    public double Slope { get; }

    /// <summary>The largest scale-free violation of the optimality conditions; +∞ outside the domain.</summary>
    public double Residual { get; }

    public bool MeetsCurvedRows => Array.TrueForAll(smooth.CurvedRows, r => Violation(r) <= FeasibilityTolerance * RowSize(r));

    /// <summary>The force on a variable that nothing balances; 0 where a bound takes it up, or while the rows have no prices.</summary>
    public double Imbalance(int i) => hasPrices && Room(i) > 0 ? Gradient[i] : 0;

    /// <summary>The size of the numbers that make up a row.</summary>
    public double RowSize(int r) =>
        Rows[r].Gradient.DotOfMagnitudes(Point)
            + (LeastShareOfPoint * Size * Dense.SumOfMagnitudes(Rows[r].Gradient.Values) / Math.Max(Rows[r].Gradient.Count, 1))
                + LeastRowSize;

    public double Violation(int r) =>
        Math.Max(Math.Max(smooth.Program.Rows[r].Lower - Rows[r].Value, Rows[r].Value - smooth.Program.Rows[r].Upper), 0);

    private double Room(int i) => Gradient[i] > 0 ? Point[i] - smooth.Program.Lower[i] : smooth.Program.Upper[i] - Point[i];

    private double TypicalSlope()
    {
        double work = smooth.Program.Objective.Linear.DotOfMagnitudes(Point);
        foreach (TermModel term in smooth.ObjectiveTerms)
        {
            double[] gradient = new double[Point.Length];
            term.Evaluate(Point, gradient);
            work += Dense.DotOfMagnitudes(gradient, Point);
        }

        double linear = Dense.SumOfMagnitudes(smooth.Program.Objective.Linear.Values) / Point.Length;
        return (work / Size) + (MeanCostShare * linear) + (LeastSlopeShare * smooth.NaturalSlope);
    }

    private double VariableResidual()
    {
        double[] scale = [.. ObjectiveGradient.Select(slope => Math.Max(Math.Abs(slope), Slope))];
        foreach ((TermModel model, double multiplier) in smooth.Weighted(Multipliers))
        {
            (model as SeparableModel)?.AddSensitivity(Point, multiplier, scale);
        }

        return Enumerable.Range(0, Point.Length)
            .Aggregate(0.0, (worst, i) => Math.Max(worst, Math.Min(Math.Abs(Gradient[i]) / scale[i], Room(i) / Size)));
    }

    private double RowResidual()
    {
        double worst = 0;
        for (int r = 0; r < Rows.Length; r++)
        {
            (Row row, double y, double size) = (smooth.Program.Rows[r], Multipliers[r], RowSize(r));
            double slack = Math.Abs(Rows[r].Value - (y > 0 ? row.Upper : row.Lower));
            double price = Math.Abs(y) * size / (Slope * Size);
            worst = Math.Max(worst, Math.Max(Violation(r) / size, Math.Min(price, slack / size)));
        }

        return worst;
    }

    private double NormResidual() =>
        smooth.Weighted(Multipliers).Sum(pair => pair.Model is NormModel norm ? pair.Multiplier * norm.Shortfall(Point) : 0)
        / (Math.Max(Slope, KinkSlopeShare * smooth.NaturalSlope) * Size);
}
