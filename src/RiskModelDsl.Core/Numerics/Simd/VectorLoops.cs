using System.Runtime.CompilerServices;

namespace RiskModelDsl.Numerics;

/// <summary>
/// The loops behind <see cref="Vectors"/>. System.Numerics.Tensors has most of them, but its generic code starts unoptimised,
/// many times slower, and stays so for the first hundreds of solves.
/// </summary>
internal static class VectorLoops
{
    /// <summary>A function of two vectors' entries and a constant.</summary>
    public interface IFormula
    {
        static abstract T Of<T>(T a, T b, T constant)
            where T : struct, ILanes<T>;
    }

    /// <summary>a · b + constant.</summary>
    public readonly struct Product : IFormula
    {
        [MethodImpl(Simd.Inline)]
        public static T Of<T>(T a, T b, T constant)
            where T : struct, ILanes<T> => T.MultiplyAdd(a, b, constant);
    }

    /// <summary>|a · b| + constant.</summary>
    public readonly struct ProductMagnitude : IFormula
    {
        [MethodImpl(Simd.Inline)]
        public static T Of<T>(T a, T b, T constant)
            where T : struct, ILanes<T> => T.Abs(a * b) + constant;
    }

    /// <summary>constant · a / b.</summary>
    public readonly struct Quotient : IFormula
    {
        [MethodImpl(Simd.Inline)]
        public static T Of<T>(T a, T b, T constant)
            where T : struct, ILanes<T> => constant * a / b;
    }

    /// <summary>a + constant.</summary>
    public readonly struct Shifted : IFormula
    {
        [MethodImpl(Simd.Inline)]
        public static T Of<T>(T a, T b, T constant)
            where T : struct, ILanes<T> => a + constant;
    }

    /// <summary>|a| + constant.</summary>
    public readonly struct Magnitude : IFormula
    {
        [MethodImpl(Simd.Inline)]
        public static T Of<T>(T a, T b, T constant)
            where T : struct, ILanes<T> => T.Abs(a) + constant;
    }

    /// <summary>constant · a.</summary>
    public readonly struct Scaled : IFormula
    {
        [MethodImpl(Simd.Inline)]
        public static T Of<T>(T a, T b, T constant)
            where T : struct, ILanes<T> => constant * a;
    }

    /// <summary>a + constant · b.</summary>
    public readonly struct PlusScaled : IFormula
    {
        [MethodImpl(Simd.Inline)]
        public static T Of<T>(T a, T b, T constant)
            where T : struct, ILanes<T> => T.MultiplyAdd(constant, b, a);
    }

    /// <summary>a + constant · |b|.</summary>
    public readonly struct PlusScaledMagnitude : IFormula
    {
        [MethodImpl(Simd.Inline)]
        public static T Of<T>(T a, T b, T constant)
            where T : struct, ILanes<T> => T.MultiplyAdd(constant, T.Abs(b), a);
    }

    /// <summary>max(a, constant).</summary>
    public readonly struct Floored : IFormula
    {
        [MethodImpl(Simd.Inline)]
        public static T Of<T>(T a, T b, T constant)
            where T : struct, ILanes<T> => T.Max(a, constant);
    }

    /// <summary>max(a, constant · b).</summary>
    public readonly struct FlooredByScaled : IFormula
    {
        [MethodImpl(Simd.Inline)]
        public static T Of<T>(T a, T b, T constant)
            where T : struct, ILanes<T> => T.Max(a, constant * b);
    }

    /// <summary>constant / a.</summary>
    public readonly struct Reciprocal : IFormula
    {
        [MethodImpl(Simd.Inline)]
        public static T Of<T>(T a, T b, T constant)
            where T : struct, ILanes<T> => constant / a;
    }

    /// <summary>The constant alone.</summary>
    public readonly struct Constant : IFormula
    {
        [MethodImpl(Simd.Inline)]
        public static T Of<T>(T a, T b, T constant)
            where T : struct, ILanes<T> => constant;
    }

    /// <summary>min(a, b), given a constant of −1.</summary>
    public readonly struct Capped : IFormula
    {
        [MethodImpl(Simd.Inline)]
        public static T Of<T>(T a, T b, T constant)
            where T : struct, ILanes<T> => constant * T.Max(constant * a, constant * b);
    }

    /// <summary>√a.</summary>
    public readonly struct Root : IFormula
    {
        [MethodImpl(Simd.Inline)]
        public static T Of<T>(T a, T b, T constant)
            where T : struct, ILanes<T> => T.Sqrt(a);
    }

    /// <summary>Writes the formula's values. The result may be one of the arguments.</summary>
    [method: MethodImpl(Simd.Inline)]
    public readonly ref struct Map<TFormula>(ReadOnlySpan<double> a, ReadOnlySpan<double> b, double constant, Span<double> result) : ILoop
        where TFormula : struct, IFormula
    {
        private readonly ReadOnlySpan<double> a = a, b = b[..a.Length];
        private readonly Span<double> result = result[..a.Length];

        [MethodImpl(Simd.Inline)]
        public double Run<T>(int start, int end)
            where T : struct, ILanes<T>
        {
            ReadOnlySpan<double> first = a, second = b;
            Span<double> values = result;
            T lanes = T.Of(constant);
            for (int i = start; i < end; i += T.Count)
            {
                TFormula.Of(T.Load(in first[i]), T.Load(in second[i]), lanes).Store(ref values[i]);
            }

            return 0;
        }
    }

    /// <summary>Sums a formula that adds its constant, by passing the running sum as that constant.</summary>
    [method: MethodImpl(Simd.Inline)]
    public readonly ref struct Total<TFormula>(ReadOnlySpan<double> a, ReadOnlySpan<double> b) : ILoop
        where TFormula : struct, IFormula
    {
        private readonly ReadOnlySpan<double> a = a, b = b[..a.Length];

        [MethodImpl(Simd.Inline)]
        public double Run<T>(int start, int end)
            where T : struct, ILanes<T>
        {
            ReadOnlySpan<double> first = a, second = b;
            T even = default, odd = default;
            int i = start;
            for (; i + T.Count < end; i += 2 * T.Count)
            {
                even = TFormula.Of(T.Load(in first[i]), T.Load(in second[i]), even);
                odd = TFormula.Of(T.Load(in first[i + T.Count]), T.Load(in second[i + T.Count]), odd);
            }

            return ((i < end ? TFormula.Of(T.Load(in first[i]), T.Load(in second[i]), even) : even) + odd).Sum();
        }
    }

    /// <summary>Finds the largest value of the formula, or NaN if there is one.</summary>
    [method: MethodImpl(Simd.Inline)]
    public ref struct Maximum<TFormula>(ReadOnlySpan<double> a, ReadOnlySpan<double> b, double constant) : ILoop
        where TFormula : struct, IFormula
    {
        public double Value = double.NegativeInfinity;
        private readonly ReadOnlySpan<double> a = a, b = b[..a.Length];

        [MethodImpl(Simd.Inline)]
        public double Run<T>(int start, int end)
            where T : struct, ILanes<T>
        {
            ReadOnlySpan<double> first = a, second = b;
            T largest = T.Of(Value), lanes = T.Of(constant);
            for (int i = start; i < end; i += T.Count)
            {
                largest = T.Max(largest, TFormula.Of(T.Load(in first[i]), T.Load(in second[i]), lanes));
            }

            Value = largest.Largest();
            return 0;
        }
    }
}
