namespace RiskModelDsl.Numerics;

/// <summary>
/// A register of numbers, with what a matrix product needs. Loads and stores reach <see cref="Count"/> entries from the one given,
/// unchecked.
/// </summary>
internal interface IRegister<T, TEntry>
    where T : struct, IRegister<T, TEntry>
{
    static abstract int Count { get; }

    static abstract T operator +(T a, T b);

    /// <summary>The scalar in every lane.</summary>
    static abstract T Of(TEntry scalar);

    static abstract T Load(in TEntry first);

    /// <summary>a · b + addend, fused where the processor can.</summary>
    static abstract T MultiplyAdd(T a, T b, T addend);

    void Store(ref TEntry first);

    TEntry Sum();
}
