using System.Diagnostics;
using RiskModelDsl.Files.ModelFiles;

namespace RiskModelDsl.Cli;

/// <summary>
/// Reads the model files and builds their markets. That changes nothing outside, so it runs on a thread that can be left behind:
/// even a read of a pipe that never ends is stopped at once.
/// </summary>
internal static class Loading
{
    // That of a main thread, which deep formulas are tested on.
    private const int StackBytes = 8 << 20;

    /// <summary>This much loading does not count against a time limit, so that a short limit is not spent on starting up.</summary>
    private static readonly TimeSpan Free = TimeSpan.FromSeconds(0.5);

    // A timer takes no more, and no loading does either.
    private static readonly TimeSpan Longest = TimeSpan.FromDays(30);

    /// <returns>The files, and what they took of the time limit.</returns>
    /// <exception cref="Solving.OutcomeException">The time limit ran out.</exception>
    public static (ModelDocument[] Documents, TimeSpan Spent) Run(string[] files, Verb verb, CancellationToken cancellation)
    {
        long started = Stopwatch.GetTimestamp();
        using var stop = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        CancellationToken stopped = stop.Token;
        var limit = new TaskCompletionSource<TimeSpan>();
        var loaded = new TaskCompletionSource<ModelDocument[]>();
        ModelDocument Open(string file)
        {
            using LongWork? step = LongWork.Step($"Loading {Path.GetFileName(file)}");
            return ModelDocument.Open(file, verb is Commands.BacktestVerb, verb.IsOneSolve ? limit.SetResult : null);
        }

        void Load()
        {
            try
            {
                using LongWork? stoppable = LongWork.Under(stopped);
                loaded.SetResult(Array.ConvertAll(files, Open));
            }
            catch (Exception error)
            {
                loaded.SetException(error);
            }
        }

        new Thread(Load, StackBytes) { IsBackground = true, Name = "Loading" }.Start();
        if (Task.WaitAny([loaded.Task, limit.Task], cancellation) == 1 && limit.Task.Result < Longest
            && Task.WaitAny([loaded.Task], (int)(limit.Task.Result + Free).TotalMilliseconds, cancellation) < 0)
        {
            stop.Cancel();
            throw new Solving.OutcomeException(new Result(Status.LimitReached, FormattableString.Invariant(
                $"The 'time_limit' of {limit.Task.Result.TotalSeconds:G4} s ran out while the data were read and the market was built.")));
        }

        Task.WaitAny([loaded.Task], cancellation);
        TimeSpan spent = Stopwatch.GetElapsedTime(started) - Free;
        return (loaded.Task.GetAwaiter().GetResult(), verb.IsOneSolve && spent > TimeSpan.Zero ? spent : TimeSpan.Zero);
    }
}
