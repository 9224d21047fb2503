using RiskModelDsl.Numerics;

namespace RiskModelDsl.Expressions;

/// <summary>The slopes J of a <see cref="ShareMap"/>: a row for each part, a column for each weight. Only its maker changes it.</summary>
internal abstract class Jacobian(int rows, int columns)
{
    public int Rows => rows;

    public int Columns => columns;

    /// <summary>Do not write to it.</summary>
    public abstract ReadOnlySpan<double> Row(int row);

    /// <summary>Jd.</summary>
    public abstract double[] Apply(ReadOnlySpan<double> d);

    /// <summary>Jᵀw.</summary>
    public abstract double[] ApplyTransposed(ReadOnlySpan<double> w);

    /// <summary>Adds weight · JᵀJ.</summary>
    public abstract void AddSquareTo(GramSum sum, double weight);

    /// <summary>
    /// K with KᵀK = JᵀHJ, where H is the envelope's curvature, or nearly so while the weights that are not free stay put.
    /// </summary>
    public abstract Jacobian Under(Envelope envelope, Func<int, bool> isFree);

    /// <summary>J += left rightᵀ.</summary>
    public abstract void AddOuter(ReadOnlySpan<double> left, ReadOnlySpan<double> right);

    /// <summary>Adds a multiple of the slopes of a part's own exposure to its row.</summary>
    public abstract void AddToRow(int row, double factor, SparseVector exposure);

    public abstract void ScaleRows(ReadOnlySpan<double> scales);

    public double[] ColumnSums() => ApplyTransposed(Vectors.Filled(Rows, 1));
}

/// <summary>Every entry is stored.</summary>
internal sealed class DenseJacobian(Matrix entries) : Jacobian(entries.Rows, entries.Columns)
{
    public override ReadOnlySpan<double> Row(int row) => entries.Row(row);

    public override double[] Apply(ReadOnlySpan<double> d)
    {
        double[] product = new double[Rows];
        Kernels.Multiply(entries, d, product);
        return product;
    }

    public override double[] ApplyTransposed(ReadOnlySpan<double> w)
    {
        double[] product = new double[Columns];
        Kernels.AddTransposed(entries, w, product);
        return product;
    }

    public override void AddSquareTo(GramSum sum, double weight) => sum.Add(entries, weight);

    public override Jacobian Under(Envelope envelope, Func<int, bool> isFree)
    {
        var root = new Matrix(envelope.Roots.Count(size => size > 0), Columns);
        int[] places = new int[Rows];
        for (int j = 0, next = 0; j < Rows; j++)
        {
            if (envelope.Roots[j] > 0)
            {
                Vectors.Scale(entries.Row(j), envelope.Roots[j], root.Row(places[j] = next++));
            }
        }

        foreach ((int[] pool, double freedom) in envelope.Pools)
        {
            double[] mean = new double[Columns];
            Array.ForEach(pool, j => Vectors.AddScaled(mean, 1.0 / pool.Length, root.Row(places[j])));
            Array.ForEach(pool, j => Vectors.AddScaled(root.Row(places[j]), -freedom, mean));
        }

        return new DenseJacobian(root);
    }

    public override void AddOuter(ReadOnlySpan<double> left, ReadOnlySpan<double> right)
    {
        for (int j = 0; j < Rows; j++)
        {
            Vectors.AddScaled(entries.Row(j), left[j], right);
        }
    }

    public override void AddToRow(int row, double factor, SparseVector exposure) => exposure.AddTo(entries.Row(row), factor);

    public override void ScaleRows(ReadOnlySpan<double> scales)
    {
        for (int j = 0; j < Rows; j++)
        {
            Vectors.Scale(entries.Row(j), scales[j]);
        }
    }
}
