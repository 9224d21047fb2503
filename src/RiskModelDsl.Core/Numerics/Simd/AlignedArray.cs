using System.Runtime.CompilerServices;

namespace RiskModelDsl.Numerics;

/// <summary>Zeros that begin on a cache line, where no vector load straddles two. Only speed depends on that.</summary>
internal readonly struct AlignedArray<T>
    where T : unmanaged
{
    private const int CacheLine = 64;

    // Pinned arrays are freed late, so small ones are left free to move. Large ones stay put by themselves, and their heap is quicker.
    private const int PinnedFrom = 2048;
    private const int LargeFrom = 1 << 15;
    private readonly T[] values;
    private readonly int offset;

    public AlignedArray(int length)
        : this(length, isCleared: true)
    {
    }

    private unsafe AlignedArray(int length, bool isCleared)
    {
        (int padded, bool isPinned) = (checked(length + (CacheLine / sizeof(T))), length is >= PinnedFrom and < LargeFrom);
        values = isCleared ? GC.AllocateArray<T>(padded, isPinned) : GC.AllocateUninitializedArray<T>(padded, isPinned);
        offset = (int)(-(nint)Unsafe.AsPointer(ref values[0]) & (CacheLine - 1)) / sizeof(T);
        Length = length;
    }

    public int Length { get; }

    public Span<T> Span => values.AsSpan(offset, Length);

    public ref T this[int index] => ref values[offset + index];

    /// <summary>The same with any contents, for a caller that writes all that it will read.</summary>
    public static AlignedArray<T> Uninitialized(int length) => new(length, isCleared: false);
}
