using RiskModelDsl.Numerics;
using RiskModelDsl.Programs;

namespace RiskModelDsl.Solvers.OrTools;

/// <summary>
/// An integer program as SCIP takes it. Sums of squares are exact; any other term is replaced by tangents below it, so the optimum is
/// a lower bound. SCIP's tolerances are absolute, so the objective and each curved row are magnified.
/// </summary>
internal sealed class MasterProgram
{
    public const double Magnified = 1e4;

    // Parts are near 1 in a scaled program. A larger one is a barrier near its pole, and gives no size.
    private const double HugePart = 1e3;

    // The size keeps this share of the data's slope where the sum is all but stationary.
    private const double LeastSlopeShare = 1e-5;

    private readonly IReadOnlyList<double[]> visited;
    private readonly bool tangentsOnly;
    private readonly bool isSquared;
    private readonly double constant;
    private readonly double magnification;

    /// <param name="program">The program, with no terms that linear rows can state.</param>
    /// <param name="typical">The point at which sizes are judged.</param>
    /// <param name="visited">The points at which tangents touch.</param>
    /// <param name="tangentsOnly">Whether squares too are replaced, which leaves a linear program.</param>
    public MasterProgram(ConvexProgram program, double[] typical, IReadOnlyList<double[]> visited, bool tangentsOnly)
    {
        (this.visited, this.tangentsOnly, constant) = (visited, tangentsOnly, program.Objective.Constant);
        Native = LinearPrograms.Constraints(program);
        foreach (int i in program.Integers)
        {
            Native.Proto.Variable[i].IsInteger = true;
        }

        ConvexSum? square = Squared(program.Objective);
        (isSquared, magnification) = (square is not null, Magnified / SizeAt(square ?? program.Objective, typical));
        Native.AddCosts(Lower(square ?? program.Objective, magnification, typical));
        foreach (Row row in program.Rows.Where(row => !row.Body.IsLinear))
        {
            (ConvexSum body, double upper) = Squared(row.Body) is { } squared
                ? (squared, row.Upper * Math.Abs(row.Upper))
                : (row.Body, row.Upper);
            double factor = Magnified / (body != row.Body && upper > 0 ? upper : Math.Max(SizeAt(body, typical), Math.Abs(upper)));
            Native.AddRow(Lower(body, factor, typical), double.NegativeInfinity, factor * upper);
        }
    }

    public NativeProgram Native { get; }

    /// <summary>Σ|slope · x| over the parts of a sum: what it changes by when the variables change by their own size.</summary>
    public static double SizeAt(ConvexSum sum, double[] x)
    {
        double size = sum.Linear.DotOfMagnitudes(x);
        foreach (Term term in sum.Terms)
        {
            double[] gradient = new double[x.Length];
            TermModel.Of(term).Evaluate(x, gradient);
            size += gradient.Zip(x, (slope, value) => Math.Abs(slope * value)).Sum() is < HugePart and var part ? part : 0;
        }

        return Math.Max(size, (size > 0 ? LeastSlopeShare : 1) * sum.SlopeSize()) is > 0 and var positive ? positive : 1;
    }

    /// <summary>A value of SCIP's objective in the units of the original.</summary>
    public double Unscaled(double objective) =>
        (isSquared ? Math.Sqrt(Math.Max(objective, 0) / magnification) : objective / magnification) + constant;

    // SCIP is sure-footed on squares, and not on cones, so a norm that stands alone is squared.
    private static ConvexSum? Squared(ConvexSum sum)
    {
        if (sum is not { Linear.Count: 0, Terms: [{ Function: Norm norm, ScaleVariable: null } term] })
        {
            return null;
        }

        return ConvexSum.Of(
            SparseVector.Empty, [Term.Of(new Quadratic(norm.Operator), term.Weight * term.Weight, term.Start, term.Center)]);
    }

    private static Term Times(Term term, double factor) =>
        Term.Of(term.Function, term.Weight * factor, term.Start, term.Center, term.ScaleVariable);

    /// <summary>A linear expression that new rows keep at or above the sum times a factor.</summary>
    private SparseVector Lower(ConvexSum sum, double factor, double[] typical) =>
        sum.Terms.Select(term => Times(term, factor)).Aggregate(sum.Linear.Times(factor), (linear, term) => linear.Plus(term.Function switch
        {
            Quadratic quadratic when term.ScaleVariable is null && !tangentsOnly => SumOfSquares(term, quadratic.Operator),
            Quadratic quadratic => new SquareTangents(Native, term, quadratic.Operator, visited).AddQuadratic(typical),
            Norm norm => new SquareTangents(Native, term, norm.Operator, visited).AddNorm(),
            SeparableFunction separable => new SeparableTangents(Native, term, separable).Add(visited),
            _ => Tangents(term),
        }));

    // One small row for each square gives SCIP far better cuts than one dense quadratic, and it strengthens the square of a variable
    // that a binary switches off by the perspective.
    private SparseVector SumOfSquares(Term term, SymmetricOperator matrix)
    {
        SparseVector total = SparseVector.Empty;
        SparseVector[] root = DiagonalSplit.RootRows(matrix);
        foreach ((SparseVector coefficients, double offset) in root.Select(term.Affine).Where(row => row.Coefficients.Count > 0))
        {
            (int entry, double factor) = (coefficients, offset) is ({ Indices: [int i], Values: [double value] }, 0)
                ? (i, term.Weight * value * value)
                : (Native.Define(coefficients.Times(Math.Sqrt(term.Weight)), offset * Math.Sqrt(term.Weight)), 1);
            total = total.Plus(Native.AddSquareOf(entry, factor), 1);
        }

        return total;
    }

    private SparseVector Tangents(Term term)
    {
        int value = Native.AddVariable();
        foreach (double[] x in visited)
        {
            double[] gradient = new double[x.Length];
            double intercept = TermModel.Of(term).Evaluate(x, gradient) - Dense.Dot(gradient, x);
            if (double.IsFinite(intercept))
            {
                Native.AddRow(SparseVector.FromDense(gradient).Times(-1).Plus(value, 1), intercept);
            }
        }

        return SparseVector.Unit(value);
    }
}
