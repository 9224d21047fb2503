namespace RiskModelDsl.Numerics;

/// <summary>A register of doubles. A kernel is written once against this, and the compiler makes a copy of it for each width.</summary>
internal interface ILanes<T> : IRegister<T, double>
    where T : struct, ILanes<T>
{
    static abstract T operator -(T a, T b);

    static abstract T operator *(T a, T b);

    static abstract T operator /(T a, T b);

    /// <summary>NaN wherever either is. Of two zeros it may be either, which saves half the instructions.</summary>
    static abstract T Max(T a, T b);

    /// <summary>a &lt; b ? then : otherwise, in each lane.</summary>
    static abstract T IfLess(T a, T b, T then, T otherwise);

    static abstract T Abs(T a);

    static abstract T Sqrt(T a);

    double Largest();
}
