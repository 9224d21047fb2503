using System.Runtime.CompilerServices;
using RiskModelDsl.Numerics;

namespace RiskModelDsl.Solvers.Constrained;

/// <summary>The element-wise work of a step and its line search, each fused into one pass.</summary>
internal static class Passes
{
    /// <summary>Σ forceᵢ (toᵢ − fromᵢ).</summary>
    public static double Work(ReadOnlySpan<double> force, ReadOnlySpan<double> from, ReadOnlySpan<double> to) =>
        Simd.Loop(new WorkLoop(force, from, to), force.Length);

    /// <summary>Σ weightsᵢ valuesᵢ².</summary>
    public static double Squares(ReadOnlySpan<double> values, ReadOnlySpan<double> weights) =>
        Simd.Loop(new SquaresLoop(values, weights), values.Length);

    /// <summary>target += factor · weights ∘ (to − from).</summary>
    public static void AddWeightedMove(
        Span<double> target, double factor, ReadOnlySpan<double> weights, ReadOnlySpan<double> from, ReadOnlySpan<double> to) =>
        Simd.Loop(new AddWeightedMoveLoop(target, factor, weights, from, to), target.Length);

    /// <summary>result = x + (pull − length · force) / metric.</summary>
    public static void Displace(
        ReadOnlySpan<double> x,
        ReadOnlySpan<double> pull,
        double length,
        ReadOnlySpan<double> force,
        ReadOnlySpan<double> metric,
        Span<double> result) =>
        Simd.Loop(new DisplaceLoop(x, pull, length, force, metric, result), x.Length);

    /// <summary>The positive x with metric · (x − z) = weight · budget / x.</summary>
    public static void LogRoots(
        double weight, ReadOnlySpan<double> budgets, ReadOnlySpan<double> z, ReadOnlySpan<double> metric, Span<double> x) =>
        Simd.Loop(new LogRootsLoop(weight, budgets, z, metric, x), x.Length);

    private readonly ref struct WorkLoop(ReadOnlySpan<double> force, ReadOnlySpan<double> from, ReadOnlySpan<double> to) : ILoop
    {
        private readonly ReadOnlySpan<double> force = force, from = from[..force.Length], to = to[..force.Length];

        [MethodImpl(Simd.Inline)]
        public double Run<T>(int start, int end)
            where T : struct, ILanes<T>
        {
            T sum = default;
            for (int i = start; i < end; i += T.Count)
            {
                sum = T.MultiplyAdd(T.Load(in force[i]), T.Load(in to[i]) - T.Load(in from[i]), sum);
            }

            return sum.Sum();
        }
    }

    private readonly ref struct SquaresLoop(ReadOnlySpan<double> values, ReadOnlySpan<double> weights) : ILoop
    {
        private readonly ReadOnlySpan<double> values = values, weights = weights[..values.Length];

        [MethodImpl(Simd.Inline)]
        public double Run<T>(int start, int end)
            where T : struct, ILanes<T>
        {
            T sum = default;
            for (int i = start; i < end; i += T.Count)
            {
                T value = T.Load(in values[i]);
                sum = T.MultiplyAdd(value * value, T.Load(in weights[i]), sum);
            }

            return sum.Sum();
        }
    }

    private readonly ref struct AddWeightedMoveLoop(
        Span<double> target, double factor, ReadOnlySpan<double> weights, ReadOnlySpan<double> from, ReadOnlySpan<double> to) : ILoop
    {
        private readonly ReadOnlySpan<double> weights = weights[..target.Length], from = from[..target.Length], to = to[..target.Length];
        private readonly Span<double> target = target;

        [MethodImpl(Simd.Inline)]
        public double Run<T>(int start, int end)
            where T : struct, ILanes<T>
        {
            for (int i = start; i < end; i += T.Count)
            {
                T move = T.Load(in to[i]) - T.Load(in from[i]);
                T.MultiplyAdd(T.Of(factor) * T.Load(in weights[i]), move, T.Load(in target[i])).Store(ref target[i]);
            }

            return 0;
        }
    }

    private readonly ref struct DisplaceLoop(
        ReadOnlySpan<double> x,
        ReadOnlySpan<double> pull,
        double length,
        ReadOnlySpan<double> force,
        ReadOnlySpan<double> metric,
        Span<double> result) : ILoop
    {
        private readonly ReadOnlySpan<double> x = x, pull = pull[..x.Length], force = force[..x.Length], metric = metric[..x.Length];
        private readonly Span<double> result = result[..x.Length];

        [MethodImpl(Simd.Inline)]
        public double Run<T>(int start, int end)
            where T : struct, ILanes<T>
        {
            for (int i = start; i < end; i += T.Count)
            {
                T net = T.Load(in pull[i]) - (T.Of(length) * T.Load(in force[i]));
                (T.Load(in x[i]) + (net / T.Load(in metric[i]))).Store(ref result[i]);
            }

            return 0;
        }
    }

    private readonly ref struct LogRootsLoop(
        double weight, ReadOnlySpan<double> budgets, ReadOnlySpan<double> z, ReadOnlySpan<double> metric, Span<double> x) : ILoop
    {
        private readonly ReadOnlySpan<double> budgets = budgets[..x.Length], z = z[..x.Length], metric = metric[..x.Length];
        private readonly Span<double> x = x;

        [MethodImpl(Simd.Inline)]
        public double Run<T>(int start, int end)
            where T : struct, ILanes<T>
        {
            for (int i = start; i < end; i += T.Count)
            {
                // The two forms of the root cancel on opposite sides of z = 0. With no budget x is z.
                (T half, T c) = (T.Of(0.5) * T.Load(in z[i]), T.Of(weight) * T.Load(in budgets[i]) / T.Load(in metric[i]));
                T larger = T.Abs(half) + T.Sqrt(T.MultiplyAdd(half, half, c));
                T.IfLess(default, c, T.IfLess(half, default, c / larger, larger), half + half).Store(ref x[i]);
            }

            return 0;
        }
    }
}
