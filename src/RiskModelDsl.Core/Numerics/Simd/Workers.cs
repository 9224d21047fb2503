using System.Diagnostics;
using System.Globalization;
using System.Runtime.CompilerServices;

namespace RiskModelDsl.Numerics;

/// <summary>
/// Shares the parts of a kernel between the calling thread and a few background ones. The parts are fixed by the problem's size alone,
/// so the result has the same bits whoever ran them. The caller takes parts from the front and never waits for a worker to turn up;
/// workers take them from the back, so that each core tends to see the same data again.
/// </summary>
internal static unsafe class Workers
{
    /// <summary>The environment variable that limits the threads of one solve, the caller's included.</summary>
    public const string Setting = "RISKMODEL_THREADS";

    // The kernels are bound by memory long before more threads than this would help.
    private const int MostThreads = 8;
    private const int MostParts = ushort.MaxValue;
    private const int FrontUnit = 1 << 16;

    // Waking takes longer than a product, so a worker stays up across the gaps of one solve, and no longer.
    private static readonly long StayAwake = Stopwatch.Frequency / 5000;
    private static readonly long LongWait = Stopwatch.Frequency / 2000;
    private static readonly long Rest = Stopwatch.Frequency / 20;
    private static readonly SemaphoreSlim Alarm = new(0);

    [ThreadStatic]
    private static bool wentBackward;

    private static delegate*<void*, int, Width, void> runPart;
    private static void* sharedKernel;
    private static Width sharedWidth;

    // The first unclaimed part in the high half, and one past the last in the low half.
    private static uint unclaimed;
    private static int finishedByWorkers;
    private static int inUse;
    private static int started;
    private static int asleep;
    private static long restUntil;

    /// <summary>The most threads on one kernel.</summary>
    public static int Limit { get; set; } = ParseLimit(Environment.GetEnvironmentVariable(Setting), Environment.ProcessorCount);

    /// <summary>A setting that is no positive whole number is ignored.</summary>
    public static int ParseLimit(string? setting, int processors) => Math.Min(
        Math.Min(processors, MostThreads),
        int.TryParse(setting, NumberStyles.Integer, CultureInfo.InvariantCulture, out int limit) && limit > 0 ? limit : MostThreads);

    /// <summary>Runs every part. Work that the caller says is large is shared by threads, and is where a solve can be stopped.</summary>
    [MethodImpl(Simd.Hot)]
    public static void Run<TKernel>(TKernel kernel, int parts, bool isLarge, Width width)
        where TKernel : unmanaged, IKernel
    {
        if (isLarge)
        {
            LongWork.ThrowIfStopped();
        }

        if (isLarge && parts is > 1 and <= MostParts && TryAcquire())
        {
            Share(&RunPart<TKernel>, &kernel, parts, width);
            return;
        }

        // Large work goes to and fro, so that each pass begins with what the last one left in the cache.
        bool backward = isLarge && parts > 1 && (wentBackward = !wentBackward);
        for (int part = 0; part < parts; part++)
        {
            Simd.Run(ref kernel, backward ? parts - 1 - part : part, width);
        }
    }

    [MethodImpl(Simd.Hot)]
    private static void RunPart<TKernel>(void* kernel, int part, Width width)
        where TKernel : unmanaged, IKernel => Simd.Run(ref *(TKernel*)kernel, part, width);

    private static bool TryAcquire()
    {
        if (Limit == 1 || Stopwatch.GetTimestamp() < Volatile.Read(ref restUntil))
        {
            return false;
        }

        if (Interlocked.Exchange(ref inUse, 1) == 0)
        {
            return true;
        }

        // Several solves run at once, and they make better use of the cores.
        Volatile.Write(ref restUntil, Stopwatch.GetTimestamp() + Rest);
        return false;
    }

    [MethodImpl(Simd.Hot)]
    private static void Share(delegate*<void*, int, Width, void> run, void* kernel, int parts, Width width)
    {
        runPart = run;
        sharedKernel = kernel;
        (sharedWidth, finishedByWorkers) = (width, 0);
        Rouse(Math.Min(parts, Limit) - 1);
        Volatile.Write(ref unclaimed, (uint)parts);

        long began = Stopwatch.GetTimestamp();
        int own = 0;
        for (; TryClaim(fromFront: true, out int part); own++)
        {
            run(kernel, part, width);
        }

        AwaitWorkers(parts - own, began);
        Volatile.Write(ref inUse, 0);
    }

    [MethodImpl(Simd.Hot)]
    private static void AwaitWorkers(int parts, long began)
    {
        long idleSince = Stopwatch.GetTimestamp();
        long patience = Math.Max(idleSince - began, LongWait);
        while (Volatile.Read(ref finishedByWorkers) < parts)
        {
            if (Stopwatch.GetTimestamp() - idleSince > patience)
            {
                // A worker has lost its core in the middle of a part, so the machine has none to spare.
                Volatile.Write(ref restUntil, Stopwatch.GetTimestamp() + (4 * Rest));
                Thread.Yield();
            }
        }
    }

    [MethodImpl(Simd.Hot)]
    private static bool TryClaim(bool fromFront, out int part)
    {
        while (true)
        {
            uint seen = Volatile.Read(ref unclaimed);
            (uint front, uint back) = (seen / FrontUnit, seen % FrontUnit);
            part = (int)(fromFront ? front : back - 1);
            if (front >= back || Interlocked.CompareExchange(ref unclaimed, fromFront ? seen + FrontUnit : seen - 1, seen) == seen)
            {
                return front < back;
            }
        }
    }

    private static void Rouse(int wanted)
    {
        try
        {
            for (; started < wanted; started++)
            {
                new Thread(Work) { IsBackground = true, Name = "RiskModelDsl kernels" }.UnsafeStart();
            }
        }
        catch (OutOfMemoryException)
        {
            // This is how the system refuses another thread, and the caller can do without it.
            Limit = started + 1;
        }

        if (Volatile.Read(ref asleep) > 0)
        {
            Alarm.Release(Interlocked.Exchange(ref asleep, 0));
        }
    }

    [MethodImpl(Simd.Hot)]
    private static void Work()
    {
        while (true)
        {
            for (long lastBusy = Stopwatch.GetTimestamp(); Stopwatch.GetTimestamp() - lastBusy < StayAwake;)
            {
                // The kernel is read only after a claim, and its caller cannot leave until that part is finished.
                if (TryClaim(fromFront: false, out int part))
                {
                    runPart(sharedKernel, part, sharedWidth);
                    Interlocked.Increment(ref finishedByWorkers);
                    lastBusy = Stopwatch.GetTimestamp();
                }
                else
                {
                    Thread.Yield();
                }
            }

            Interlocked.Increment(ref asleep);
            Alarm.Wait();
        }
    }
}
