using RiskModelDsl.Numerics;
using RiskModelDsl.Programs;

namespace RiskModelDsl.Solvers.OrTools;

/// <summary>
/// Bounds each fᵢ of a separable term from below by tangents of its own: at the points visited, and on a grid that keeps the first
/// bound close. Under a perspective the intercepts are multiplied by t, so the rows stay linear.
/// </summary>
internal sealed class SeparableTangents(NativeProgram native, Term term, SeparableFunction function)
{
    private const int GridSteps = 14;
    private const double Stride = 0.3;
    private const double Steepest = 1e4;
    private const double Nearest = 1e-9;

    // The grid moves on by this share of the argument even where the slope is 0.
    private const double LeastReach = 1e-4;

    private readonly double[] origin = [.. Enumerable.Range(0, term.Dimension).Select(i => LinearPrograms.Typical(function, i))];

    /// <summary>Returns the expression that stands for the term.</summary>
    public SparseVector Add(IReadOnlyList<double[]> visited)
    {
        double[][] arguments = [.. visited.Select(x => term.Argument(x).ToArray())];
        SparseVector total = SparseVector.Empty;
        for (int i = 0; i < term.Dimension; i++)
        {
            int value = native.AddVariable();
            IEnumerable<double> touched = arguments.Select(u => function.NeedsPositive(i) ? Math.Max(u[i], Nearest) : u[i]);
            foreach (double u in Grid(i, 1).Concat(Grid(i, -1)).Concat(touched).Distinct())
            {
                AddTangent(i, value, u);
            }

            total = total.Plus(value, 1);
        }

        return total;
    }

    // Each step changes the slope or the argument by about the same small factor.
    private IEnumerable<double> Grid(int i, int direction)
    {
        double u = origin[i];
        for (int k = 0; k <= GridSteps; k++)
        {
            yield return u;
            (_, double slope, double curvature) = At(i, u);
            double reach = Math.Clamp(double.MaxNumber(Math.Abs(slope / curvature), 0), LeastReach * Math.Abs(u), Math.Abs(u));
            u += direction * Stride * (function is PowerBarrier ? reach : Math.Max(Math.Abs(u), function.NeedsPositive(i) ? 0 : origin[i]));
        }
    }

    private void AddTangent(int i, int value, double u)
    {
        (double height, double slope, _) = At(i, u);
        double intercept = term.Weight * (height - (slope * (u + (term.Center.IsEmpty ? 0 : term.Center[i]))));
        if (double.IsFinite(intercept) && Math.Abs(slope) <= Steepest * Math.Max(1, Math.Abs(At(i, origin[i]).Slope)))
        {
            SparseVector row = SparseVector.Unit(value).Plus(term.Start + i, -term.Weight * slope);
            native.AddRow(term.ScaleVariable is int t ? row.Plus(t, -intercept) : row, term.ScaleVariable is null ? intercept : 0);
        }
    }

    // The function gives only its total, so each fᵢ is measured from the origin and given an equal share of the total there.
    private (double Height, double Slope, double Curvature) At(int i, double u)
    {
        (double[] point, double[] slope, double[] curvature) = ([.. origin], new double[origin.Length], new double[origin.Length]);
        point[i] = u;
        function.Gradient(point, slope);
        function.Curvature(point, curvature);
        return (function.Value(point) - (function.Value(origin) * (1 - (1.0 / origin.Length))), slope[i], curvature[i]);
    }
}
