using System.Diagnostics;
using System.Runtime;
using RiskModelDsl.Numerics;
using static System.FormattableString;

namespace RiskModelDsl.Benchmarks;

/// <summary>The best of many runs, which is how the peers are timed, in a few seconds for each workload.</summary>
internal static class QuickTimes
{
    private const int Rounds = 4;
    private const int MostWarmUps = 10;

    // Longer than the runtime waits before it recompiles what is hot.
    private static readonly TimeSpan WarmUp = TimeSpan.FromSeconds(0.3);
    private static readonly TimeSpan Round = TimeSpan.FromSeconds(0.1);

    public static void Print(IEnumerable<Workload> workloads)
    {
        int threads = Workers.Limit;
        Console.WriteLine(Invariant($"{"workload",-32}{"1 thread, ms",14}{Invariant($"{threads} threads, ms"),15}{"allocated, kB",15}"));
        foreach (Workload workload in workloads)
        {
            Action run = workload.Prepare();
            Warm(run, threads);

            // Taking turns spreads the machine's slow spells over both.
            (double alone, double shared) = (double.PositiveInfinity, double.PositiveInfinity);
            for (int round = 0; round < Rounds; round++)
            {
                (alone, shared) = (Math.Min(alone, Best(run, 1, Round)), Math.Min(shared, Best(run, threads, Round)));
            }

            long before = GC.GetAllocatedBytesForCurrentThread();
            run();
            double kilobytes = (GC.GetAllocatedBytesForCurrentThread() - before) / 1000.0;
            Console.WriteLine(Invariant($"{workload.Name,-32}{alone,14:F4}{shared,15:F4}{kilobytes,15:F1}"));
        }
    }

    // Until the runtime has stopped compiling.
    private static void Warm(Action run, int threads)
    {
        for (long spells = 0, compiled = -1; spells < MostWarmUps && JitInfo.GetCompiledMethodCount() > compiled; spells++)
        {
            compiled = JitInfo.GetCompiledMethodCount();
            Best(run, threads, WarmUp);
        }
    }

    private static double Best(Action run, int threads, TimeSpan duration)
    {
        Workers.Limit = threads;
        (long began, long best) = (Stopwatch.GetTimestamp(), long.MaxValue);
        while (Stopwatch.GetElapsedTime(began) < duration)
        {
            long start = Stopwatch.GetTimestamp();
            run();
            best = Math.Min(best, Stopwatch.GetTimestamp() - start);
        }

        return 1000.0 * best / Stopwatch.Frequency;
    }
}
