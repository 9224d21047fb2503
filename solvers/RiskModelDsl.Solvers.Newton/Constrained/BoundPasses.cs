using System.Runtime.CompilerServices;
using RiskModelDsl.Numerics;

namespace RiskModelDsl.Solvers.Constrained;

/// <summary>Element-wise work that asks where a point stands between its bounds.</summary>
internal static class BoundPasses
{
    /// <summary>result = values, moved inside the bounds.</summary>
    public static void Clamp(ReadOnlySpan<double> values, ReadOnlySpan<double> lower, ReadOnlySpan<double> upper, Span<double> result) =>
        Simd.Loop(new ClampLoop(values, lower, upper, result), result.Length);

    /// <summary>Σ forceᵢ² / stiffnessᵢ over the xᵢ that are strictly inside their bounds.</summary>
    public static double Compliance(
        ReadOnlySpan<double> force,
        ReadOnlySpan<double> stiffness,
        ReadOnlySpan<double> x,
        ReadOnlySpan<double> lower,
        ReadOnlySpan<double> upper) =>
        Simd.Loop(new ComplianceLoop(force, stiffness, x, lower, upper), force.Length);

    /// <summary>Writes 0 for what is free, 1 on a lower bound, 2 on an upper one and 3 on both. Returns how many changed.</summary>
    public static double UpdateSides(ReadOnlySpan<double> x, ReadOnlySpan<double> lower, ReadOnlySpan<double> upper, Span<double> sides) =>
        Simd.Loop(new UpdateSidesLoop(x, lower, upper, sides), x.Length);

    /// <summary>The rate of the bound rate · t that each place is on or beyond, and 0 between the two.</summary>
    public static void HoldingRates(
        ReadOnlySpan<double> places, ReadOnlySpan<double> lowerRates, ReadOnlySpan<double> upperRates, double t, Span<double> rates) =>
        Simd.Loop(new HoldingRatesLoop(places, lowerRates, upperRates, t, rates), rates.Length);

    /// <summary>Each of the bounds, or rate · t where that is tighter. The side is −1 for lower bounds and 1 for upper ones.</summary>
    public static void Tighten(ReadOnlySpan<double> bounds, ReadOnlySpan<double> rates, double t, double side, Span<double> result) =>
        Simd.Loop(new TightenLoop(bounds, rates, t, side, result), rates.Length);

    private readonly ref struct ClampLoop(
        ReadOnlySpan<double> values, ReadOnlySpan<double> lower, ReadOnlySpan<double> upper, Span<double> result) : ILoop
    {
        private readonly ReadOnlySpan<double> values = values[..result.Length], lower = lower[..result.Length];
        private readonly ReadOnlySpan<double> upper = upper[..result.Length];
        private readonly Span<double> result = result;

        [MethodImpl(Simd.Inline)]
        public double Run<T>(int start, int end)
            where T : struct, ILanes<T>
        {
            for (int i = start; i < end; i += T.Count)
            {
                (T value, T low, T high) = (T.Load(in values[i]), T.Load(in lower[i]), T.Load(in upper[i]));
                value = T.IfLess(value, low, low, value);
                T.IfLess(high, value, high, value).Store(ref result[i]);
            }

            return 0;
        }
    }

    private readonly ref struct ComplianceLoop(
        ReadOnlySpan<double> force,
        ReadOnlySpan<double> stiffness,
        ReadOnlySpan<double> x,
        ReadOnlySpan<double> lower,
        ReadOnlySpan<double> upper) : ILoop
    {
        private readonly ReadOnlySpan<double> force = force, stiffness = stiffness[..force.Length], x = x[..force.Length];
        private readonly ReadOnlySpan<double> lower = lower[..force.Length], upper = upper[..force.Length];

        [MethodImpl(Simd.Inline)]
        public double Run<T>(int start, int end)
            where T : struct, ILanes<T>
        {
            T sum = default;
            for (int i = start; i < end; i += T.Count)
            {
                (T push, T value) = (T.Load(in force[i]), T.Load(in x[i]));
                T inside = T.IfLess(value, T.Load(in upper[i]), push * push / T.Load(in stiffness[i]), default);
                sum += T.IfLess(T.Load(in lower[i]), value, inside, default);
            }

            return sum.Sum();
        }
    }

    private readonly ref struct UpdateSidesLoop(
        ReadOnlySpan<double> x, ReadOnlySpan<double> lower, ReadOnlySpan<double> upper, Span<double> sides) : ILoop
    {
        private readonly ReadOnlySpan<double> x = x, lower = lower[..x.Length], upper = upper[..x.Length];
        private readonly Span<double> sides = sides[..x.Length];

        [MethodImpl(Simd.Inline)]
        public double Run<T>(int start, int end)
            where T : struct, ILanes<T>
        {
            T sum = default;
            for (int i = start; i < end; i += T.Count)
            {
                (T value, T one) = (T.Load(in x[i]), T.Of(1));
                T side = T.IfLess(T.Load(in lower[i]), value, default, one) + T.IfLess(value, T.Load(in upper[i]), default, T.Of(2));
                sum += T.IfLess(default, T.Abs(side - T.Load(in sides[i])), one, default);
                side.Store(ref sides[i]);
            }

            return sum.Sum();
        }
    }

    private readonly ref struct HoldingRatesLoop(
        ReadOnlySpan<double> places, ReadOnlySpan<double> lowerRates, ReadOnlySpan<double> upperRates, double t, Span<double> rates) : ILoop
    {
        private readonly ReadOnlySpan<double> places = places[..rates.Length], lowerRates = lowerRates[..rates.Length];
        private readonly ReadOnlySpan<double> upperRates = upperRates[..rates.Length];
        private readonly Span<double> rates = rates;

        [MethodImpl(Simd.Inline)]
        public double Run<T>(int start, int end)
            where T : struct, ILanes<T>
        {
            for (int i = start; i < end; i += T.Count)
            {
                (T place, T low, T high) = (T.Load(in places[i]), T.Load(in lowerRates[i]), T.Load(in upperRates[i]));
                T.IfLess(place, high * T.Of(t), T.IfLess(low * T.Of(t), place, default, low), high).Store(ref rates[i]);
            }

            return 0;
        }
    }

    private readonly ref struct TightenLoop(
        ReadOnlySpan<double> bounds, ReadOnlySpan<double> rates, double t, double side, Span<double> result) : ILoop
    {
        private readonly ReadOnlySpan<double> bounds = bounds[..rates.Length], rates = rates;
        private readonly Span<double> result = result[..rates.Length];

        [MethodImpl(Simd.Inline)]
        public double Run<T>(int start, int end)
            where T : struct, ILanes<T>
        {
            for (int i = start; i < end; i += T.Count)
            {
                (T bound, T tied) = (T.Load(in bounds[i]), T.Load(in rates[i]) * T.Of(t));
                T.IfLess(T.Of(side) * tied, T.Of(side) * bound, tied, bound).Store(ref result[i]);
            }

            return 0;
        }
    }
}
