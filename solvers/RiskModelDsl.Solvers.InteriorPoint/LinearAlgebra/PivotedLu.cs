using System.Numerics.Tensors;
using RiskModelDsl.Numerics;

namespace RiskModelDsl.Solvers.InteriorPoint;

/// <summary>LU with row pivoting of a small symmetric matrix, equilibrated first. It works in place, which MathNet's does not.</summary>
internal sealed class PivotedLu(int size)
{
    // Dependent rows leave a pivot of pure rounding. Any value of that size serves, as long as it is not 0.
    private const double LeastPivot = 1e-17;
    private readonly int[] pivotRows = new int[size];
    private readonly double[] scales = new double[size];

    public Matrix Entries { get; } = new(size, size);

    public void Factor()
    {
        Equilibrate();
        for (int k = 0; k < size; k++)
        {
            SwapInPivot(k);
            Span<double> pivotRow = Entries.Row(k);
            pivotRow[k] = Math.Abs(pivotRow[k]) < LeastPivot ? -LeastPivot : pivotRow[k];
            for (int i = k + 1; i < size; i++)
            {
                Entries[i, k] /= pivotRow[k];
                Vectors.AddScaled(Entries.Row(i)[(k + 1)..], -Entries[i, k], pivotRow[(k + 1)..]);
            }
        }
    }

    public void Solve(Span<double> b)
    {
        TensorPrimitives.Multiply(b, scales, b);
        for (int k = 0; k < size; k++)
        {
            (b[k], b[pivotRows[k]]) = (b[pivotRows[k]], b[k]);
            b[k] -= Vectors.Dot(Entries.Row(k)[..k], b[..k]);
        }

        for (int k = size - 1; k >= 0; k--)
        {
            b[k] = (b[k] - Vectors.Dot(Entries.Row(k)[(k + 1)..], b[(k + 1)..])) / Entries[k, k];
        }

        TensorPrimitives.Multiply(b, scales, b);
    }

    // Starts from a unit diagonal, then scales each row and its column in turn so that their largest entry is 1.
    private void Equilibrate()
    {
        for (int i = 0; i < size; i++)
        {
            scales[i] = Entries[i, i] == 0 ? 1 : 1 / Math.Sqrt(Math.Abs(Entries[i, i]));
        }

        for (int i = 0; i < size; i++)
        {
            double largest = Math.Sqrt(Math.Abs(Entries[i, i]));
            for (int j = 0; j < size; j++)
            {
                largest = double.MaxNative(largest, Math.Abs(Entries[i, j]) * scales[j]);
            }

            scales[i] = largest > 0 ? 1 / largest : 1;
        }

        for (int i = 0; i < size; i++)
        {
            TensorPrimitives.Multiply(Entries.Row(i), scales, Entries.Row(i));
            Vectors.Scale(Entries.Row(i), scales[i]);
        }
    }

    private void SwapInPivot(int k)
    {
        int best = k;
        for (int i = k + 1; i < size; i++)
        {
            best = Math.Abs(Entries[i, k]) > Math.Abs(Entries[best, k]) ? i : best;
        }

        pivotRows[k] = best;
        for (int j = 0; best != k && j < size; j++)
        {
            (Entries[k, j], Entries[best, j]) = (Entries[best, j], Entries[k, j]);
        }
    }
}
