using System.Runtime.CompilerServices;

namespace RiskModelDsl.Numerics;

/// <summary>
/// Householder's reduction T = MAMᵀ of a symmetric matrix, from its last row up. M = H₁ ⋯ Hₙ₋₁, where Hᵢ = I − vvᵀ acts on the first i
/// entries. The work is bound by memory, so each reflection's update shares one pass with the product that the next one needs.
/// </summary>
internal sealed unsafe class Tridiagonal
{
    // The entries are at most 1. A row with less than this squared length is 0, and its square would lose digits to underflow.
    private const double NegligibleSquare = 1e-200;

    private readonly AlignedArray<double> rows;

    /// <summary>Reduces the matrix with this lower triangle, times a factor that brings its entries to at most 1.</summary>
    public Tridiagonal(Matrix lower, double factor, Width width)
    {
        int n = lower.Rows;
        (Stride, Diagonal, Beside) = (Simd.RoundUp(n, 8), new double[n], new double[n]);
        rows = AlignedArray<double>.Uninitialized(checked((n + 3) * Stride));
        for (int i = 0; i < n; i++)
        {
            Vectors.Scale(lower.Row(i)[..(i + 1)], factor, Row(i));
        }

        // The update A − vwᵀ − wvᵀ that is still to be made; at first none.
        Span<double> v = Row(n), w = Row(n + 1), product = Row(n + 2);
        rows.Span[(n * Stride)..].Clear();
        for (int i = n - 1; i >= 0; i--)
        {
            LongWork.ThrowIfStopped();
            Span<double> next = Row(i)[..(i + 1)];
            Vectors.AddScaled(next, -v[i], w[..(i + 1)]);
            Vectors.AddScaled(next, -w[i], v[..(i + 1)]);
            Diagonal[i] = next[i];
            if (i > 0)
            {
                next = next[..i];
                Beside[i - 1] = MakeReflection(next);
                product[..i].Clear();
                fixed (double* block = rows.Span, oldV = v, oldW = w, newV = next, sums = product)
                {
                    var pass = new Pass(new Block(block, i, i, Stride), oldV, oldW, newV, sums);
                    Simd.Run(ref pass, 0, width);
                }

                Vectors.Combine(product[..i], -0.5 * Vectors.Dot(next, product), next, w);
                v = next;
            }
        }
    }

    public double[] Diagonal { get; }

    /// <summary>Entry i joins i and i + 1. The last is 0.</summary>
    public double[] Beside { get; }

    /// <summary>Row i, at this distance from the one before, begins with the v of Hᵢ.</summary>
    public int Stride { get; }

    public ReadOnlySpan<double> Reflections => rows.Span;

    // Overwrites x with the v that takes it to a multiple of the last unit vector, and returns that multiple.
    private static double MakeReflection(Span<double> x)
    {
        (double last, double others) = (x[^1], Vectors.Dot(x[..^1], x[..^1]));
        if (others < NegligibleSquare)
        {
            x.Clear();
            return last;
        }

        double image = -Math.CopySign(Math.Sqrt(others + (last * last)), last);
        x[^1] -= image;
        Vectors.Scale(x, 1 / Math.Sqrt(image * (image - last)));
        return image;
    }

    private Span<double> Row(int i) => rows.Span.Slice(i * Stride, Stride);

    // A −= vwᵀ + wvᵀ on the lower triangle, and then y += Ax, four rows at a time.
    private readonly struct Pass(Block a, double* v, double* w, double* x, double* y) : IKernel
    {
        [MethodImpl(Simd.Hot)]
        public void Run<T>(int part)
            where T : struct, ILanes<T>
        {
            for (int top = 0; top < a.Rows; top += 4)
            {
                int whole = top + 4 <= a.Rows ? top & -T.Count : 0;
                if (whole > 0)
                {
                    FourRows<T>(a.Row(top), a.Stride, top, whole, v, w, x, y);
                }

                for (int i = top; i < Math.Min(top + 4, a.Rows); i++)
                {
                    double* row = a.Row(i);
                    (double vi, double wi, double xi, double sum) = (v[i], w[i], x[i], 0);
                    for (int j = whole; j < i; j++)
                    {
                        double entry = row[j] -= (vi * w[j]) + (wi * v[j]);
                        sum += entry * x[j];
                        y[j] += entry * xi;
                    }

                    row[i] -= 2 * vi * wi;
                    y[i] += sum + (row[i] * xi);
                }
            }
        }

        [MethodImpl(Simd.Hot)]
        private static void FourRows<T>(double* r0, nint stride, int top, nint end, double* v, double* w, double* x, double* y)
            where T : struct, ILanes<T>
        {
            double* r1 = r0 + stride, r2 = r1 + stride, r3 = r2 + stride;
            T v0 = T.Of(-v[top]), v1 = T.Of(-v[top + 1]), v2 = T.Of(-v[top + 2]), v3 = T.Of(-v[top + 3]);
            T w0 = T.Of(-w[top]), w1 = T.Of(-w[top + 1]), w2 = T.Of(-w[top + 2]), w3 = T.Of(-w[top + 3]);
            T x0 = T.Of(x[top]), x1 = T.Of(x[top + 1]), x2 = T.Of(x[top + 2]), x3 = T.Of(x[top + 3]);
            T s0 = default, s1 = default, s2 = default, s3 = default;
            for (nint j = 0; j < end; j += T.Count)
            {
                T vj = T.Load(in v[j]), wj = T.Load(in w[j]), xj = T.Load(in x[j]), yj = T.Load(in y[j]);
                Use(r0 + j, v0, w0, x0, vj, wj, xj, ref s0, ref yj);
                Use(r1 + j, v1, w1, x1, vj, wj, xj, ref s1, ref yj);
                Use(r2 + j, v2, w2, x2, vj, wj, xj, ref s2, ref yj);
                Use(r3 + j, v3, w3, x3, vj, wj, xj, ref s3, ref yj);
                yj.Store(ref y[j]);
            }

            y[top] += s0.Sum();
            y[top + 1] += s1.Sum();
            y[top + 2] += s2.Sum();
            y[top + 3] += s3.Sum();
        }

        [MethodImpl(Simd.Inline)]
        private static void Use<T>(double* first, T minusV, T minusW, T xi, T vj, T wj, T xj, ref T rowSum, ref T columnSums)
            where T : struct, ILanes<T>
        {
            T entries = T.MultiplyAdd(minusV, wj, T.MultiplyAdd(minusW, vj, T.Load(in *first)));
            entries.Store(ref *first);
            rowSum = T.MultiplyAdd(entries, xj, rowSum);
            columnSums = T.MultiplyAdd(entries, xi, columnSums);
        }
    }
}
