using RiskModelDsl.Numerics;

namespace RiskModelDsl.Solvers.OrTools;

/// <summary>What a step's program answered, in the units of the original.</summary>
/// <param name="Direction">The change of each variable.</param>
/// <param name="Multipliers">Each row's new multiplier.</param>
/// <param name="IsAccurate">Whether OR-Tools reached the accuracy that it was asked for.</param>
internal sealed record Step(double[] Direction, double[] Multipliers, bool IsAccurate);

/// <summary>
/// Hands a step's program to OR-Tools, scaled so that its curvatures are at most 1 and its largest residual is 1. Each step then gains
/// the same few digits however close the iterate is: iterative refinement (Gleixner, Steffy and Wolter), for quadratic programs.
/// </summary>
internal sealed class MagnifiedStep
{
    // PDLP prints a warning on standard output if the numbers of one kind span more than 20 orders of magnitude.
    private const double Smallest = 1e-10;
    private const double Largest = 1e9;
    private const double Accuracy = 1e-5;

    // The magnification stays between these residuals: below the first there are no digits to gain, and beyond the second it would
    // overflow.
    private const double RoundOff = 1e-15;
    private const double HugeResidual = 1e100;

    // PDLP's iterations on a tiny program, where the effort would allow more than can help.
    private const double MostIterations = 1e6;

    // Near round-off a step is still asked for two digits.
    private const double RoughestAccuracy = 1e-2;

    private readonly StepProgram step;
    private readonly NativeProgram native = new();
    private readonly double[] columnUnits;
    private readonly double[] rowUnits;
    private readonly double work;
    private readonly double residual;
    private long entries;

    /// <summary>Distances are measured in <paramref name="length"/>, and forces in <paramref name="force"/>.</summary>
    public MagnifiedStep(StepProgram step, double length, double force)
    {
        (this.step, work) = (step, length * force);
        columnUnits = [.. HessianDiagonal().Select(curvature => length / Math.Sqrt(Math.Max(1, curvature * length / force)))];
        rowUnits =
            [.. step.Rows.Select(row => Dense.MaxMagnitude(InColumnUnits(row.Coefficients).Values) is > 0 and var unit ? unit : length)];
        residual = Math.Clamp(LargestResidual(), RoundOff, HugeResidual);
        for (int i = 0; i < columnUnits.Length; i++)
        {
            (double cost, double lower, double upper) = step.Variables[i];
            native.AddVariable(Distance(lower, columnUnits[i]), Distance(upper, columnUnits[i]), Cost(cost, columnUnits[i]));
        }

        for (int r = 0; r < rowUnits.Length; r++)
        {
            AddRow(step.Rows[r], rowUnits[r]);
        }

        AddSquares();
    }

    /// <summary>Null if OR-Tools gave nothing of use. The effort is a number of matrix entries that PDLP may visit.</summary>
    public Step? Solve(SolveContext context, double effort)
    {
        int iterations =
            (int)Math.Clamp(effort / (entries + (10.0 * (native.VariableCount + native.RowCount)) + 2000), 1000, MostIterations);
        NativeAnswer answer = native.HasQuadraticObjective
            ? context.Solve(Engine.Pdlp(Math.Clamp(RoundOff / residual, Accuracy, RoughestAccuracy), iterations), native)
            : Simplex.Solve(native, context);
        bool isFinite = Array.TrueForAll(answer.Point, double.IsFinite) && Array.TrueForAll(answer.Multipliers, double.IsFinite);
        return !isFinite || !(answer.HasSolution || native.HasQuadraticObjective) ? null : new Step(
            [.. columnUnits.Select((_, i) => Change(i, answer.Point[i]))],
            [.. rowUnits.Select((unit, r) => step.Rows[r].Price + (answer.Multipliers[r] * residual * work / unit))],
            answer.HasSolution);
    }

    private static double Tidy(double value) => Math.Abs(value) < Smallest ? 0 : Math.Clamp(value, -Largest, Largest);

    private static double PushedAgainst(double cost, double lower, double upper) =>
        Math.Min(Math.Abs(cost), Math.Abs(cost > 0 ? lower : upper));

    private double Distance(double distance, double unit) => double.IsFinite(distance) ? Tidy(distance / (unit * residual)) : distance;

    private double Cost(double cost, double unit) => Tidy(cost * unit / (work * residual));

    // A variable that reached its bound lands on it exactly.
    private double Change(int i, double value) =>
        value == native.Proto.Variable[i].LowerBound && value > -Largest ? step.Variables[i].Lower
        : value == native.Proto.Variable[i].UpperBound && value < Largest ? step.Variables[i].Upper
        : value * columnUnits[i] * residual;

    private double[] HessianDiagonal()
    {
        double[] diagonal = new double[step.Variables.Count];
        foreach ((SparseVector direction, double curvature) in step.Squares)
        {
            for (int k = 0; k < direction.Count; k++)
            {
                diagonal[direction.Indices[k]] += curvature * direction.Values[k] * direction.Values[k];
            }
        }

        return diagonal;
    }

    private double LargestResidual()
    {
        double variables = step.Variables
            .Select((v, i) => PushedAgainst(v.Cost * columnUnits[i] / work, v.Lower / columnUnits[i], v.Upper / columnUnits[i])).Max();
        return step.Rows.Select((row, r) =>
        {
            (double lower, double upper) = (row.Lower / rowUnits[r], row.Upper / rowUnits[r]);
            return Math.Max(Math.Max(lower, -upper), PushedAgainst(-row.Price * rowUnits[r] / work, lower, upper));
        }).Append(variables).Max();
    }

    private SparseVector InColumnUnits(SparseVector a) => Mapped(a, (i, value) => value * columnUnits[i]);

    private SparseVector Entries(SparseVector a, double factor)
    {
        entries += a.Count;
        return Mapped(a, (i, value) => Tidy(value * columnUnits[i] * factor));
    }

    private static SparseVector Mapped(SparseVector a, Func<int, double, double> map)
    {
        (List<int> indices, List<double> values) = (new(a.Count), new(a.Count));
        for (int k = 0; k < a.Count; k++)
        {
            if (map(a.Indices[k], a.Values[k]) is var value and not 0)
            {
                indices.Add(a.Indices[k]);
                values.Add(value);
            }
        }

        return SparseVector.Of([.. indices], [.. values]);
    }

    // The costs hold the row's old price, so what the row moves must be paid back, through a slack; the native dual is then the
    // change of price.
    private void AddRow(StepRow row, double unit)
    {
        SparseVector coefficients = Entries(row.Coefficients, 1 / unit);
        (double lower, double upper) = (Distance(row.Lower, unit), Distance(row.Upper, unit));
        if (row.Penalty is double penalty)
        {
            coefficients = coefficients.Plus(native.AddVariable(0, cost: Cost(penalty - row.Price, unit)), -1);
        }

        if (row.Price != 0 && lower < upper)
        {
            coefficients = coefficients.Plus(native.AddVariable(lower, upper, Cost(-row.Price, unit)), -1);
            (lower, upper) = (0, 0);
        }

        native.AddRow(coefficients, lower, upper);
    }

    // PDLP takes a diagonal Hessian only, so a square of several variables gets a variable of its own.
    private void AddSquares()
    {
        double[] diagonal = new double[columnUnits.Length];
        foreach ((SparseVector direction, double curvature) in step.Squares)
        {
            if (direction is { Indices: [int i], Values: [double value] })
            {
                diagonal[i] += curvature * Math.Pow(value * columnUnits[i], 2) / work;
            }
            else if (Entries(direction, Math.Sqrt(curvature / work)) is { Count: > 0 } scaled)
            {
                native.AddCurvature(native.Define(scaled), 1);
            }
        }

        for (int i = 0; i < diagonal.Length; i++)
        {
            if (diagonal[i] > Smallest * Smallest * Largest)
            {
                native.AddCurvature(i, diagonal[i]);
            }
        }
    }
}
