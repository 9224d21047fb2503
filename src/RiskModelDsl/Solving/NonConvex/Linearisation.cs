using RiskModelDsl.Certificates;
using RiskModelDsl.Compilation;
using RiskModelDsl.Expressions;
using RiskModelDsl.Numerics;
using RiskModelDsl.Programs;

namespace RiskModelDsl.Solving;

/// <summary>A problem's non-convex maps, replaced by their tangents g + J(x − x₀) at some weights x₀.</summary>
internal sealed class Linearisation
{
    private readonly Compiled compiled;
    private readonly (Link Link, double[] Value, Matrix Jacobian)[] tangents;

    public Linearisation(Compiled compiled, Valuation at)
    {
        this.compiled = compiled;
        At = at;
        tangents = [.. compiled.Links.Select(link => (link, link.Map.Value(at), link.Map.Jacobian(at)))];
        Rows =
            [.. tangents.SelectMany(tangent => tangent.Link is VariablesLink link ? TieRows(link, tangent.Value, tangent.Jacobian) : [])];
        SquaresGradient = PullBack(Prices(null));
    }

    public Valuation At { get; }

    /// <summary>The rows that tie the links' variables to the weights. They follow the compiled rows.</summary>
    public Row[] Rows { get; }

    /// <summary>The gradient of the objective's sums of squares.</summary>
    public double[] SquaresGradient { get; }

    /// <summary>
    /// The convex program that has the true problem's KKT conditions at x₀. The squares stay squares of their tangents, so that the
    /// certificate knows the size of the numbers that cancel in their gradient.
    /// </summary>
    public ConvexProgram Tangent(Probe probe)
    {
        ConvexProgram program = compiled.TangentAt(probe);
        ConvexSum squares = GaussNewtonRoot(Through.Both) is { Rows: > 0 } root
            ? Around(new FactorOperator(root, new double[root.Columns]), SquaresGradient)
            : ConvexSum.Zero;
        return program.With(program.Objective.Plus(squares), [.. program.Rows, .. Rows]);
    }

    /// <summary>(x − x₀)ᵀB(x − x₀) + slopeᵀx, up to a constant.</summary>
    public ConvexSum Around(SymmetricOperator curvature, double[] slope)
    {
        double[] linear = [.. slope];
        Vectors.AddScaled(linear, -2, curvature.Apply(At.Weights));
        return new ConvexSum(SparseVector.FromDense(linear), [new Term(new Quadratic(curvature))]);
    }

    /// <summary>U, for which (x − x₀)ᵀUᵀU(x − x₀) is the quadratic part of the squares of the tangents. Do not write to it.</summary>
    public Matrix GaussNewtonRoot(Through through)
    {
        (double Weight, Matrix Jacobian)[] squares = [.. tangents
            .Where(tangent => tangent.Link is SquaresLink)
            .Select(tangent => (
                ((SquaresLink)tangent.Link).Weight,
                through == Through.Both ? tangent.Jacobian : tangent.Link.Map.Jacobian(At, through)))];
        if (squares is [(1, var only)])
        {
            return only;
        }

        var root = new Matrix(squares.Sum(square => square.Jacobian.Rows), At.Weights.Length);
        Span<double> rest = root.Entries;
        foreach ((double weight, Matrix jacobian) in squares)
        {
            Vectors.AddScaled(rest[..jacobian.Entries.Length], Math.Sqrt(weight), jacobian.Entries);
            rest = rest[jacobian.Entries.Length..];
        }

        return root;
    }

    /// <summary>The gradient by the weights of the Lagrangian's non-convex part, at these multipliers of the tangent program.</summary>
    public double[] NonConvexGradient(double[] multipliers) => PullBack(Prices(multipliers));

    // The Lagrangian's slope by each map's values.
    private double[][] Prices(double[]? multipliers)
    {
        int row = compiled.Program.Rows.Count;
        return Array.ConvertAll(tangents, tangent => tangent.Link switch
        {
            SquaresLink squares => Vectors.Scaled(tangent.Value, 2 * squares.Weight),
            VariablesLink link when multipliers is not null => Array.ConvertAll(tangent.Value, _ => multipliers[row++] / link.Unit),
            _ => new double[tangent.Value.Length],
        });
    }

    private double[] PullBack(double[][] prices)
    {
        double[] gradient = new double[At.Weights.Length];
        for (int k = 0; k < tangents.Length; k++)
        {
            Kernels.AddTransposed(tangents[k].Jacobian, prices[k], gradient);
        }

        return gradient;
    }

    private IEnumerable<Row> TieRows(VariablesLink link, double[] value, Matrix jacobian) => Enumerable.Range(0, value.Length).Select(j =>
    {
        SparseVector slope = SparseVector.FromDense(jacobian.Row(j)).Times(1 / link.Unit);
        double level = slope.Dot(At.Weights) - (value[j] / link.Unit);
        return Row.Linear("risk shares", slope.Plus(link.Start + j, -1).Plus(link.Offset ?? 0, link.Offset is null ? 0 : -1), level, level);
    });
}
