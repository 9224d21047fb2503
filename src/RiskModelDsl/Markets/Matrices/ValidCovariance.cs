using System.Numerics.Tensors;
using RiskModelDsl.Numerics;
using static System.FormattableString;

namespace RiskModelDsl.Markets;

/// <summary>The test that a matrix is positive semidefinite, and its repair. Both work on correlations, so units do not matter.</summary>
internal static class ValidCovariance
{
    // What rounding leaves in a correlation, and what each row adds to that in a Cholesky factor.
    private const double RoundOff = 1e-10;
    private const double RoundOffPerRow = 1e-13;

    /// <summary>Throws, or repairs the lower triangle in place and adds a warning, if the matrix is indefinite.</summary>
    /// <param name="lower">The lower triangle.</param>
    /// <param name="labels">The names of its rows.</param>
    /// <param name="what">What the matrix is, for messages: "covariance matrix".</param>
    /// <param name="definiteness">What the user asked for.</param>
    /// <param name="warnings">Receives the warning.</param>
    public static void Ensure(Matrix lower, Labels labels, string what, Definiteness definiteness, List<string> warnings)
    {
        double[] volatilities = Volatilities(lower, labels, what);
        if (definiteness == Definiteness.Assume || IsSemidefinite(lower, volatilities))
        {
            return;
        }

        string fault = Invariant($"is not positive semidefinite: its least eigenvalue is {ExtremeEigen.Least(lower):G4}");
        if (definiteness == Definiteness.Check)
        {
            throw new ModelException(
                $"The {what} {fault}, so some portfolio would have a negative variance.{ImpossiblePair(lower, volatilities, labels)} " +
                "Correct the figures, or set 'repair: true' to use the nearest valid matrix.");
        }

        warnings.Add($"The {what} {fault}. It was repaired: {Repair(lower, volatilities, labels)}.");
    }

    private static double[] Volatilities(Matrix lower, Labels labels, string what)
    {
        double[] volatilities = new double[lower.Rows];
        for (int i = 0; i < lower.Rows; i++)
        {
            volatilities[i] = lower[i, i] >= 0 ? Math.Sqrt(lower[i, i]) : throw new ModelException(
                Invariant($"The {what} gives {labels.Kind} '{labels[i]}' the negative variance {lower[i, i]}, ")
                + "and so a negative eigenvalue that 'repair' cannot mend.");
        }

        return volatilities;
    }

    // C + δI has a Cholesky factor exactly when the least eigenvalue of C is above −δ. The shift covers the rounding of a singular C.
    private static bool IsSemidefinite(Matrix lower, double[] volatilities)
    {
        using LongWork? step = LongWork.Step("checking definiteness");
        Matrix shifted = Correlations(lower, volatilities);
        for (int i = 0; i < lower.Rows; i++)
        {
            shifted[i, i] += RoundOff + (RoundOffPerRow * lower.Rows);
        }

        return !HasRisklessCovariance(lower, volatilities) && Cholesky.TryFactor(shifted, lower.Rows);
    }

    private static bool HasRisklessCovariance(Matrix lower, double[] volatilities) =>
        Enumerable.Range(0, lower.Rows).Any(i =>
            volatilities[i] == 0 && Enumerable.Range(0, lower.Rows).Any(j => lower[Math.Max(i, j), Math.Min(i, j)] != 0));

    // A riskless asset is uncorrelated with all others.
    private static Matrix Correlations(Matrix lower, double[] volatilities)
    {
        double[] inverse = Array.ConvertAll(volatilities, volatility => volatility > 0 ? 1 / volatility : 0);
        var correlations = new Matrix(lower.Rows, lower.Rows);
        for (int i = 0; i < lower.Rows; i++)
        {
            Span<double> row = correlations.Row(i)[..i];
            TensorPrimitives.Multiply<double>(lower.Row(i)[..i], inverse.AsSpan(0, i), row);
            Vectors.Scale(row, inverse[i]);
            correlations[i, i] = 1;
        }

        return correlations;
    }

    private static string ImpossiblePair(Matrix lower, double[] volatilities, Labels labels)
    {
        for (int i = 0; i < lower.Rows; i++)
        {
            for (int j = 0; j < i; j++)
            {
                if (Math.Abs(lower[i, j]) > (1 + RoundOff) * volatilities[i] * volatilities[j])
                {
                    return $" The correlation of '{labels[j]}' and '{labels[i]}' is outside −1 to 1.";
                }
            }
        }

        return "";
    }

    private static string Repair(Matrix lower, double[] volatilities, Labels labels)
    {
        Matrix given = Correlations(lower, volatilities);
        Matrix nearest = NearestCorrelation.To(given);
        (double largest, int row, int column, double squares) = (-1, 0, 0, 0);
        for (int i = 0; i < lower.Rows; i++)
        {
            for (int j = 0; j < i; j++)
            {
                double move = Math.Abs(nearest[i, j] - given[i, j]);
                (largest, row, column) = move > largest ? (move, i, j) : (largest, row, column);
                squares += 2 * move * move;
                lower[i, j] = nearest[i, j] * volatilities[i] * volatilities[j];
            }
        }

        return Invariant($"the variances are kept, and the correlations moved by {Math.Sqrt(squares):G3} in the Frobenius norm, ")
            + Invariant($"the most by {largest:G3} for '{labels[column]}' with '{labels[row]}'");
    }
}
