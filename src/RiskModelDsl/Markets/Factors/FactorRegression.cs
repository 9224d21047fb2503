using RiskModelDsl.Numerics;

namespace RiskModelDsl.Markets;

/// <summary>Loadings by least squares, with an intercept. Collinear factors get the loadings of least norm.</summary>
internal sealed class FactorRegression(FactorSeries series) : FactorFitter
{
    // A residual variance below this share of the asset's own is rounding: the asset is a mix of the factors.
    private const double Rounding = 1e-20;

    public FactorSeries Series => series;

    public override FactorFitter Slice(int first, int count, int[] assets) => new FactorRegression(series.Slice(first, count));

    public override FactorStructure Fit(History? history, Func<SymmetricOperator> covariance)
    {
        int[] rows = Array.FindAll(Vectors.Range(history!.Count), row => series.Spans[row] > 0);
        Matrix factors = Submatrix.OfRows(series.Returns, rows);
        Matrix assets = Compounded(history.Returns, rows);
        bool pairwise = history.Options.Missing == MissingValues.Pairwise;
        int[] used = pairwise ? Vectors.Range(rows.Length) : Submatrix.CompleteRows(assets);
        RequireEnough(used.Length, "the assets");
        factors = Submatrix.OfRows(factors, used);
        (Matrix loadings, double[] specific) = pairwise
            ? EachAlone(factors, assets, history.Assets)
            : Regress(factors, Submatrix.OfRows(assets, used));

        double scale = history.PeriodsPerYear / used.Select(row => series.Spans[rows[row]]).Order().ElementAt(used.Length / 2);
        SymmetricOperator omega = new CompleteMoments(new Deviations(factors, Estimator.Sample)).Shrunk(0, scale);
        return new(new(series.Labels, loadings), omega, Vectors.Scaled(specific, scale));
    }

    // Centring both sides takes the place of the intercept. Residual variances have divisor T − 1, so that the model keeps each variance.
    private static (Matrix Loadings, double[] Specific) Regress(Matrix factors, Matrix assets)
    {
        Matrix x = new Deviations(factors, Estimator.Sample).Values, y = new Deviations(assets, Estimator.Sample).Values;
        Matrix loadings = LinearMap.Product(MoorePenrose.OfTransposed(x.Transposed()), y);
        double[] fitted = new double[y.Columns], residual = new double[y.Columns], total = new double[y.Columns];
        for (int row = 0; row < y.Rows; row++)
        {
            Kernels.MultiplyTransposed(loadings, x.Row(row), fitted);
            ReadOnlySpan<double> actual = y.Row(row);
            for (int i = 0; i < actual.Length; i++)
            {
                residual[i] += (actual[i] - fitted[i]) * (actual[i] - fitted[i]);
                total[i] += actual[i] * actual[i];
            }
        }

        return (loadings, [.. residual.Select((sum, i) => sum > Rounding * total[i] ? sum / (y.Rows - 1) : 0)]);
    }

    private (Matrix Loadings, double[] Specific) EachAlone(Matrix factors, Matrix assets, Labels names)
    {
        var loadings = new Matrix(assets.Columns, factors.Columns);
        double[] specific = new double[assets.Columns];
        for (int i = 0; i < assets.Columns; i++)
        {
            int[] own = Array.FindAll(Vectors.Range(assets.Rows), row => !double.IsNaN(assets[row, i]));
            RequireEnough(own.Length, $"'{names[i]}'");
            (Matrix column, double[] variance) = Regress(Submatrix.OfRows(factors, own), Submatrix.Of(assets, own, [i]));
            Submatrix.Column(column, 0).CopyTo(loadings.Row(i));
            specific[i] = variance[0];
        }

        return (loadings.Transposed(), specific);
    }

    private Matrix Compounded(Matrix returns, int[] rows)
    {
        Matrix compounded = Submatrix.Of(returns, rows, Vectors.Range(returns.Columns));
        for (int k = 0; k < rows.Length; k++)
        {
            for (int earlier = rows[k] - series.Spans[rows[k]] + 1; earlier < rows[k]; earlier++)
            {
                for (int i = 0; i < returns.Columns; i++)
                {
                    compounded[k, i] += returns[earlier, i] * (1 + compounded[k, i]);
                }
            }
        }

        return compounded;
    }

    private void RequireEnough(int periods, string whose)
    {
        if (periods < series.Labels.Count + 2)
        {
            throw new ModelException(
                $"The dates of the factors and of {whose} overlap in only {periods} periods, "
                + $"but a regression on {series.Labels.Count} factors "
                + $"needs {series.Labels.Count + 2} in common.");
        }
    }
}
