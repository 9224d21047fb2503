using System.Runtime.CompilerServices;

namespace RiskModelDsl.Numerics;

/// <summary>
/// Adds Aᵀw to a vector, four rows at a time and strip by strip, so that the vector is read from memory once. Rows of weight 0 are
/// skipped. Given a diagonal d and a vector x, each strip starts from d ∘ x instead.
/// </summary>
internal readonly unsafe struct RowCombination(Block a, double* weights, double* result, double* diagonal, double* x) : IKernel
{
    [MethodImpl(Simd.Inline)]
    public static void Add(Block a, double* weights, double* result, Width width) =>
        new RowCombination(a, weights, result, null, null).RunAll(width);

    [MethodImpl(Simd.Inline)]
    public void RunAll(Width width) =>
        Workers.Run(this, (a.Columns + RowDots.Strip - 1) / RowDots.Strip, a.Area >= RowDots.SharedFrom, width);

    [MethodImpl(Simd.Hot)]
    public void Run<T>(int part)
        where T : struct, ILanes<T>
    {
        int left = part * RowDots.Strip;
        Block strip = a.Slice(0, left, a.Rows, RowDots.Strip);
        double* sums = result + left;
        if (diagonal != null)
        {
            Vectors.Multiply(new(diagonal + left, strip.Columns), new(x + left, strip.Columns), new(sums, strip.Columns));
        }

        for (int i = NextWeighted(0); i < strip.Rows; i = NextWeighted(i))
        {
            // If the rows run out, the first is repeated with no weight.
            double* r0 = strip.Row(i), r1 = r0, r2 = r0, r3 = r0;
            double w0 = weights[i++], w1 = Take(strip, ref i, ref r1), w2 = Take(strip, ref i, ref r2), w3 = Take(strip, ref i, ref r3);
            int whole = strip.Columns & -T.Count;
            AddRows<T>(r0, r1, r2, r3, w0, w1, w2, w3, sums, 0, whole);
            AddRows<OneLane>(r0, r1, r2, r3, w0, w1, w2, w3, sums, whole, strip.Columns);
        }
    }

    [MethodImpl(Simd.Inline)]
    private static void AddRows<T>(
        double* r0, double* r1, double* r2, double* r3, double w0, double w1, double w2, double w3, double* sums, nint start, nint end)
        where T : struct, ILanes<T>
    {
        T v0 = T.Of(w0), v1 = T.Of(w1), v2 = T.Of(w2), v3 = T.Of(w3);
        for (nint j = start; j < end; j += T.Count)
        {
            T near = T.MultiplyAdd(T.Load(in r1[j]), v1, T.Load(in r0[j]) * v0);
            T all = T.MultiplyAdd(T.Load(in r3[j]), v3, T.MultiplyAdd(T.Load(in r2[j]), v2, near));
            (T.Load(in sums[j]) + all).Store(ref sums[j]);
        }
    }

    [MethodImpl(Simd.Inline)]
    private int NextWeighted(int row)
    {
        while (row < a.Rows && weights[row] == 0)
        {
            row++;
        }

        return row;
    }

    [MethodImpl(Simd.Inline)]
    private double Take(in Block strip, ref int index, ref double* row)
    {
        index = NextWeighted(index);
        if (index >= strip.Rows)
        {
            return 0;
        }

        row = strip.Row(index);
        return weights[index++];
    }
}
