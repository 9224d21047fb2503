using System.Runtime.ExceptionServices;
using RiskModelDsl.Numerics;

namespace RiskModelDsl.Studies;

/// <summary>Runs a study's steps, reports their progress, and stops when it is told to.</summary>
internal sealed record Steps(IProgress<double>? Progress, CancellationToken Cancellation)
{
    /// <summary>Where a chain starts depends on the step's number alone, so the same steps are warm on any machine.</summary>
    private const int ChainLength = 4;

    private double From { get; init; }

    private double Share { get; init; } = 1;

    /// <summary>All cores, unless the user has limited the threads.</summary>
    private static int Threads => Workers.Limit < Workers.ParseLimit(null, Environment.ProcessorCount) ? Workers.Limit : Environment.ProcessorCount;

    /// <summary>The same, for one of several equal parts of the work.</summary>
    public Steps Part(int index, int count) => this with { From = From + (Share * index / count), Share = Share / count };

    public void Done(int done, int count) => Progress?.Report(done == count && From + Share > 1 - 1e-9 ? 1 : From + (Share * done / count));

    /// <summary>Runs short chains of steps side by side. Each step but a chain's first is handed the outcome of the one before it.</summary>
    public T[] InChains<T>(int count, Func<int, T?, T> step)
        where T : class
    {
        var outcomes = new T[count];
        var gate = new Lock();
        int done = 0;
        void RunChain(int chain)
        {
            int first = chain * ChainLength;
            for (int index = first; index < Math.Min(first + ChainLength, count); index++)
            {
                Cancellation.ThrowIfCancellationRequested();
                outcomes[index] = step(index, index == first ? null : outcomes[index - 1]);
                lock (gate)
                {
                    Done(++done, count);
                }
            }
        }

        try
        {
            var options = new ParallelOptions { MaxDegreeOfParallelism = Threads, CancellationToken = Cancellation };
            Parallel.For(0, (count + ChainLength - 1) / ChainLength, options, RunChain);
        }
        catch (AggregateException errors)
        {
            ExceptionDispatchInfo.Throw(errors.InnerExceptions[0]);
        }

        return outcomes;
    }
}
