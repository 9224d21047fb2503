using System.Numerics;
using System.Numerics.Tensors;
using System.Runtime.InteropServices;

namespace RiskModelDsl.Numerics;

/// <summary>Element-wise work that the whole product shares.</summary>
internal static class Vectors
{
    public static double Dot(ReadOnlySpan<double> a, ReadOnlySpan<double> b) => TensorPrimitives.Dot(a, b);

    /// <summary>Σ |aᵢbᵢ|.</summary>
    public static double DotOfMagnitudes(ReadOnlySpan<double> a, ReadOnlySpan<double> b)
    {
        Vector<double> sums = Vector<double>.Zero;
        int i = 0;
        for (; i <= a.Length - Vector<double>.Count; i += Vector<double>.Count)
        {
            sums += Vector.Abs(new Vector<double>(a[i..]) * new Vector<double>(b[i..]));
        }

        double sum = Vector.Sum(sums);
        for (; i < a.Length; i++)
        {
            sum += Math.Abs(a[i] * b[i]);
        }

        return sum;
    }

    public static double Sum(ReadOnlySpan<double> a) => TensorPrimitives.Sum(a);

    public static double SumOfMagnitudes(ReadOnlySpan<double> a) => TensorPrimitives.SumOfMagnitudes(a);

    public static double MaxMagnitude(ReadOnlySpan<double> a) => a.IsEmpty ? 0 : Math.Abs(TensorPrimitives.MaxMagnitude(a));

    /// <summary>Whether every entry has the very bits of the value.</summary>
    public static bool AllEqual(ReadOnlySpan<double> a, double value) =>
        !MemoryMarshal.Cast<double, long>(a).ContainsAnyExcept(BitConverter.DoubleToInt64Bits(value));

    /// <summary>target += factor · source.</summary>
    public static void AddScaled(Span<double> target, double factor, ReadOnlySpan<double> source) =>
        TensorPrimitives.MultiplyAdd(source, factor, target, target);

    /// <summary>target += factor · |source|.</summary>
    public static void AddMagnitudes(Span<double> target, double factor, ReadOnlySpan<double> source)
    {
        int i = 0;
        for (; i <= source.Length - Vector<double>.Count; i += Vector<double>.Count)
        {
            (new Vector<double>(target[i..]) + (factor * Vector.Abs(new Vector<double>(source[i..])))).CopyTo(target[i..]);
        }

        for (; i < source.Length; i++)
        {
            target[i] += factor * Math.Abs(source[i]);
        }
    }

    public static void Scale(Span<double> target, double factor) => TensorPrimitives.Multiply(target, factor, target);

    public static double[] Scaled(ReadOnlySpan<double> source, double factor)
    {
        double[] scaled = GC.AllocateUninitializedArray<double>(source.Length);
        TensorPrimitives.Multiply(source, factor, scaled);
        return scaled;
    }

    /// <summary>The element-wise product.</summary>
    public static double[] Product(ReadOnlySpan<double> a, ReadOnlySpan<double> b)
    {
        double[] product = GC.AllocateUninitializedArray<double>(a.Length);
        TensorPrimitives.Multiply(a, b, product);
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
        double largest = TensorPrimitives.Max(a);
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
        filled.AsSpan().Fill(value);
        return filled;
    }

    public static int[] Range(int count) => Enumerable.Range(0, count).ToArray();
}
