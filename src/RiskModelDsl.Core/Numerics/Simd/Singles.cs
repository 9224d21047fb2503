using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace RiskModelDsl.Numerics;

/// <summary>Eight floats, which is a row of a tile. A narrower processor handles them in halves.</summary>
[method: MethodImpl(MethodImplOptions.AggressiveInlining)]
internal readonly struct Singles(Vector256<float> value) : IRegister<Singles, float>
{
    private readonly Vector256<float> value = value;

    public static int Count => 8;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Singles operator +(Singles a, Singles b) => new(a.value + b.value);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Singles Of(float scalar) => new(Vector256.Create(scalar));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Singles Load(in float first) => new(Vector256.LoadUnsafe(in first));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Singles MultiplyAdd(Singles a, Singles b, Singles addend) =>
        new(Vector256.MultiplyAddEstimate(a.value, b.value, addend.value));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Store(ref float first) => value.StoreUnsafe(ref first);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public float Sum() => Vector256.Sum(value);
}
