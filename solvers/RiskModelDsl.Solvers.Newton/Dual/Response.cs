using System.Runtime.CompilerServices;
using RiskModelDsl.Numerics;

namespace RiskModelDsl.Solvers.Dual;

/// <summary>
/// Each variable's answer to the prices: the least, within its bounds, of g x + ½ a x² + Σ c |x − k|, plus p |x − h|^(3/2) or −b ln x.
/// The slope on both sides of a kink tells on which side the least lies, and what is left is a quadratic equation.
/// </summary>
internal sealed class Response(SeparableProgram program)
{
    private readonly Shape[] kinks = [.. program.Shapes.Where(shape => shape.Power == Shape.Kink)];
    private readonly Shape? impact = program.Shapes.Find(shape => shape.Power == Shape.Impact);
    private readonly Shape? barrier = program.Shapes.Find(shape => shape.Power == Shape.Logarithm);
    private readonly double[] lower = program.Lower, upper = program.Upper;

    /// <summary>g.</summary>
    public double[] Forces { get; } = new double[program.Length];

    /// <summary>a, which is positive.</summary>
    public double[] Curvatures { get; } = new double[program.Length];

    public double[] X { get; } = new double[program.Length];

    /// <summary>−∂x/∂g, which is 0 at a bound or a kink.</summary>
    public double[] Compliances { get; } = new double[program.Length];

    /// <summary>In a ratio, the slope at x, which its bound holds.</summary>
    public double[] Reactions { get; } = new double[program.Ties is null ? 0 : program.Length];

    /// <summary>In a ratio, the second derivative at x.</summary>
    public double[] Stiffnesses { get; } = new double[program.Ties is null ? 0 : program.Length];

    public void Solve()
    {
        Simd.Loop(new SolveLoop(this), X.Length);
        Simd.Loop(new ReactionsLoop(this), Reactions.Length);
    }

    /// <summary>For one more cost, price · max(x − level − offset, 0): writes the share of it that each variable bears, and sums.</summary>
    public double Shares(double level, double[] offsets, double price, double[] shares) =>
        Simd.Loop(new SharesLoop(this, level, offsets, price, shares), X.Length);

    // The subgradients at a point are the slope, give or take the leap.
    [MethodImpl(Simd.Inline)]
    private T SlopeAt<T>(int i, T x, out T leap)
        where T : struct, ILanes<T>
    {
        T zero = default, slope = T.MultiplyAdd(T.Load(in Curvatures[i]), x, T.Load(in Forces[i]));
        leap = zero;
        foreach (Shape kink in kinks)
        {
            T cost = T.Load(in kink.Costs[i]), center = T.Load(in kink.Center[i]);
            T side = T.IfLess(x, center, zero - cost, T.IfLess(center, x, cost, zero));
            slope += side;
            leap += cost - T.Abs(side);
        }

        if (impact is not null)
        {
            T u = x - T.Load(in impact.Center[i]), size = T.Of(Shape.Impact) * T.Load(in impact.Costs[i]) * T.Sqrt(T.Abs(u));
            slope += T.IfLess(u, zero, zero - size, size);
        }

        return barrier is null ? slope : slope - (T.Load(in barrier.Costs[i]) / T.Max(x, T.Of(Shape.Tiny)));
    }

    [MethodImpl(Simd.Inline)]
    private T Root<T>(int i, T force, out T compliance)
        where T : struct, ILanes<T>
    {
        T zero = default, tiny = T.Of(Shape.Tiny), curvature = T.Load(in Curvatures[i]);
        if (impact is not null)
        {
            // s = √|x − h| solves a s² + 2q s = |pull|.
            T center = T.Load(in impact.Center[i]), q = T.Of(Shape.Impact / 2) * T.Load(in impact.Costs[i]);
            T pull = T.MultiplyAdd(curvature, center, force), size = T.Max(T.Abs(pull), tiny);
            T root = size / (q + T.Sqrt(T.MultiplyAdd(q, q, curvature * size))), move = T.IfLess(tiny, size, root * root, zero);
            compliance = root / T.MultiplyAdd(curvature, root, q);
            return T.IfLess(pull, zero, center + move, center - move);
        }

        compliance = T.Of(1) / curvature;
        if (barrier is null)
        {
            return zero - (force * compliance);
        }

        // a x² + g x = b, in the form that does not cancel. Without a budget the equation is linear.
        T budget = T.Load(in barrier.Costs[i]), half = T.Of(0.5) * force, radius = T.Sqrt(T.MultiplyAdd(half, half, curvature * budget));
        T positive = T.IfLess(zero, half, budget / (half + radius), (radius - half) * compliance);
        T x = T.IfLess(zero, budget, positive, zero - (force * compliance));
        compliance = T.IfLess(zero, budget, x / (radius + radius), compliance);
        return x;
    }

    private readonly struct SolveLoop(Response own) : ILoop
    {
        [MethodImpl(Simd.Inline)]
        public double Run<T>(int start, int end)
            where T : struct, ILanes<T>
        {
            T zero = default, one = T.Of(1);
            for (int i = start; i < end; i += T.Count)
            {
                T force = T.Load(in own.Forces[i]), floor = T.Of(double.NegativeInfinity), ceiling = T.Of(double.PositiveInfinity);
                foreach (Shape kink in own.kinks)
                {
                    T center = T.Load(in kink.Center[i]), slope = own.SlopeAt(i, center, out T leap);
                    T sign = (zero - slope) / T.Max(T.Max(leap, T.Abs(slope)), T.Of(Shape.Tiny));
                    sign.Store(ref kink.Slopes[i]);
                    force = T.MultiplyAdd(T.Load(in kink.Costs[i]), sign, force);
                    floor = T.IfLess(slope, leap, T.Max(floor, center), floor);
                    ceiling = T.IfLess(zero - leap, slope, T.IfLess(center, ceiling, center, ceiling), ceiling);
                }

                T x = own.Root(i, force, out T compliance), lower = T.Load(in own.lower[i]), upper = T.Load(in own.upper[i]);
                x = T.IfLess(x, ceiling, T.Max(x, floor), ceiling);
                compliance = T.IfLess(floor, ceiling, T.IfLess(x, lower, zero, T.IfLess(upper, x, zero, compliance)), zero);
                T.IfLess(lower, upper, compliance, zero).Store(ref own.Compliances[i]);
                x = T.IfLess(x, upper, T.Max(x, lower), upper);
                x.Store(ref own.X[i]);

                // A bound may have taken x to the other side of a kink.
                foreach (Shape kink in own.kinks)
                {
                    T center = T.Load(in kink.Center[i]);
                    T.IfLess(x, center, zero - one, T.IfLess(center, x, one, T.Load(in kink.Slopes[i]))).Store(ref kink.Slopes[i]);
                }
            }

            return 0;
        }
    }

    private readonly struct ReactionsLoop(Response own) : ILoop
    {
        [MethodImpl(Simd.Inline)]
        public double Run<T>(int start, int end)
            where T : struct, ILanes<T>
        {
            for (int i = start; i < end; i += T.Count)
            {
                T x = T.Load(in own.X[i]), stiffness = T.Load(in own.Curvatures[i]);
                T slope = T.MultiplyAdd(stiffness, x, T.Load(in own.Forces[i]));
                foreach (Shape kink in own.kinks)
                {
                    slope = T.MultiplyAdd(T.Load(in kink.Costs[i]), T.Load(in kink.Slopes[i]), slope);
                }

                if (own.barrier is { } barrier)
                {
                    T positive = T.Max(x, T.Of(Shape.Tiny)), push = T.Load(in barrier.Costs[i]) / positive;
                    slope -= push;
                    stiffness += push / positive;
                }

                slope.Store(ref own.Reactions[i]);
                stiffness.Store(ref own.Stiffnesses[i]);
            }

            return 0;
        }
    }

    private readonly struct SharesLoop(Response own, double level, double[] offsets, double price, double[] shares) : ILoop
    {
        [MethodImpl(Simd.Inline)]
        public double Run<T>(int start, int end)
            where T : struct, ILanes<T>
        {
            T zero = default, one = T.Of(1), perPrice = T.Of(-1 / price), sum = zero;
            for (int i = start; i < end; i += T.Count)
            {
                T x = T.Of(level) + T.Load(in offsets[i]), share = (own.SlopeAt(i, x, out T leap) + leap) * perPrice;
                share = T.IfLess(x, T.Load(in own.lower[i]), one, T.IfLess(share, one, T.Max(share, zero), one));
                share = T.IfLess(x, T.Load(in own.upper[i]), share, zero);
                share.Store(ref shares[i]);
                sum += share;
            }

            return sum.Sum();
        }
    }
}
