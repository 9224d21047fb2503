using RiskModelDsl.Invariances;

namespace RiskModelDsl;

public sealed partial class Model
{
    /// <summary>
    /// Tests each <see cref="Invariance"/> by solving the model on changed markets: once for each asset, and about 15 times more.
    /// The solves run on all cores, so functions and backends of your own are called from several threads.
    /// </summary>
    /// <param name="progress">Told the fraction done, from any thread.</param>
    /// <param name="cancellation">Ends the work.</param>
    /// <exception cref="OperationCanceledException">The token was cancelled.</exception>
    public InvarianceReport Check(IProgress<double>? progress = null, CancellationToken cancellation = default) =>
        InvarianceCheck.Run(Solve(cancellation), progress, cancellation);
}
