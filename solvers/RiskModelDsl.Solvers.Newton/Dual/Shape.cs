using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using RiskModelDsl.Numerics;

namespace RiskModelDsl.Solvers.Dual;

/// <summary>|xᵢ − cᵢ|^p for each variable, with p of 1, 3/2 or 2; or −ln xᵢ. Terms that differ only in their costs share one.</summary>
internal sealed class Shape(double power, double[] center)
{
    public const double Logarithm = 0;
    public const double Kink = 1;
    public const double Impact = 1.5;
    public const double Square = 2;

    /// <summary>Keeps 0 out of quotients and logarithms, and is too small to change any other.</summary>
    public const double Tiny = 1e-150;

    public double Power => power;

    public double[] Center => center;

    /// <summary>The terms' costs together, each at its row's price.</summary>
    public double[] Costs { get; } = new double[center.Length];

    /// <summary>The slopes at the last point. The response writes those of a kink, where they balance the other forces.</summary>
    public double[] Slopes { get; } = new double[center.Length];

    public double[] Values { get; } = new double[center.Length];

    public void Evaluate(double[] x)
    {
        if (power != Logarithm)
        {
            Simd.Loop(new PowersLoop(this, x), x.Length);
            return;
        }

        Vectors.AtLeast(x, Tiny, Slopes);
        Vectors.Invert(Slopes, Slopes);
        TensorPrimitives.Log<double>(Slopes, Values);
        Vectors.Scale(Slopes, -1);
    }

    private readonly struct PowersLoop(Shape shape, double[] x) : ILoop
    {
        [MethodImpl(Simd.Inline)]
        public double Run<T>(int start, int end)
            where T : struct, ILanes<T>
        {
            (double[] center, double[] slopes, double[] values, double power) = (shape.Center, shape.Slopes, shape.Values, shape.Power);
            for (int i = start; i < end; i += T.Count)
            {
                T u = T.Load(in x[i]) - T.Load(in center[i]);
                T secant = power == Kink ? T.Load(in slopes[i]) : power == Square ? u : u / T.Max(T.Sqrt(T.Abs(u)), T.Of(Tiny));
                (secant * T.Of(power)).Store(ref slopes[i]);
                (secant * u).Store(ref values[i]);
            }

            return 0;
        }
    }
}
