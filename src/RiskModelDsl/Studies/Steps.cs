using System.Runtime.ExceptionServices;
using RiskModelDsl.Numerics;

namespace RiskModelDsl.Studies;

/// <summary>Runs a study's steps, reports their progress, and stops when it is told to.</summary>
internal sealed record Steps(IProgress<double>? Progress, CancellationToken Cancellation)
{
    /// <summary>Where a chain starts depends on the step's number alone, so the same steps are warm on any machine.</summary>
    private const int ChainLength = 4;

    /// <summary>All cores, unless the user has limited the threads.</summary>
    private static int Threads =>
        Workers.Limit < Workers.ParseLimit(null, Environment.ProcessorCount) ? Workers.Limit : Environment.ProcessorCount;

    /// <summary>The same, for each of several equal parts of the work. They may go on at once.</summary>
    public Steps[] Parts(int count)
    {
        double[] fractions = new double[count];
        var gate = new Lock();
        void Report(int part, double fraction)
        {
            lock (gate)
            {
                fractions[part] = fraction;
                Progress?.Report(fractions.Average());
            }
        }

        return Array.ConvertAll(Vectors.Range(count), part => this with { Progress = new Relay(fraction => Report(part, fraction)) });
    }

    public void Done(int done, int count) => Progress?.Report((double)done / count);

    /// <summary>
    /// Runs short chains of steps side by side. Each step but a chain's first is handed the outcome of the one before it.
    /// </summary>
    public T[] InChains<T>(int count, Func<int, T?, T> step)
        where T : class
    {
        var outcomes = new T[count];
        var gate = new Lock();
        int done = 0;
        SideBySide((count + ChainLength - 1) / ChainLength, chain =>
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
        });
        return outcomes;
    }

    /// <summary>Runs jobs on all cores. A job's exception comes out as it was thrown.</summary>
    public void SideBySide(int count, Action<int> job)
    {
        using LongWork? stoppable = LongWork.Under(Cancellation);
        try
        {
            Parallel.For(0, count, new ParallelOptions { MaxDegreeOfParallelism = Threads, CancellationToken = Cancellation }, job);
        }
        catch (AggregateException errors)
        {
            ExceptionDispatchInfo.Throw(errors.InnerExceptions[0]);
        }
    }

    // Progress<T> would post each report to another thread, and so out of order.
    private sealed class Relay(Action<double> report) : IProgress<double>
    {
        public void Report(double value) => report(value);
    }
}
