using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using static RiskModelDsl.Numerics.VectorLoops;

namespace RiskModelDsl.Numerics;

/// <summary>Element-wise work that the whole product shares.</summary>
internal static class Vectors
{
    [MethodImpl(Simd.Inline)]
    public static double Dot(ReadOnlySpan<double> a, ReadOnlySpan<double> b) => Simd.Loop(new Total<Product>(a, b), a.Length);

    /// <summary>Σ |aᵢbᵢ|.</summary>
    public static double DotOfMagnitudes(ReadOnlySpan<double> a, ReadOnlySpan<double> b) =>
        Simd.Loop(new Total<ProductMagnitude>(a, b), a.Length);

    public static double Sum(ReadOnlySpan<double> a) => Simd.Loop(new Total<Shifted>(a, a), a.Length);

    public static double SumOfMagnitudes(ReadOnlySpan<double> a) => Simd.Loop(new Total<Magnitude>(a, a), a.Length);

    /// <summary>The largest entry: −∞ if there is none, and NaN if any is.</summary>
    public static double Max(ReadOnlySpan<double> a) => Largest(new Maximum<Scaled>(a, a, 1), a.Length);

    /// <summary>The least entry: +∞ if there is none, and NaN if any is.</summary>
    public static double Min(ReadOnlySpan<double> a) => -Largest(new Maximum<Scaled>(a, a, -1), a.Length);

    public static double MaxMagnitude(ReadOnlySpan<double> a) => a.IsEmpty ? 0 : Largest(new Maximum<Magnitude>(a, a, 0), a.Length);

    /// <summary>The largest of factor · aᵢ/bᵢ.</summary>
    public static double MaxQuotient(double factor, ReadOnlySpan<double> a, ReadOnlySpan<double> b) =>
        Largest(new Maximum<Quotient>(a, b, factor), a.Length);

    /// <summary>The largest of aᵢ − bᵢ.</summary>
    public static double MaxDifference(ReadOnlySpan<double> a, ReadOnlySpan<double> b) =>
        Largest(new Maximum<PlusScaled>(a, b, -1), a.Length);

    /// <summary>Whether every entry has the very bits of the value.</summary>
    public static bool AllEqual(ReadOnlySpan<double> a, double value) =>
        !MemoryMarshal.Cast<double, long>(a).ContainsAnyExcept(BitConverter.DoubleToInt64Bits(value));

    /// <summary>target += factor · source.</summary>
    [MethodImpl(Simd.Inline)]
    public static void AddScaled(Span<double> target, double factor, ReadOnlySpan<double> source) =>
        Combine(target[..source.Length], factor, source, target);

    /// <summary>result = a + factor · b.</summary>
    [MethodImpl(Simd.Inline)]
    public static void Combine(ReadOnlySpan<double> a, double factor, ReadOnlySpan<double> b, Span<double> result) =>
        Simd.Loop(new Map<PlusScaled>(a, b, factor, result), a.Length);

    /// <summary>target += factor · |source|.</summary>
    public static void AddMagnitudes(Span<double> target, double factor, ReadOnlySpan<double> source) =>
        Simd.Loop(new Map<PlusScaledMagnitude>(target[..source.Length], source, factor, target), source.Length);

    [MethodImpl(Simd.Inline)]
    public static void Scale(Span<double> target, double factor) => Scale(target, factor, target);

    /// <summary>result = factor · source.</summary>
    [MethodImpl(Simd.Inline)]
    public static void Scale(ReadOnlySpan<double> source, double factor, Span<double> result) =>
        Simd.Loop(new Map<Scaled>(source, source, factor, result), source.Length);

    /// <summary>Adds a number to every entry.</summary>
    public static void Shift(Span<double> target, double addend) =>
        Simd.Loop(new Map<Shifted>(target, target, addend, target), target.Length);

    /// <summary>result = a ∘ b.</summary>
    public static void Multiply(ReadOnlySpan<double> a, ReadOnlySpan<double> b, Span<double> result) =>
        Simd.Loop(new Map<Product>(a, b, 0, result), a.Length);

    /// <summary>resultᵢ = factor · aᵢ/bᵢ.</summary>
    public static void Divide(double factor, ReadOnlySpan<double> a, ReadOnlySpan<double> b, Span<double> result) =>
        Simd.Loop(new Map<Quotient>(a, b, factor, result), a.Length);

    /// <summary>resultᵢ = max(aᵢ, floor).</summary>
    public static void AtLeast(ReadOnlySpan<double> a, double floor, Span<double> result) =>
        Simd.Loop(new Map<Floored>(a, a, floor, result), a.Length);

    /// <summary>resultᵢ = min(aᵢ, bᵢ).</summary>
    public static void AtMost(ReadOnlySpan<double> a, ReadOnlySpan<double> b, Span<double> result) =>
        Simd.Loop(new Map<Capped>(a, b, -1, result), a.Length);

    /// <summary>resultᵢ = max(aᵢ, factor · bᵢ).</summary>
    public static void AtLeast(ReadOnlySpan<double> a, double factor, ReadOnlySpan<double> b, Span<double> result) =>
        Simd.Loop(new Map<FlooredByScaled>(a, b, factor, result), a.Length);

    public static void Invert(ReadOnlySpan<double> a, Span<double> result) => Simd.Loop(new Map<Reciprocal>(a, a, 1, result), a.Length);

    public static void Sqrt(ReadOnlySpan<double> a, Span<double> result) => Simd.Loop(new Map<Root>(a, a, 0, result), a.Length);

    public static double[] Scaled(ReadOnlySpan<double> source, double factor)
    {
        double[] scaled = GC.AllocateUninitializedArray<double>(source.Length);
        Scale(source, factor, scaled);
        return scaled;
    }

    /// <summary>The element-wise product.</summary>
    public static double[] Product(ReadOnlySpan<double> a, ReadOnlySpan<double> b)
    {
        double[] product = GC.AllocateUninitializedArray<double>(a.Length);
        Multiply(a, b, product);
        return product;
    }

    public static double[] Log(ReadOnlySpan<double> a)
    {
        double[] logarithms = GC.AllocateUninitializedArray<double>(a.Length);
        TensorPrimitives.Log(a, logarithms);
        return logarithms;
    }

    /// <summary>ln Σ exp(aᵢ), without overflow.</summary>
    public static double LogSumExp(ReadOnlySpan<double> a)
    {
        double largest = Max(a);
        double sum = 0;
        foreach (double entry in a)
        {
            sum += Math.Exp(entry - largest);
        }

        return double.IsFinite(largest) ? largest + Math.Log(sum) : largest;
    }

    public static double[] Filled(int count, double value)
    {
        double[] filled = GC.AllocateUninitializedArray<double>(count);
        Simd.Loop(new Map<Constant>(filled, filled, value, filled), count);
        return filled;
    }

    public static int[] Range(int count) => Enumerable.Range(0, count).ToArray();

    private static double Largest<TFormula>(Maximum<TFormula> loop, int count)
        where TFormula : struct, IFormula
    {
        Simd.Loop(ref loop, count);
        return loop.Value;
    }
}
