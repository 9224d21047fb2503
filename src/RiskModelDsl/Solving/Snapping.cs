using RiskModelDsl.Numerics;
using RiskModelDsl.Programs;

namespace RiskModelDsl.Solving;

/// <summary>
/// Puts a variable that rounding left beside a bound exactly on it. This comes before the certificate, which has the last word.
/// </summary>
internal static class Snapping
{
    /// <summary>Checks the snapped point, and if that fails, the one that was given.</summary>
    public static T Checked<T>(ConvexProgram program, Solution solution, Term? barrier, Func<Solution, T> check)
        where T : Inspection
    {
        // Under huge multipliers even the move to a bound 1e-11 away opens a gap, and a perspective has no value at a scale of 0.
        Solution snapped = ToBounds(program, solution, barrier);
        T first = check(snapped);
        return !first.Certificate.Verified && !ReferenceEquals(snapped, solution)
            && check(IntoBounds(program, solution)) is { Certificate.Verified: true } unsnapped
            ? unsnapped
            : first;
    }

    /// <param name="program">The bounds, and the terms that end at 0.</param>
    /// <param name="solution">The point, which is not written to.</param>
    /// <param name="barrier">One more term whose tiny arguments are true weights.</param>
    public static Solution ToBounds(ConvexProgram program, Solution solution, Term? barrier = null)
    {
        double[] x = solution.Point;
        double reach = 1e-11 * Math.Max(Vectors.SumOfMagnitudes(x) / Math.Sqrt(x.Length), 1e-3);
        ReadOnlySpan<double> lower = program.Lower, upper = program.Upper;
        if (Math.Max(Vectors.MaxDifference(lower, x), Vectors.MaxDifference(x, upper)) < -reach)
        {
            return solution;
        }

        double[]? snapped = null;
        Term[]? steep = null;
        for (int i = 0; i < x.Length; i++)
        {
            double bound = x[i] - lower[i] <= reach ? lower[i] : upper[i] - x[i] <= reach ? upper[i] : x[i];
            if (bound == x[i] || Math.Abs(bound - x[i]) > 1e3 * reach)
            {
                continue;
            }

            steep ??= [.. program.Terms.Append(barrier).OfType<Term>().Where(term => term.Function is SeparableFunction)];
            if (bound != 0 || x[i] < 0 || !IsSteep(steep, i))
            {
                (snapped ??= [.. x])[i] = bound;
            }
        }

        return snapped is null ? solution : solution with { Point = snapped };
    }

    /// <summary>Moves only the variables that are outside their bounds.</summary>
    public static Solution IntoBounds(ConvexProgram program, Solution solution) =>
        solution with { Point = [.. solution.Point.Select((x, i) => Math.Min(Math.Max(x, program.Lower[i]), program.Upper[i]))] };

    private static bool IsSteep(Term[] separable, int variable) => Array.Exists(separable, term =>
        variable >= term.Start && variable < term.Start + term.Dimension
            && ((SeparableFunction)term.Function).NeedsPositive(variable - term.Start));
}
