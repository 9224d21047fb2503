using System.Diagnostics;
using RiskModelDsl.Numerics;
using static System.FormattableString;

namespace RiskModelDsl.Benchmarks;

/// <summary>The best of many runs, which is how the peers are timed, in a second or so for each workload.</summary>
internal static class QuickTimes
{
    private const int LeastRuns = 3;

    // Long enough for the runtime to have recompiled what is hot.
    private static readonly TimeSpan WarmUp = TimeSpan.FromSeconds(0.5);
    private static readonly TimeSpan Measurement = TimeSpan.FromSeconds(0.2);

    public static void Print(IEnumerable<Workload> workloads)
    {
        int threads = Workers.Limit;
        Console.WriteLine(Invariant($"{"workload",-32}{"1 thread, ms",14}{Invariant($"{threads} threads, ms"),15}{"allocated, kB",15}"));
        foreach (Workload workload in workloads)
        {
            Action run = workload.Prepare();
            Best(run, threads, WarmUp, 1);
            (double alone, double shared) = (Best(run, 1, Measurement, LeastRuns), Best(run, threads, Measurement, LeastRuns));
            long before = GC.GetAllocatedBytesForCurrentThread();
            run();
            double kilobytes = (GC.GetAllocatedBytesForCurrentThread() - before) / 1000.0;
            Console.WriteLine(Invariant($"{workload.Name,-32}{alone,14:F4}{shared,15:F4}{kilobytes,15:F1}"));
        }
    }

    private static double Best(Action run, int threads, TimeSpan duration, int leastRuns)
    {
        Workers.Limit = threads;
        (long began, long best) = (Stopwatch.GetTimestamp(), long.MaxValue);
        for (int runs = 0; runs < leastRuns || Stopwatch.GetElapsedTime(began) < duration; runs++)
        {
            long start = Stopwatch.GetTimestamp();
            run();
            best = Math.Min(best, Stopwatch.GetTimestamp() - start);
        }

        return 1000.0 * best / Stopwatch.Frequency;
    }
}
