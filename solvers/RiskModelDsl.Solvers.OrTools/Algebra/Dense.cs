using System.Numerics.Tensors;
using RiskModelDsl.Numerics;

namespace RiskModelDsl.Solvers.OrTools;

/// <summary>Work on dense vectors. The time goes into the native solvers, so nothing here is tuned.</summary>
internal static class Dense
{
    public static double Dot(ReadOnlySpan<double> a, ReadOnlySpan<double> b) => TensorPrimitives.Dot(a, b[..a.Length]);

    /// <summary>Σ |aᵢbᵢ|.</summary>
    public static double DotOfMagnitudes(ReadOnlySpan<double> a, ReadOnlySpan<double> b)
    {
        double sum = 0;
        for (int i = 0; i < a.Length; i++)
        {
            sum += Math.Abs(a[i] * b[i]);
        }

        return sum;
    }

    /// <inheritdoc cref="DotOfMagnitudes(ReadOnlySpan{double}, ReadOnlySpan{double})"/>
    public static double DotOfMagnitudes(this SparseVector a, ReadOnlySpan<double> b)
    {
        double sum = 0;
        for (int k = 0; k < a.Count; k++)
        {
            sum += Math.Abs(a.Values[k] * b[a.Indices[k]]);
        }

        return sum;
    }

    public static double SumOfMagnitudes(ReadOnlySpan<double> a) => TensorPrimitives.SumOfMagnitudes(a);

    public static double MaxMagnitude(ReadOnlySpan<double> a) => a.IsEmpty ? 0 : Math.Abs(TensorPrimitives.MaxMagnitude(a));

    /// <summary>target += factor · source.</summary>
    public static void AddScaled(Span<double> target, double factor, ReadOnlySpan<double> source) =>
        TensorPrimitives.MultiplyAddEstimate(source, factor, target, target);

    public static double[] Scaled(double[] source, double factor) => Array.ConvertAll(source, entry => entry * factor);
}
