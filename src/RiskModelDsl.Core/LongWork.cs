using System.Diagnostics;

namespace RiskModelDsl;

/// <summary>
/// Lets code at any depth see that it should stop, and say what it is doing. Each scope lies inside the one that was open when it began,
/// and flows with the execution context, so parallel loops share it. Where nobody cancels, limits or watches, no scope is made.
/// </summary>
internal sealed class LongWork : IDisposable
{
    /// <summary>Stands between a step and one inside it, in what a watcher is told.</summary>
    public const string Within = " > ";

    // A loop that keeps to a time limit by itself hands back its best so far, which is worth more than an exception. It gets this long.
    private static readonly TimeSpan Grace = TimeSpan.FromSeconds(0.25);
    private static readonly AsyncLocal<LongWork?> Open = new();

    private readonly LongWork? outer = Open.Value;
    private readonly long started = Stopwatch.GetTimestamp();
    private CancellationToken token;
    private TimeSpan? timeLeft;
    private bool shields;
    private Action<string>? watcher;
    private string path = "";
    private string text;

    // A task that a user's function starts may outlive the scope that it captured.
    private volatile bool isOver;

    private LongWork() => (watcher, text, Open.Value) = (outer?.watcher, outer?.text ?? "", this);

    /// <summary>The innermost token that can be cancelled, for work that was given none of its own.</summary>
    public static CancellationToken Cancellation
    {
        get
        {
            LongWork? scope = Open.Value;
            while (scope is { isOver: false, shields: false, token.CanBeCanceled: false })
            {
                scope = scope.outer;
            }

            return scope is { isOver: false } ? scope.token : default;
        }
    }

    /// <summary>Until it is disposed, this token and this time stop the work too. Null if there is neither.</summary>
    public static LongWork? Under(CancellationToken cancellation, TimeSpan? timeLeft = null) =>
        cancellation.CanBeCanceled || timeLeft is not null ? new LongWork { token = cancellation, timeLeft = timeLeft } : null;

    /// <summary>Until it is disposed, this token alone stops the work. It is for winding up after a stop.</summary>
    public static LongWork OnlyUnder(CancellationToken cancellation) => new() { token = cancellation, shields = true };

    /// <summary>Until it is disposed, the watcher is told of each change of step, on the thread that works. Null hides the steps.</summary>
    public static LongWork Watched(Action<string>? watcher) => new() { watcher = watcher, text = "" };

    /// <summary>Names what is done until it is disposed. Null if nobody watches, so <c>step?.Tell(…)</c> then costs nothing.</summary>
    /// <inheritdoc cref="ThrowIfStopped" path="/exception"/>
    public static LongWork? Step(string name)
    {
        if (Open.Value is not { isOver: false } scope)
        {
            return null;
        }

        ThrowIfStopped();
        return scope.watcher is null ? null : new LongWork().Named(scope.text.Length == 0 ? name : scope.text + Within + name);
    }

    /// <summary>A loop calls this at least every tenth of a second, unless it calls a large kernel, which does.</summary>
    /// <exception cref="OperationCanceledException">The work was cancelled.</exception>
    /// <exception cref="TimeLimitException">Its time ran out.</exception>
    public static void ThrowIfStopped()
    {
        for (LongWork? scope = Open.Value; scope is { isOver: false }; scope = scope.shields ? null : scope.outer)
        {
            scope.token.ThrowIfCancellationRequested();
            if (scope.timeLeft is { } left && Stopwatch.GetElapsedTime(scope.started) - Grace > left)
            {
                throw new TimeLimitException();
            }
        }
    }

    /// <summary>Says how far a step has come: "iteration 3".</summary>
    public void Tell(string detail) => watcher?.Invoke(text = $"{path}: {detail}");

    public void Dispose()
    {
        (isOver, Open.Value) = (true, outer);
        if (path.Length > 0)
        {
            watcher?.Invoke(outer!.text);
        }
    }

    private LongWork Named(string name)
    {
        watcher!(text = path = name);
        return this;
    }
}
