using RiskModelDsl.Numerics;
using RiskModelDsl.Programs;

namespace RiskModelDsl.Certification;

/// <summary>
/// Puts a variable that round-off left beside a bound, a kink or 0 exactly on it. This comes before the certificate, which has the
/// last word.
/// </summary>
internal static class Snapping
{
    // The zero tolerance, as a share of the point's root mean square or so: what a backend leaves, far below the certificate's.
    private const double ZeroTolerance = 1e-11;
    private const double LeastScale = 1e-3;

    // A variable this many times as far outside a bound is left there, so that the certificate reports it.
    private const double FurthestOutside = 1e3;

    // Nothing holds a variable at a 0 that is neither a bound nor a kink, so only this share of the zero tolerance is round-off there.
    private const double ShareAtPlainZero = 1e-3;

    /// <summary>Checks the snapped point, and if that fails, the one that was given.</summary>
    public static T Checked<T>(ConvexProgram program, Solution solution, Term? barrier, Func<Solution, T> check)
        where T : Candidate
    {
        // Under huge multipliers even the move to a bound 1e-11 away opens a gap, and a perspective has no value at a scale of 0.
        Solution snapped = ToBounds(program, ToKinks(program, solution), barrier);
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
        double reach = Reach(x);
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
            if (bound == x[i] || Math.Abs(bound - x[i]) > FurthestOutside * reach)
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

    private static double Reach(double[] x) => ZeroTolerance * Math.Max(Vectors.SumOfMagnitudes(x) / Math.Sqrt(x.Length), LeastScale);

    // No trade is a term's centre, and no position is 0.
    private static Solution ToKinks(ConvexProgram program, Solution solution)
    {
        double[] x = solution.Point;
        (double reach, double[]? snapped) = (Reach(x), null);
        void Snap(int variable, double kink, double within)
        {
            if (x[variable] != kink && Math.Abs(x[variable] - kink) <= within
                && program.Lower[variable] < kink && kink < program.Upper[variable])
            {
                (snapped ??= [.. x])[variable] = kink;
            }
        }

        for (int i = Vectors.Min(program.Lower) < 0 ? 0 : x.Length; i < x.Length; i++)
        {
            Snap(i, 0, ShareAtPlainZero * reach);
        }

        for (int r = -1; r < program.Rows.Count; r++)
        {
            IReadOnlyList<Term> terms = (r < 0 ? program.Objective : program.Rows[r].Body).Terms;
            for (int k = 0; k < terms.Count; k++)
            {
                Term term = terms[k];
                bool hasKinks = term.ScaleVariable is null && (term.Function is AbsoluteSum || !term.Center.IsEmpty);
                for (int i = 0; hasKinks && i < term.Dimension; i++)
                {
                    double within = term.Function is AbsoluteSum ? reach : ShareAtPlainZero * reach;
                    Snap(term.Start + i, term.Center.IsEmpty ? 0 : term.Center[i], within);
                }
            }
        }

        return snapped is null ? solution : solution with { Point = snapped };
    }

    private static bool IsSteep(Term[] separable, int variable) => Array.Exists(separable, term =>
        variable >= term.Start && variable < term.Start + term.Dimension
            && ((SeparableFunction)term.Function).NeedsPositive(variable - term.Start));
}
