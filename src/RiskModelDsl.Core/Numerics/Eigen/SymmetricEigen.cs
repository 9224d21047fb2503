using System.Runtime.CompilerServices;

namespace RiskModelDsl.Numerics;

/// <summary>Eigenvalues in ascending order, and a row of <paramref name="Vectors"/> for each.</summary>
internal sealed record SymmetricEigen(double[] Values, Matrix Vectors)
{
    // An entry beside the diagonal counts as 0 below this share of the largest, which the reduction's own round-off exceeds.
    private const double RoundOff = 2.2e-16;

    // Wilkinson's shift always converges, as a rule in under two sweeps for each eigenvalue.
    private const int MostSweeps = 60;

    // A shorter pair would lose digits when it is squared. The sweep has then found a split.
    private const double LeastLength = 1e-140;

    /// <summary>The whole spectrum of the symmetric matrix with this lower triangle, by the implicit QL method.</summary>
    public static SymmetricEigen Of(Matrix lower, Width width = Width.Native)
    {
        double largest = 0;
        for (int i = 0; i < lower.Rows; i++)
        {
            largest = Math.Max(largest, Numerics.Vectors.MaxMagnitude(lower.Row(i)[..(i + 1)]));
        }

        double factor = double.IsNormal(largest) ? Math.ScaleB(0.5, -Math.ILogB(largest)) : 1;
        var reduced = new Tridiagonal(lower, factor, width);
        var basis = new EigenBasis(reduced, width);
        (double[] values, double[] beside) = (reduced.Diagonal, reduced.Beside);
        double negligible = RoundOff * Math.Max(Numerics.Vectors.MaxMagnitude(values), Numerics.Vectors.MaxMagnitude(beside));
        for (int first = 0; first < values.Length; first++)
        {
            for (int sweep = 0; sweep < MostSweeps && BlockEnd(beside, first, negligible) is var last && last > first; sweep++)
            {
                basis.EndSweep(Sweep(values, beside, first, last, basis), last);
            }
        }

        int[] order = Numerics.Vectors.Range(values.Length);
        Array.Sort(values, order);
        return new(Array.ConvertAll(values, value => value / factor), basis.ToMatrix(order));
    }

    [MethodImpl(Simd.Hot)]
    private static int BlockEnd(double[] beside, int first, double negligible)
    {
        int last = first;
        while (Math.Abs(beside[last]) > negligible)
        {
            last++;
        }

        return last;
    }

    // Shifts by the eigenvalue of the top corner that is nearer to its first entry, and chases the bulge up from the last row.
    // Returns the first row that it turned.
    [MethodImpl(Simd.Hot)]
    private static int Sweep(double[] diagonal, double[] beside, int first, int last, EigenBasis basis)
    {
        double half = (diagonal[first + 1] - diagonal[first]) / (2 * beside[first]);
        double shift = diagonal[first] - (beside[first] / (half + Math.CopySign(Math.Sqrt((half * half) + 1), half)));
        (double pivot, double cosine, double sine, double moved) = (diagonal[last] - shift, 1, 1, 0);
        int row = last;
        for (; row > first; row--)
        {
            (double bulge, double kept) = (sine * beside[row - 1], cosine * beside[row - 1]);
            double length = Math.Sqrt((bulge * bulge) + (pivot * pivot));
            if (length < LeastLength)
            {
                (pivot, beside[row - 1]) = (0, kept);
                break;
            }

            (beside[row], sine, cosine) = (length, bulge / length, pivot / length);
            double below = diagonal[row] - moved, turn = ((diagonal[row - 1] - below) * sine) + (2 * cosine * kept);
            moved = sine * turn;
            (diagonal[row], pivot) = (below + moved, (cosine * turn) - kept);
            basis.Rotate(cosine, sine);
        }

        diagonal[row] -= moved;
        (beside[row], beside[last]) = (pivot, 0);
        return row;
    }
}
