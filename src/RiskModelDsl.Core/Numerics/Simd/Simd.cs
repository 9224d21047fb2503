using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace RiskModelDsl.Numerics;

/// <summary>The size of the registers that a kernel uses. Any of them runs on any processor, if slowly.</summary>
internal enum Width
{
    Native,
    Bits128,
    Bits256,
    Bits512,
}

/// <summary>Matrix work in parts that write to separate memory, so that they may run in any order and on any thread.</summary>
internal interface IKernel
{
    void Run<T>(int part)
        where T : struct, ILanes<T>;
}

/// <summary>One pass over vectors.</summary>
internal interface ILoop
{
    /// <summary>
    /// Handles a range whose length is a multiple of the lane count, and returns its share of the loop's sum, if it has one.
    /// </summary>
    double Run<T>(int start, int end)
        where T : struct, ILanes<T>;
}

/// <summary>Runs kernels and loops at the processor's width.</summary>
internal static class Simd
{
    /// <summary>
    /// For a kernel: compiled with full optimisation at its first call, not after many slow ones, and apart from its caller.
    /// </summary>
    public const MethodImplOptions Hot = MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining;

    /// <summary>For a part of a kernel, or the body of a loop.</summary>
    public const MethodImplOptions Inline = MethodImplOptions.AggressiveInlining;

    /// <summary>Shorter vectors are handled by scalar code, which can be compiled ahead: a small model then waits for no kernel.</summary>
    public const int ShortestVector = 16;

    [MethodImpl(Inline)]
    public static void Run<TKernel>(ref TKernel kernel, int part, Width width)
        where TKernel : struct, IKernel
    {
        switch (Resolve(width))
        {
            case Width.Bits512:
                kernel.Run<Lanes512>(part);
                break;
            case Width.Bits256:
                kernel.Run<Lanes256>(part);
                break;
            default:
                kernel.Run<Lanes128>(part);
                break;
        }
    }

    /// <summary>Runs a loop over entries 0 to count − 1, and returns its sum. Every span in it must be at least that long.</summary>
    [MethodImpl(Inline)]
    public static double Loop<TLoop>(ref TLoop loop, int count)
        where TLoop : struct, ILoop, allows ref struct =>
        count < ShortestVector ? Scalar(ref loop, count) : Widest(ref loop, count);

    [MethodImpl(Inline)]
    public static double Loop<TLoop>(TLoop loop, int count)
        where TLoop : struct, ILoop, allows ref struct => Loop(ref loop, count);

    /// <summary>The same at a given width.</summary>
    [MethodImpl(Inline)]
    public static double Loop<TLoop, T>(ref TLoop loop, int count)
        where TLoop : struct, ILoop, allows ref struct
        where T : struct, ILanes<T>
    {
        int whole = count & -T.Count;
        double sum = loop.Run<T>(0, whole);
        return whole < count ? sum + loop.Run<OneLane>(whole, count) : sum;
    }

    [MethodImpl(Inline)]
    public static int RoundUp(int count, int multiple) => (count + multiple - 1) / multiple * multiple;

    [MethodImpl(Inline)]
    private static Width Resolve(Width width) =>
        width != Width.Native ? width
        : Vector512.IsHardwareAccelerated ? Width.Bits512
        : Vector256.IsHardwareAccelerated ? Width.Bits256
        : Width.Bits128;

    [MethodImpl(MethodImplOptions.NoInlining)]
    private static double Scalar<TLoop>(ref TLoop loop, int count)
        where TLoop : struct, ILoop, allows ref struct => loop.Run<OneLane>(0, count);

    [MethodImpl(Hot)]
    private static double Widest<TLoop>(ref TLoop loop, int count)
        where TLoop : struct, ILoop, allows ref struct =>
        Vector512.IsHardwareAccelerated ? Loop<TLoop, Lanes512>(ref loop, count)
        : Vector256.IsHardwareAccelerated ? Loop<TLoop, Lanes256>(ref loop, count)
        : Loop<TLoop, Lanes128>(ref loop, count);
}
