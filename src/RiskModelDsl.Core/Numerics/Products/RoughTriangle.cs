using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace RiskModelDsl.Numerics;

/// <summary>
/// A <see cref="PackedTriangle"/> in single precision, which has half the bytes and twice the lanes. It holds correlations, so no unit
/// can leave the range of a float, and it leaves out the diagonal, which is applied exactly.
/// </summary>
internal sealed class RoughTriangle
{
    /// <summary>The usual error of entry i of a product, as a share of σᵢ Σ σⱼ|xⱼ|.</summary>
    public const double Error = 1.0 / (1 << 22);
    private const int Side = PackedTriangle.Side;

    // Keeps the reciprocal finite for a vector of zeros.
    private const double LeastUnit = 1e-300;

    // Entries. A larger workspace is not worth holding on to between solves.
    private const int LargestLent = 1 << 21;

    [ThreadStatic]
    private static RoughTriangle? lent;

    private readonly AlignedArray<float> correlations;
    private readonly double[] diagonal, roots;

    private RoughTriangle(PackedTriangle triangle, double[] diagonal, AlignedArray<float>? space)
    {
        this.diagonal = diagonal;
        roots = new double[diagonal.Length];
        double[] inverses = new double[Simd.RoundUp(diagonal.Length, Side)];
        for (int i = 0; i < roots.Length; i++)
        {
            roots[i] = Math.Sqrt(Math.Max(diagonal[i], 0));
            inverses[i] = roots[i] > 0 ? 1 / roots[i] : 0;
        }

        correlations = space?.Length >= triangle.Tiles.Length ? space.Value : AlignedArray<float>.Uninitialized(triangle.Tiles.Length);
        for (int top = 0; top < inverses.Length; top += Side)
        {
            int start = (int)PackedTriangle.BandStart(top / Side), length = (top + Side) * Side;
            NarrowBand(triangle.Tiles.Slice(start, length), inverses, top, correlations.Span.Slice(start, length));
        }
    }

    /// <summary>A copy to keep, which keeps the diagonal.</summary>
    public static RoughTriangle Of(PackedTriangle triangle, double[] diagonal) => new(triangle, diagonal, null);

    /// <summary>The copy in this thread's workspace, if it is still that of the matrix with this very diagonal.</summary>
    public static RoughTriangle? Lent(double[] diagonal) => lent?.diagonal == diagonal ? lent : null;

    /// <summary>A copy in this thread's workspace, which the next one overwrites; null if it is too large for that.</summary>
    public static RoughTriangle? Lend(PackedTriangle triangle, double[] diagonal) =>
        triangle.Tiles.Length <= LargestLent ? lent = new(triangle, diagonal, lent?.correlations) : null;

    [MethodImpl(Simd.Hot)]
    public void Multiply(ReadOnlySpan<double> x, Span<double> product)
    {
        product = product[..roots.Length];
        Vectors.Multiply(roots, x, product);
        double unit = Math.Max(Vectors.MaxMagnitude(product), LeastUnit), perUnit = 1 / unit;
        Span<float> risks = MemoryMarshal.Cast<double, float>(Scratch<RoughTriangle>.Take(product.Length))[..product.Length];
        for (int i = 0; i < product.Length; i++)
        {
            risks[i] = Narrow(perUnit * product[i]);
        }

        ReadOnlySpan<float> sums = SymmetricProduct<float>.Multiply(correlations.Span, risks, Width.Native);
        for (int i = 0; i < product.Length; i++)
        {
            product[i] = (unit * sums[i] * roots[i]) + (diagonal[i] * x[i]);
        }
    }

    // Going by way of 1 turns what is below 1e-16 into 0. Products of such numbers would be subnormal, and very slow.
    [MethodImpl(Simd.Inline)]
    private static float Narrow(double value) => (float)(value + 1 - 1);

    [MethodImpl(Simd.Hot)]
    private static void NarrowBand(ReadOnlySpan<double> band, double[] inverses, int top, Span<float> target)
    {
        Vector256<double> one = Vector256<double>.One;
        for (int at = 0, left = 0; left <= top; left += Side)
        {
            (var ofLeft, var ofRight) = (Vector256.Create(inverses, left), Vector256.Create(inverses, left + 4));
            foreach (double ofRow in inverses.AsSpan(top, Side))
            {
                ref readonly double row = ref band.Slice(at, Side)[0];
                Vector256.Narrow(
                    (Vector256.LoadUnsafe(in row) * ofRow * ofLeft) + one - one,
                    (Vector256.LoadUnsafe(in row, 4) * ofRow * ofRight) + one - one).CopyTo(target.Slice(at, Side));
                at += Side;
            }
        }

        for (int at = top * Side; at < target.Length; at += Side + 1)
        {
            target[at] = 0;
        }
    }
}
