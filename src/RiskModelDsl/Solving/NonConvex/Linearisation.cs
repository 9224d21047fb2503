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
    private readonly (Link Link, double[] Value, Jacobian Jacobian)[] tangents;

    public Linearisation(Compiled compiled, Valuation at)
    {
        this.compiled = compiled;
        At = at;
        tangents = [.. compiled.Links.Select(link => (link, link.Map.Value(at), link.Map.Jacobian(at)))];
        Rows =
            [.. tangents.SelectMany(tangent => tangent.Link is VariablesLink link ? TieRows(link, tangent.Value, tangent.Jacobian) : [])];
        SquaresGradient = PullBack(Prices(null, null));
        Index = tangents is [.., (IndexLink link, var shares, var slopes)] ? new IndexTangent(link.Index, shares, slopes) : null;
    }

    public Valuation At { get; }

    /// <summary>The rows that tie the links' variables to the weights. They follow the compiled rows.</summary>
    public Row[] Rows { get; }

    /// <summary>The gradient of the objective's sums of squares.</summary>
    public double[] SquaresGradient { get; }

    /// <summary>Set if the objective is Gini's index or entropy.</summary>
    public IndexTangent? Index { get; }

    /// <summary>
    /// The convex program that has the true problem's KKT conditions at x₀. The squares stay squares of their tangents, so that the
    /// certificate knows the size of the numbers that cancel in their gradient.
    /// </summary>
    /// <param name="probe">The point.</param>
    /// <param name="indexSlopes">The subgradient that is proposed for the index, if there is one.</param>
    public ConvexProgram Tangent(Probe probe, double[]? indexSlopes)
    {
        ConvexProgram program = compiled.TangentAt(probe);
        ConvexSum squares = Index is not null ? Index.Tangent(indexSlopes!, Around)
            : GaussNewton(Through.Both) is { IsEmpty: false } sum ? Around(sum.InFactors(), SquaresGradient)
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

    /// <summary>B, for which (x − x₀)ᵀB(x − x₀) is the quadratic part of the squares of the tangents.</summary>
    public GramSum GaussNewton(Through through, FactorOperator? sketch = null)
    {
        var sum = new GramSum(At.Weights.Length);
        foreach ((Link link, _, Jacobian jacobian) in tangents)
        {
            if (link is SquaresLink squares)
            {
                (through == Through.Both && sketch is null ? jacobian : link.Map.Jacobian(At, through, sketch))
                    .AddSquareTo(sum, squares.Weight);
            }
        }

        return sum;
    }

    /// <summary>The gradient by the weights of the Lagrangian's non-convex part, at these multipliers of the tangent program.</summary>
    public double[] NonConvexGradient(double[] multipliers, double[]? indexSlopes) => PullBack(Prices(multipliers, indexSlopes));

    // The Lagrangian's slope by each map's values.
    private double[][] Prices(double[]? multipliers, double[]? indexSlopes)
    {
        int row = compiled.Program.Rows.Count;
        return Array.ConvertAll(tangents, tangent => tangent.Link switch
        {
            SquaresLink squares => Vectors.Scaled(tangent.Value, 2 * squares.Weight),
            VariablesLink link when multipliers is not null => Array.ConvertAll(tangent.Value, _ => multipliers[row++] / link.Unit),
            IndexLink when indexSlopes is not null => indexSlopes,
            _ => new double[tangent.Value.Length],
        });
    }

    private double[] PullBack(double[][] prices)
    {
        double[] gradient = new double[At.Weights.Length];
        for (int k = 0; k < tangents.Length; k++)
        {
            Vectors.AddScaled(gradient, 1, tangents[k].Jacobian.ApplyTransposed(prices[k]));
        }

        return gradient;
    }

    private IEnumerable<Row> TieRows(VariablesLink link, double[] value, Jacobian jacobian) => Enumerable.Range(0, value.Length).Select(j =>
    {
        SparseVector slope = SparseVector.FromDense(jacobian.Row(j)).Times(1 / link.Unit);
        double level = slope.Dot(At.Weights) - (value[j] / link.Unit);
        return Row.Linear("risk shares", slope.Plus(link.Start + j, -1).Plus(link.Offset ?? 0, link.Offset is null ? 0 : -1), level, level);
    });
}
