namespace RiskModelDsl;

public sealed partial class Model
{
    /// <summary>Solves the model afresh on the thread pool. Every outcome is a <see cref="Result"/>.</summary>
    /// <param name="progress">Is told of each iteration, on the thread that solves.</param>
    /// <param name="cancellation">Cancels the task.</param>
    public Task<Result> SolveAsync(IProgress<SolveProgress>? progress = null, CancellationToken cancellation = default)
    {
        int count = 0;
        void Report(string backend, double residual) => progress.Report(new(backend, Interlocked.Increment(ref count), residual));
        return Task.Run(
            () => progress is null
                ? Solve(cancellation)
                : WithOptions(Options with { OnIteration = Report }).Solve(cancellation) with { State = State },
            cancellation);
    }
}
