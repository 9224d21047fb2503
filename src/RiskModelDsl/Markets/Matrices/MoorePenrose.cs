using RiskModelDsl.Numerics;

namespace RiskModelDsl.Markets;

/// <summary>
/// The pseudo-inverse of a tall n × k matrix in O(nk²), by one-sided Jacobi rotations. A full SVD would form an n × n factor, and
/// the normal equations would square the condition number.
/// </summary>
internal static class MoorePenrose
{
    private const double Epsilon = 2.220446049250313e-16;
    private const int MostSweeps = 60;

    /// <summary>A⁺ from Aᵀ. Rotations Q make the rows of W = QAᵀ orthogonal, and then A⁺ = Qᵀ diag(1/‖wⱼ‖²) W.</summary>
    public static Matrix OfTransposed(Matrix transposed)
    {
        int k = transposed.Rows;
        var rows = new Matrix(k, transposed.Columns);
        var rotations = new Matrix(k, k);
        double total = 0;
        for (int j = 0; j < k; j++)
        {
            transposed.Row(j).CopyTo(rows.Row(j));
            rotations[j, j] = 1;
            total += Vectors.Dot(rows.Row(j), rows.Row(j));
        }

        double negligible = total * Math.Pow(8 * Epsilon * Math.Max(k, transposed.Columns), 2);
        for (int sweep = 0, rotated = 1; sweep < MostSweeps && rotated > 0; sweep++)
        {
            rotated = Sweep(rows, rotations, negligible);
        }

        for (int j = 0; j < k; j++)
        {
            double square = Vectors.Dot(rows.Row(j), rows.Row(j));
            Vectors.Scale(rows.Row(j), square > negligible ? 1 / square : 0);
        }

        return LinearMap.Product(rotations.Transposed(), rows);
    }

    private static int Sweep(Matrix rows, Matrix rotations, double negligible)
    {
        int rotated = 0;
        for (int p = 0; p < rows.Rows; p++)
        {
            LongWork.ThrowIfStopped();
            for (int q = 0; q < p; q++)
            {
                double pp = Vectors.Dot(rows.Row(p), rows.Row(p));
                double qq = Vectors.Dot(rows.Row(q), rows.Row(q));
                double pq = Vectors.Dot(rows.Row(p), rows.Row(q));
                if (Math.Min(pp, qq) > negligible && Math.Abs(pq) > 4 * Epsilon * Math.Sqrt(pp) * Math.Sqrt(qq))
                {
                    (double sin, double cos) = Math.SinCos(0.5 * Math.Atan(2 * pq / (qq - pp)));
                    Rotate(rows.Row(p), rows.Row(q), sin, cos);
                    Rotate(rotations.Row(p), rotations.Row(q), sin, cos);
                    rotated++;
                }
            }
        }

        return rotated;
    }

    private static void Rotate(Span<double> a, Span<double> b, double sin, double cos)
    {
        for (int i = 0; i < a.Length; i++)
        {
            (a[i], b[i]) = ((cos * a[i]) - (sin * b[i]), (sin * a[i]) + (cos * b[i]));
        }
    }
}
