using System.Numerics.Tensors;

namespace RiskModelDsl.Numerics;

/// <summary>Element-wise work that the whole product shares.</summary>
internal static class Vectors
{
    public static double Dot(ReadOnlySpan<double> a, ReadOnlySpan<double> b) => TensorPrimitives.Dot(a, b);

    public static double Sum(ReadOnlySpan<double> a) => TensorPrimitives.Sum(a);

    public static double SumOfMagnitudes(ReadOnlySpan<double> a) => TensorPrimitives.SumOfMagnitudes(a);

    public static double MaxMagnitude(ReadOnlySpan<double> a) => a.IsEmpty ? 0 : Math.Abs(TensorPrimitives.MaxMagnitude(a));

    /// <summary>target += factor · source.</summary>
    public static void AddScaled(Span<double> target, double factor, ReadOnlySpan<double> source) =>
        TensorPrimitives.MultiplyAdd(source, factor, target, target);

    public static void Scale(Span<double> target, double factor) => TensorPrimitives.Multiply(target, factor, target);

    public static double[] Scaled(ReadOnlySpan<double> source, double factor)
    {
        double[] scaled = GC.AllocateUninitializedArray<double>(source.Length);
        TensorPrimitives.Multiply(source, factor, scaled);
        return scaled;
    }

    public static double[] Filled(int count, double value)
    {
        double[] filled = GC.AllocateUninitializedArray<double>(count);
        filled.AsSpan().Fill(value);
        return filled;
    }

    public static int[] Range(int count) => Enumerable.Range(0, count).ToArray();
}
