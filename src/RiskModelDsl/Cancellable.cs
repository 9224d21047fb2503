namespace RiskModelDsl;

/// <summary>Lets a token stop the calls that take none, such as reading a table, building a market and loading a model.</summary>
public static class Cancellable
{
    /// <summary>Runs the work on this thread. Whatever it calls of this library ends soon after the token is cancelled.</summary>
    /// <exception cref="OperationCanceledException">The token was cancelled.</exception>
    public static T Run<T>(Func<T> work, CancellationToken cancellation)
    {
        ArgumentNullException.ThrowIfNull(work);
        cancellation.ThrowIfCancellationRequested();
        using LongWork? stoppable = LongWork.Under(cancellation);
        return work();
    }
}
