using RiskModelDsl.Numerics;

namespace RiskModelDsl.Markets;

/// <summary>
/// The correlation matrix nearest to G in the Frobenius norm (Higham, 2002). It is X = (G + diag y)₊, the part with positive eigenvalues,
/// at the y that gives X a unit diagonal. That y minimises the convex dual ½‖X‖² − Σy, whose gradient is diag X − 1 (Malick, 2004).
/// Newton's method finds it, with each step solved by conjugate gradients (Qi and Sun, 2006).
/// </summary>
internal static class NearestCorrelation
{
    private const double Tolerance = 1e-10;
    private const int MostSteps = 200;
    private const int MostProducts = 200;
    private const int MostHalvings = 30;

    // What an eigendecomposition leaves in the diagonal and in the dual, as a share of the spectrum's size and of the dual's parts.
    private const double RoundOff = 1e-14;

    // Conjugate gradients leave this share of the gradient, or its square once that is less.
    private const double Forcing = 0.02;

    // The derivative is singular where a whole row of X is 0, so its diagonal is raised by this.
    private const double Ridge = 1e-10;

    // Armijo's share of the fall that the slope promises.
    private const double SufficientFall = 1e-4;

    /// <summary>Both matrices are lower triangles.</summary>
    public static Matrix To(Matrix given)
    {
        using LongWork? work = LongWork.Step("repairing the correlations");
        var nearest = new Matrix(given.Rows, given.Rows);
        var part = new SemidefinitePart(given, new double[given.Rows], nearest);
        for (int step = 1; step <= MostSteps; step++)
        {
            (double error, double goal) = (Vectors.MaxMagnitude(part.Excess), Math.Max(Tolerance, RoundOff * part.SpectralRadius));
            work?.Tell(FormattableString.Invariant($"iteration {step}, residual {error:0.0e0}"));
            if (!(error > goal) || Searched(given, part, Direction(part, error, goal), nearest) is not { } next)
            {
                break;
            }

            part = next;
        }

        nearest.Clear();
        part.AddTo(nearest);
        return WithUnitDiagonal(nearest);
    }

    private static double Dual(SemidefinitePart part) => (0.5 * part.SquaredNorm) - Vectors.Sum(part.Shift);

    private static double[] Direction(SemidefinitePart part, double error, double goal)
    {
        (Func<double[], double[]> apply, double[] diagonal) = part.Derivative();
        int n = diagonal.Length;
        (double[] step, double[] search, double[] scaled) = (new double[n], new double[n], new double[n]);
        double[] rest = Vectors.Scaled(part.Excess, -1);
        Vectors.AtLeast(diagonal, Ridge, diagonal);
        (double allowed, double size) = (Math.Max(Math.Min(Forcing, error) * error, 0.5 * goal), double.PositiveInfinity);
        for (int k = 0; k < MostProducts && Vectors.MaxMagnitude(rest) > allowed; k++)
        {
            Vectors.Divide(1, rest, diagonal, scaled);
            (double earlier, size) = (size, Vectors.Dot(rest, scaled));
            Vectors.Combine(scaled, size / earlier, search, search);
            double[] image = apply(search);
            Vectors.AddScaled(image, Ridge, search);
            double length = size / Vectors.Dot(search, image);
            Vectors.AddScaled(step, length, search);
            Vectors.AddScaled(rest, -length, image);
        }

        return step;
    }

    private static SemidefinitePart? Searched(Matrix given, SemidefinitePart from, double[] direction, Matrix workspace)
    {
        double ceiling = Dual(from) + (RoundOff * given.Rows * (from.SquaredNorm + Vectors.SumOfMagnitudes(from.Shift)));
        (double slope, double fraction) = (Vectors.Dot(from.Excess, direction), 1);
        for (int halving = 0; halving < MostHalvings && slope < 0; halving++, fraction /= 2)
        {
            double[] shift = [.. from.Shift];
            Vectors.AddScaled(shift, fraction, direction);
            var trial = new SemidefinitePart(given, shift, workspace);
            if (Dual(trial) <= ceiling + (SufficientFall * fraction * slope))
            {
                return trial;
            }
        }

        return null;
    }

    // Scaling both sides keeps the matrix semidefinite, so the result is valid however far the iteration came.
    private static Matrix WithUnitDiagonal(Matrix matrix)
    {
        double[] scales = [.. Enumerable.Range(0, matrix.Rows).Select(i => matrix[i, i] > 0 ? 1 / Math.Sqrt(matrix[i, i]) : 0)];
        for (int i = 0; i < matrix.Rows; i++)
        {
            for (int j = 0; j <= i; j++)
            {
                matrix[i, j] = i == j ? 1 : matrix[i, j] * scales[i] * scales[j];
            }
        }

        return matrix;
    }
}
