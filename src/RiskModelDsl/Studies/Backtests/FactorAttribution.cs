using RiskModelDsl.Numerics;

namespace RiskModelDsl.Studies;

/// <summary>Regresses a strategy's returns on the market's factor returns, by least squares with an intercept.</summary>
internal static class FactorAttribution
{
    // Residuals below 1e-12 of the returns are round-off, and a t-statistic on them means nothing. This is its square.
    private const double SquaredRoundOff = 1e-24;

    /// <summary>Null if the market has no factor prices or returns, or too few of them.</summary>
    public static Regression? Of(History history, int first, double[] returns, List<string> warnings)
    {
        if ((history.Factors as FactorRegression)?.Series.Slice(first, returns.Length) is not { } series)
        {
            return null;
        }

        int[] rows = Array.FindAll(Vectors.Range(returns.Length), row => series.Spans[row] > 0);
        int factors = series.Labels.Count;
        if (rows.Length < factors + 2)
        {
            warnings.Add(FormattableString.Invariant(
                $"There is no 'regression': the backtest shares {rows.Length} periods with the factors, and it needs {factors + 2}."));
            return null;
        }

        // Where the factors skip a date, the strategy's returns are compounded over the same span.
        double[] own = Array.ConvertAll(rows, row => Performance.Wealth(returns[(row + 1 - series.Spans[row])..(row + 1)])[^1] - 1);
        var design = new Matrix(factors + 1, rows.Length);
        design.Row(0).Fill(1);
        Submatrix.OfRows(series.Returns, rows).Transposed().Entries.CopyTo(design.Entries[rows.Length..]);
        return Fit(design, own, series.Labels, history.RowsPerYear / rows.Average(row => series.Spans[row]));
    }

    // With X⁺ the pseudo-inverse, the coefficients are X⁺y and their covariance is s² X⁺X⁺ᵀ. The trace of X⁺X is the rank.
    private static Regression Fit(Matrix design, double[] y, Labels names, double periodsPerYear)
    {
        Matrix inverse = MoorePenrose.OfTransposed(design);
        int[] terms = Vectors.Range(design.Rows);
        double[] coefficients = Array.ConvertAll(terms, j => Vectors.Dot(inverse.Row(j), y));
        double[] residuals = [.. y];
        Array.ForEach(terms, j => Vectors.AddScaled(residuals, -coefficients[j], design.Row(j)));

        double mean = y.Average(), unexplained = Vectors.Dot(residuals, residuals);
        double variance = unexplained / (y.Length - Math.Round(terms.Sum(j => Vectors.Dot(inverse.Row(j), design.Row(j)))));
        bool isExact = unexplained <= SquaredRoundOff * Vectors.Dot(y, y);
        double? Statistic(int j) =>
            isExact ? null : Figure.Of(coefficients[j] / Math.Sqrt(variance * Vectors.Dot(inverse.Row(j), inverse.Row(j))));
        return new Regression([.. names.Select((name, j) => new FactorLoading(name, coefficients[j + 1], Statistic(j + 1)))])
        {
            Intercept = coefficients[0],
            AnnualIntercept = coefficients[0] * periodsPerYear,
            InterceptTStatistic = Statistic(0),
            RSquared = Figure.Of(1 - (unexplained / y.Sum(each => (each - mean) * (each - mean)))),
            Periods = y.Length,
        };
    }
}
