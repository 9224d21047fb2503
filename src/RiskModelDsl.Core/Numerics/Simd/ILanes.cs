namespace RiskModelDsl.Numerics;

/// <summary>
/// A register of doubles. A kernel is written once against this, and the compiler makes a copy of it for each width.
/// Loads and stores reach <see cref="Count"/> entries from the one given, unchecked.
/// </summary>
internal interface ILanes<T>
    where T : struct, ILanes<T>
{
    static abstract int Count { get; }

    static abstract T operator +(T a, T b);

    static abstract T operator -(T a, T b);

    static abstract T operator *(T a, T b);

    static abstract T operator /(T a, T b);

    /// <summary>The scalar in every lane.</summary>
    static abstract T Of(double scalar);

    static abstract T Load(in double first);

    static abstract T Load(in float first);

    /// <summary>a · b + addend, fused where the processor can.</summary>
    static abstract T MultiplyAdd(T a, T b, T addend);

    /// <summary>NaN wherever either is.</summary>
    static abstract T Max(T a, T b);

    /// <summary>a &lt; b ? then : otherwise, in each lane.</summary>
    static abstract T IfLess(T a, T b, T then, T otherwise);

    static abstract T Abs(T a);

    static abstract T Sqrt(T a);

    void Store(ref double first);

    double Sum();

    double Largest();
}
