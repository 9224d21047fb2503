using System.Runtime.CompilerServices;

namespace RiskModelDsl.Numerics;

/// <summary>
/// The rows that become the eigenvectors. Reflections and rotations mix rows and leave columns apart, so the matrix is kept as strips of
/// 32 columns. Each strip takes a whole batch of them while it is in the cache, and is one part for a thread.
/// </summary>
internal sealed unsafe class EigenBasis
{
    private const int Strip = 32;

    // The rows that one batch touches, counted as often as it does.
    private const int Batch = 1 << 15;
    private const int SharedFrom = 128;

    private readonly int size;
    private readonly Width width;
    private readonly AlignedArray<double> strips;
    private readonly double[] rotations;
    private readonly List<int> sweeps = [];
    private int recorded;

    /// <summary>Starts as the reduction's M.</summary>
    public EigenBasis(Tridiagonal reduced, Width width)
    {
        (size, this.width) = (reduced.Diagonal.Length, width);
        strips = new AlignedArray<double>(checked(Simd.RoundUp(size, Strip) * size));
        rotations = new double[2 * ((int)Math.Min(Batch, (long)size * size) + size)];
        for (int i = 0; i < size; i++)
        {
            strips[((((i / Strip) * size) + i) * Strip) + (i % Strip)] = 1;
        }

        fixed (double* entries = strips.Span, vectors = reduced.Reflections)
        {
            for (int last = size - 1, count = 1 + (Batch / Math.Max(size, 1)); last > 0; last -= count)
            {
                Run(new Reflecting(entries, size, new Block(vectors, size, size, reduced.Stride), last, Math.Max(last - count, 0)));
            }
        }
    }

    /// <summary>Notes the next rotation of a sweep, which goes up from its last row: (zᵢ, zᵢ₊₁) ← (c zᵢ − s zᵢ₊₁, s zᵢ + c zᵢ₊₁).</summary>
    public void Rotate(double cosine, double sine) => (rotations[recorded++], rotations[recorded++]) = (cosine, sine);

    /// <summary>Says which rows the rotations since the last sweep were for.</summary>
    public void EndSweep(int first, int last)
    {
        sweeps.Add(first);
        sweeps.Add(last);
        if (recorded + (2 * size) > rotations.Length)
        {
            Flush();
        }
    }

    /// <summary>The rows, in this order.</summary>
    public Matrix ToMatrix(int[] order)
    {
        Flush();
        var matrix = new Matrix(size, size);
        for (int i = 0; i < size; i++)
        {
            for (int left = 0; left < size; left += Strip)
            {
                strips.Span.Slice((left * size) + (order[i] * Strip), Math.Min(Strip, size - left)).CopyTo(matrix.Row(i)[left..]);
            }
        }

        return matrix;
    }

    private void Flush()
    {
        fixed (double* entries = strips.Span, pairs = rotations)
        fixed (int* ends = System.Runtime.InteropServices.CollectionsMarshal.AsSpan(sweeps))
        {
            Run(new Rotating(entries, size, pairs, ends, sweeps.Count / 2));
        }

        recorded = 0;
        sweeps.Clear();
    }

    private void Run<TKernel>(TKernel kernel)
        where TKernel : unmanaged, IKernel => Workers.Run(kernel, (size + Strip - 1) / Strip, size >= SharedFrom, width);

    // The reflections from the last down to the one after the end.
    private readonly struct Reflecting(double* entries, int size, Block vectors, int last, int end) : IKernel
    {
        [MethodImpl(Simd.Hot)]
        public void Run<T>(int part)
            where T : struct, ILanes<T>
        {
            for (int i = last; i > end; i--)
            {
                for (int lane = 0; lane < Strip; lane += 4 * T.Count)
                {
                    Reflect<T>(entries + ((nint)part * size * Strip) + lane, vectors.Row(i), i);
                }
            }
        }

        [MethodImpl(Simd.Inline)]
        private static void Reflect<T>(double* first, double* v, nint length)
            where T : struct, ILanes<T>
        {
            T s0 = default, s1 = default, s2 = default, s3 = default;
            double* row = first;
            for (nint r = 0; r < length; r++, row += Strip)
            {
                T factor = T.Of(v[r]);
                s0 = T.MultiplyAdd(factor, T.Load(in row[0]), s0);
                s1 = T.MultiplyAdd(factor, T.Load(in row[T.Count]), s1);
                s2 = T.MultiplyAdd(factor, T.Load(in row[2 * T.Count]), s2);
                s3 = T.MultiplyAdd(factor, T.Load(in row[3 * T.Count]), s3);
            }

            // Backwards, since the last rows are still in the nearest cache.
            for (nint r = length - 1; r >= 0; r--)
            {
                row -= Strip;
                T factor = T.Of(-v[r]);
                T.MultiplyAdd(factor, s0, T.Load(in row[0])).Store(ref row[0]);
                T.MultiplyAdd(factor, s1, T.Load(in row[T.Count])).Store(ref row[T.Count]);
                T.MultiplyAdd(factor, s2, T.Load(in row[2 * T.Count])).Store(ref row[2 * T.Count]);
                T.MultiplyAdd(factor, s3, T.Load(in row[3 * T.Count])).Store(ref row[3 * T.Count]);
            }
        }
    }

    private readonly struct Rotating(double* entries, int size, double* rotations, int* sweeps, int count) : IKernel
    {
        [MethodImpl(Simd.Hot)]
        public void Run<T>(int part)
            where T : struct, ILanes<T>
        {
            double* strip = entries + ((nint)part * size * Strip), pairs = rotations;
            for (int k = 0; k < count; k++)
            {
                (int first, int last) = (sweeps[2 * k], sweeps[(2 * k) + 1]);
                for (int lane = 0; lane < Strip; lane += 4 * T.Count)
                {
                    Sweep<T>(strip + (first * Strip) + lane, strip + (last * Strip) + lane, pairs);
                }

                pairs += 2 * (last - first);
            }
        }

        // The row that the next rotation needs stays in registers.
        [MethodImpl(Simd.Inline)]
        private static void Sweep<T>(double* first, double* row, double* pairs)
            where T : struct, ILanes<T>
        {
            T z0 = T.Load(in row[0]), z1 = T.Load(in row[T.Count]), z2 = T.Load(in row[2 * T.Count]), z3 = T.Load(in row[3 * T.Count]);
            for (; row > first; row -= Strip, pairs += 2)
            {
                T cosine = T.Of(pairs[0]), sine = T.Of(pairs[1]), minusSine = default(T) - sine;
                Turn(row, cosine, sine, minusSine, ref z0);
                Turn(row + T.Count, cosine, sine, minusSine, ref z1);
                Turn(row + (2 * T.Count), cosine, sine, minusSine, ref z2);
                Turn(row + (3 * T.Count), cosine, sine, minusSine, ref z3);
            }

            z0.Store(ref row[0]);
            z1.Store(ref row[T.Count]);
            z2.Store(ref row[2 * T.Count]);
            z3.Store(ref row[3 * T.Count]);
        }

        [MethodImpl(Simd.Inline)]
        private static void Turn<T>(double* below, T cosine, T sine, T minusSine, ref T carried)
            where T : struct, ILanes<T>
        {
            T above = T.Load(in below[-Strip]);
            T.MultiplyAdd(cosine, carried, sine * above).Store(ref *below);
            carried = T.MultiplyAdd(minusSine, carried, cosine * above);
        }
    }
}
