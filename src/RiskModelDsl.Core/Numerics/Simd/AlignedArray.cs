using System.Runtime.CompilerServices;

namespace RiskModelDsl.Numerics;

/// <summary>Zeros that begin on a cache line, where no vector load straddles two. Only speed depends on that.</summary>
internal readonly struct AlignedArray<T>
    where T : unmanaged
{
    private const int CacheLine = 64;

    // Pinned arrays are freed late, so small ones are left free to move.
    private const int PinnedFrom = 2048;
    private readonly T[] values;
    private readonly int offset;

    public unsafe AlignedArray(int length)
    {
        values = GC.AllocateArray<T>(checked(length + (CacheLine / sizeof(T))), pinned: length >= PinnedFrom);
        offset = (int)(-(nint)Unsafe.AsPointer(ref values[0]) & (CacheLine - 1)) / sizeof(T);
        Length = length;
    }

    public int Length { get; }

    public Span<T> Span => values.AsSpan(offset, Length);

    public ref T this[int index] => ref values[offset + index];
}
