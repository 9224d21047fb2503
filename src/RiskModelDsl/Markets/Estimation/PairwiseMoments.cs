using RiskModelDsl.Numerics;

namespace RiskModelDsl.Markets;

/// <summary>
/// Each covariance from the periods that its pair shares, about the pair's own means. With deviations X that are 0 where missing, and
/// the mask M of what is present, the sums over shared periods are entries of XᵀWX, XᵀWM, MᵀWM and MᵀW²M.
/// </summary>
internal sealed class PairwiseMoments : Moments
{
    private const int MostAssets = 10_000;

    private readonly Deviations deviations;
    private readonly History history;
    private readonly List<string> warnings;
    private readonly Matrix shared;
    private readonly Matrix lower;

    public PairwiseMoments(Deviations deviations, History history, List<string> warnings)
        : base(history.Assets.Count)
    {
        if (history.Assets.Count > MostAssets)
        {
            throw new ModelException(
                $"'missing: pairwise' takes at most {MostAssets} assets, not {history.Assets.Count}: use 'missing: common'.");
        }

        (this.deviations, this.history, this.warnings) = (deviations, history, warnings);
        Matrix mask = Map(deviations.Returns, value => double.IsNaN(value) ? 0 : 1);
        double[] squaredWeights = Array.ConvertAll(deviations.Weights, weight => weight * weight);
        shared = Gram(mask, deviations.Weights);
        lower = Gram(deviations.Values, deviations.Weights);
        Centre(SharedSums(), Vectors.AllEqual(deviations.Weights, 1) ? shared : Gram(mask, squaredWeights));
    }

    protected override double Trace => TraceOf(lower);

    protected override double SquaredNorm => SquaredNormOf(lower);

    // An entry that is the mean of N products has the variance of those products over N.
    protected override double SamplingError
    {
        get
        {
            Matrix fourth = Gram(Map(deviations.Values, value => value * value), deviations.Weights);
            double sum = 0;
            for (int i = 0; i < lower.Rows; i++)
            {
                for (int j = 0; j <= i; j++)
                {
                    sum += (i == j ? 1 : 2) * ((fourth[i, j] / shared[i, j]) - (lower[i, j] * lower[i, j])) / shared[i, j];
                }
            }

            return sum;
        }
    }

    protected override SymmetricOperator Combined(double factor, double ridge)
    {
        Combine(lower, factor, ridge);
        ValidCovariance.Ensure(lower, history.Assets, "covariance from 'missing: pairwise'", history.Options.Definiteness, warnings);
        return new DenseOperator(lower);
    }

    private static Matrix Map(Matrix source, Func<double, double> map)
    {
        var mapped = new Matrix(source.Rows, source.Columns);
        for (int row = 0; row < source.Rows; row++)
        {
            Span<double> from = source.Row(row), to = mapped.Row(row);
            for (int column = 0; column < from.Length; column++)
            {
                to[column] = map(from[column]);
            }
        }

        return mapped;
    }

    private static Matrix Gram(Matrix rows, double[] weights)
    {
        var gram = new Matrix(rows.Columns, rows.Columns);
        Kernels.AddWeightedGram(gram, 0, rows, weights);
        return gram;
    }

    // Row j of MᵀWX is the running sum of the rows of WX, added where asset j's data end and subtracted where they start.
    private Matrix SharedSums()
    {
        Matrix returns = deviations.Returns;
        var sums = new Matrix(returns.Columns, returns.Columns);
        double[] running = new double[returns.Columns];
        for (int row = 0; row < returns.Rows; row++)
        {
            Vectors.AddScaled(running, deviations.Weights[row], deviations.Values.Row(row));
            for (int j = 0; j < returns.Columns; j++)
            {
                bool present = !double.IsNaN(returns[row, j]);
                if (present != (row + 1 < returns.Rows && !double.IsNaN(returns[row + 1, j])))
                {
                    Vectors.AddScaled(sums.Row(j), present ? 1 : -1, running);
                }
            }
        }

        return sums;
    }

    private void Centre(Matrix sums, Matrix squaredWeights)
    {
        for (int i = 0; i < lower.Rows; i++)
        {
            LongWork.ThrowIfStopped();
            for (int j = i; j >= 0; j--)
            {
                double divisor = deviations.Divisor(shared[i, j], squaredWeights[i, j]);
                lower[i, j] = divisor > 0 ? (lower[i, j] - (sums[i, j] * sums[j, i] / shared[i, j])) / divisor : throw TooFew(i, j);
            }
        }
    }

    private ModelException TooFew(int i, int j) => new(
        (i == j ? $"'{history.Assets[i]}' has" : $"'{history.Assets[j]}' and '{history.Assets[i]}' share")
        + " too few periods: even with 'missing: pairwise' a covariance needs 2. Leave such assets out of 'assets'.");
}
