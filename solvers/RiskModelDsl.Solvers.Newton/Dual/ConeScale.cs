using System.Runtime.CompilerServices;
using RiskModelDsl.Numerics;
using RiskModelDsl.Solvers.Constrained;

namespace RiskModelDsl.Solvers.Dual;

/// <summary>
/// The scale t of a ratio, to which every bound and every kink's centre is proportional. By Euler's theorem, t times the slope in t is
/// the sum of x times its slope and of the kinks' values. That slope rises in linear pieces, so Newton's method finds its root.
/// </summary>
internal sealed class ConeScale(SeparableProgram program, Ties ties, Response response) : SharedVariable(program.Length)
{
    private const int MostTrials = 100;
    private const double RoundOff = 1e-15;

    // So that t stays positive, a step divides it by at most this.
    private const double MostShrinkage = 16;

    private readonly (Shape Shape, double[] Rates)[] kinks =
        [.. program.Shapes.Where(shape => shape.Power == Shape.Kink).Select(shape => (shape, shape.Center.ToArray()))];

    private double scale = 1;

    public override void Solve()
    {
        (double low, double high) = (0, double.PositiveInfinity);
        for (int trial = 1; ; trial++)
        {
            (double slope, double size) = SlopeAt(scale);
            (low, high) = slope < 0 ? (scale, high) : (low, scale);
            double next = Math.Max(scale - (slope * Compliance), Math.Max(scale / MostShrinkage, Ties.LeastScale));
            next = (low < next && next < high) || double.IsInfinity(high) ? next : Math.Sqrt(Math.Max(low, Ties.LeastScale) * high);
            if (!(Math.Abs(slope) > RoundOff * size && Math.Abs(next - scale) > RoundOff * scale) || trial == MostTrials)
            {
                return;
            }

            scale = next;
        }
    }

    // Returns also the size of what cancels in the slope.
    private (double Slope, double Size) SlopeAt(double t)
    {
        Vectors.Scale(ties.LowerRates, t, program.Lower);
        Vectors.Scale(ties.UpperRates, t, program.Upper);
        program.Lower[^1] = program.Upper[^1] = t;
        Array.ForEach(kinks, kink => Vectors.Scale(kink.Rates, t, kink.Shape.Center));
        response.Solve();
        Simd.Loop(new RatesLoop(response, t, Rates), Rates.Length);
        (double slope, double size) = (Vectors.Dot(response.Reactions, Rates), Vectors.DotOfMagnitudes(response.Forces, Rates));
        foreach ((Shape shape, double[] rates) in kinks)
        {
            Span<double> forces = Scratch<ConeScale>.Take(rates.Length);
            Vectors.Multiply(shape.Costs, shape.Slopes, forces);
            (slope, size) = (slope - Vectors.Dot(forces, rates), size + Vectors.DotOfMagnitudes(forces, rates));
        }

        Compliance = 1 / Passes.Squares(Rates, response.Stiffnesses);
        return (slope, size);
    }

    private readonly struct RatesLoop(Response response, double scale, double[] rates) : ILoop
    {
        [MethodImpl(Simd.Inline)]
        public double Run<T>(int start, int end)
            where T : struct, ILanes<T>
        {
            T zero = default, perScale = T.Of(1 / scale);
            for (int i = start; i < end; i += T.Count)
            {
                T.IfLess(zero, T.Load(in response.Compliances[i]), zero, perScale * T.Load(in response.X[i])).Store(ref rates[i]);
            }

            return 0;
        }
    }
}
