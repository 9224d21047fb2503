using System.Numerics.Tensors;

namespace RiskModelDsl.Numerics;

/// <summary>Σ = UᵀU + D with D diagonal. It is never formed densely.</summary>
public sealed class FactorOperator : SymmetricOperator
{
    private readonly double[] specific;
    private readonly double[] diagonal;

    /// <summary>Keeps U, one row for each factor, and the diagonal of D.</summary>
    internal FactorOperator(Matrix factors, double[] specific)
    {
        Factors = factors;
        this.specific = specific;
        diagonal = [.. specific];
        for (int k = 0; k < factors.Rows; k++)
        {
            TensorPrimitives.MultiplyAdd<double>(factors.Row(k), factors.Row(k), diagonal, diagonal);
        }

        HasSpecific = specific.AsSpan().ContainsAnyExcept(0.0);
    }

    /// <summary>The number of rows of U.</summary>
    public int FactorCount => Factors.Rows;

    /// <summary>The diagonal of D.</summary>
    public ReadOnlySpan<double> Specific => specific;

    /// <inheritdoc/>
    public override ReadOnlySpan<double> Diagonal => diagonal;

    internal Matrix Factors { get; }

    internal bool HasSpecific { get; }

    /// <summary>The number of rows of the root G = [U; √D], for which Σ = GᵀG. The rows of √D are left out when D is 0.</summary>
    internal int RootLength => FactorCount + (HasSpecific ? Dimension : 0);

    /// <inheritdoc/>
    public override double this[int row, int column]
    {
        get
        {
            double entry = row == column ? specific[row] : 0;
            for (int k = 0; k < FactorCount; k++)
            {
                entry += Factors[k, row] * Factors[k, column];
            }

            return entry;
        }
    }

    /// <summary>One row of U.</summary>
    public ReadOnlySpan<double> Factor(int index) => Factors.Row(index);

    /// <inheritdoc/>
    public override void Apply(ReadOnlySpan<double> x, Span<double> product)
    {
        Span<double> exposures = Scratch<FactorOperator>.Take(FactorCount);
        Kernels.Multiply(Factors, x, exposures);
        Kernels.MultiplyTransposedPlusDiagonal(Factors, exposures, specific, x, product);
    }

    /// <inheritdoc/>
    public override FactorOperator AsFactors() => this;

    internal static FactorOperator OfDiagonal(double[] diagonal) => new(new Matrix(0, diagonal.Length), diagonal);

    internal static FactorOperator Identity(int dimension) => OfDiagonal(Vectors.Filled(dimension, 1));

    /// <summary>image = Gx.</summary>
    internal void ApplyRoot(ReadOnlySpan<double> x, Span<double> image)
    {
        Kernels.Multiply(Factors, x, image[..FactorCount]);
        if (HasSpecific)
        {
            Span<double> tail = image[FactorCount..];
            TensorPrimitives.Sqrt<double>(specific, tail);
            TensorPrimitives.Multiply(tail, x, tail);
        }
    }

    /// <summary>result = Gᵀw.</summary>
    internal void ApplyRootTransposed(ReadOnlySpan<double> w, Span<double> result)
    {
        Kernels.MultiplyTransposed(Factors, w[..FactorCount], result);
        for (int i = 0; HasSpecific && i < specific.Length; i++)
        {
            result[i] += Math.Sqrt(specific[i]) * w[FactorCount + i];
        }
    }

    internal override void CopyColumn(int index, Span<double> column)
    {
        Span<double> loadings = Scratch<FactorOperator>.Take(FactorCount);
        for (int k = 0; k < loadings.Length; k++)
        {
            loadings[k] = Factors[k, index];
        }

        Kernels.MultiplyTransposed(Factors, loadings, column);
        column[index] = diagonal[index];
    }

    internal override SymmetricOperator Through(IReadOnlyList<SparseVector> columns)
    {
        int[] uses = new int[Dimension];
        foreach (SparseVector column in columns)
        {
            foreach (int i in column.Indices)
            {
                uses[i]++;
            }
        }

        // Specific risk that several columns share is no longer diagonal: it becomes a factor of its own.
        int rows = FactorCount;
        int[] sharedRow = [.. uses.Select((count, i) => count > 1 && specific[i] > 0 ? rows++ : -1)];
        var factors = new Matrix(rows, columns.Count);
        double[] mappedSpecific = new double[columns.Count];
        for (int j = 0; j < columns.Count; j++)
        {
            LongWork.ThrowIfStopped();
            for (int e = 0; e < columns[j].Count; e++)
            {
                (int i, double value) = (columns[j].Indices[e], columns[j].Values[e]);
                for (int k = 0; k < FactorCount; k++)
                {
                    factors[k, j] += value * Factors[k, i];
                }

                if (sharedRow[i] >= 0)
                {
                    factors[sharedRow[i], j] = value * Math.Sqrt(specific[i]);
                }
                else
                {
                    mappedSpecific[j] += value * value * specific[i];
                }
            }
        }

        return new FactorOperator(factors, mappedSpecific);
    }

    internal override void AddTo(Matrix target, int offset, double weight)
    {
        Span<double> weights = Scratch<FactorOperator>.Take(FactorCount);
        weights.Fill(weight);
        Kernels.AddWeightedGram(target, offset, Factors, weights);
        for (int i = 0; i < Dimension; i++)
        {
            target[offset + i, offset + i] += weight * specific[i];
        }
    }
}
