using RiskModelDsl.Numerics;
using RiskModelDsl.Programs;

namespace RiskModelDsl.Solvers.OrTools;

/// <summary>
/// Linear rows below Σ zₖ²/s, for z = Gu. Each square has tangents of its own, 2ρzₖ − ρ²s for several ratios ρ, which follow the sum
/// far better than tangents to the whole (Vielma, Dunning, Huchette and Lubin). A norm is the least s for which that sum is at most s.
/// </summary>
internal sealed class SquareTangents(NativeProgram native, Term term, SymmetricOperator matrix, IReadOnlyList<double[]> visited)
{
    private const double Stride = 1.35;
    private const double Finest = 0.1;

    // Beyond this the typical point's divisor is all but 0, and gives the grid no scale.
    private const double WidestRatio = 1e9;

    // A tangent outside these ratios would give SCIP a row whose coefficients span too many orders of magnitude.
    private const double FlattestTangent = 1e-5;
    private const double SteepestTangent = 1e6;

    private readonly (SparseVector Coefficients, double Constant)[] root =
        [.. matrix.RootRows().Select(term.Affine).Where(row => row.Coefficients.Count > 0)];

    /// <summary>Returns the expression that stands for the term.</summary>
    public SparseVector AddNorm()
    {
        int length = native.AddVariable(0);
        SparseVector squares = AddSquares(term.Weight, length, 1, x => term.Weight * Length(x));
        native.AddRow(SparseVector.Unit(length).Plus(squares.Times(-1)), 0);
        return SparseVector.Unit(length);
    }

    /// <inheritdoc cref="AddNorm"/>
    public SparseVector AddQuadratic(double[] typical)
    {
        double factor = Math.Sqrt(term.Weight);
        double widest = 2 * factor * Length(typical) / term.ScaleAt(typical);
        int divisor = term.ScaleVariable ?? native.AddVariable(1, 1);
        return AddSquares(factor, divisor, widest is > 0 and < WidestRatio ? widest : factor, x => term.ScaleAt(x));
    }

    private double Entry(int k, double[] x) => root[k].Coefficients.Dot(x) + root[k].Constant;

    private double Length(double[] x) => Math.Sqrt(root.Select((_, k) => Math.Pow(Entry(k, x), 2)).Sum());

    private SparseVector AddSquares(double factor, int divisor, double widest, Func<double[], double> divisorAt)
    {
        int steps = (int)Math.Log(Math.Sqrt(root.Length) / Finest, Stride);
        double[] grid = [.. Enumerable.Range(0, steps + 1)
            .Select(step => widest / Math.Pow(Stride, step)).SelectMany(ratio => new[] { ratio, -ratio })];
        double[] divisors = [.. visited.Select(divisorAt)];
        SparseVector total = SparseVector.Empty;
        for (int k = 0; k < root.Length; k++)
        {
            (int entry, int square) = (native.Define(root[k].Coefficients.Times(factor), root[k].Constant * factor), native.AddVariable(0));
            IEnumerable<double> touched = visited.Select((x, v) => factor * Entry(k, x) / divisors[v])
                .Where(ratio => Math.Abs(ratio) is > FlattestTangent and < SteepestTangent);
            foreach (double ratio in grid.Concat(touched).DistinctBy(ratio => Math.Round(ratio / widest, 6)))
            {
                native.AddRow(SparseVector.Unit(square).Plus(entry, -2 * ratio).Plus(divisor, ratio * ratio), 0);
            }

            total = total.Plus(square, 1);
        }

        return total;
    }
}
