using System.Numerics;
using System.Numerics.Tensors;
using System.Runtime.InteropServices;

namespace RiskModelDsl.Solvers.Constrained;

/// <summary>The element-wise passes of a line search, each fused into one loop.</summary>
internal static class Lanes
{
    public static void Clamp(Span<double> values, double least, double most) => TensorPrimitives.Clamp(values, least, most, values);

    /// <summary>result = values, moved inside the bounds.</summary>
    public static void Clamp(ReadOnlySpan<double> values, ReadOnlySpan<double> lower, ReadOnlySpan<double> upper, Span<double> result)
    {
        ReadOnlySpan<Vector<double>> v = Of(values), l = Of(lower), u = Of(upper);
        Span<Vector<double>> r = MemoryMarshal.Cast<double, Vector<double>>(result);
        for (int k = 0; k < r.Length; k++)
        {
            r[k] = Vector.MinNative(Vector.MaxNative(v[k], l[k]), u[k]);
        }

        for (int i = r.Length * Vector<double>.Count; i < result.Length; i++)
        {
            result[i] = double.MinNative(double.MaxNative(values[i], lower[i]), upper[i]);
        }
    }

    /// <summary>Σ forceᵢ (toᵢ − fromᵢ).</summary>
    public static double Work(ReadOnlySpan<double> force, ReadOnlySpan<double> from, ReadOnlySpan<double> to)
    {
        ReadOnlySpan<Vector<double>> f = Of(force), a = Of(from), b = Of(to);
        Vector<double> sums = Vector<double>.Zero;
        for (int k = 0; k < f.Length; k++)
        {
            sums += f[k] * (b[k] - a[k]);
        }

        double sum = Vector.Sum(sums);
        for (int i = f.Length * Vector<double>.Count; i < force.Length; i++)
        {
            sum += force[i] * (to[i] - from[i]);
        }

        return sum;
    }

    /// <summary>Σ forceᵢ² / stiffnessᵢ over the xᵢ that are strictly inside their bounds.</summary>
    public static double Compliance(
        ReadOnlySpan<double> force, ReadOnlySpan<double> stiffness, ReadOnlySpan<double> x, ReadOnlySpan<double> lower, ReadOnlySpan<double> upper)
    {
        ReadOnlySpan<Vector<double>> f = Of(force), s = Of(stiffness), v = Of(x), l = Of(lower), u = Of(upper);
        Vector<double> sums = Vector<double>.Zero;
        for (int k = 0; k < f.Length; k++)
        {
            sums += Vector.AsVectorDouble(Vector.GreaterThan(v[k], l[k]) & Vector.LessThan(v[k], u[k])) & (f[k] * f[k] / s[k]);
        }

        double sum = Vector.Sum(sums);
        for (int i = f.Length * Vector<double>.Count; i < force.Length; i++)
        {
            sum += x[i] > lower[i] && x[i] < upper[i] ? force[i] * force[i] / stiffness[i] : 0;
        }

        return sum;
    }

    /// <summary>target += factor · weights ∘ (to − from).</summary>
    public static void AddWeightedMove(Span<double> target, double factor, ReadOnlySpan<double> weights, ReadOnlySpan<double> from, ReadOnlySpan<double> to)
    {
        ReadOnlySpan<Vector<double>> w = Of(weights), a = Of(from), b = Of(to);
        Span<Vector<double>> t = MemoryMarshal.Cast<double, Vector<double>>(target);
        for (int k = 0; k < t.Length; k++)
        {
            t[k] += factor * w[k] * (b[k] - a[k]);
        }

        for (int i = t.Length * Vector<double>.Count; i < target.Length; i++)
        {
            target[i] += factor * weights[i] * (to[i] - from[i]);
        }
    }

    /// <summary>result = x + (pull − length · force) / metric.</summary>
    public static void Displace(
        ReadOnlySpan<double> x, ReadOnlySpan<double> pull, double length, ReadOnlySpan<double> force, ReadOnlySpan<double> metric, Span<double> result)
    {
        ReadOnlySpan<Vector<double>> v = Of(x), p = Of(pull), f = Of(force), d = Of(metric);
        Span<Vector<double>> r = MemoryMarshal.Cast<double, Vector<double>>(result);
        for (int k = 0; k < r.Length; k++)
        {
            r[k] = v[k] + ((p[k] - (length * f[k])) / d[k]);
        }

        for (int i = r.Length * Vector<double>.Count; i < result.Length; i++)
        {
            result[i] = x[i] + ((pull[i] - (length * force[i])) / metric[i]);
        }
    }

    private static ReadOnlySpan<Vector<double>> Of(ReadOnlySpan<double> values) => MemoryMarshal.Cast<double, Vector<double>>(values);
}
