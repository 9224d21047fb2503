namespace RiskModelDsl;

/// <summary>One iteration of a solve.</summary>
public sealed record SolveProgress
{
    internal SolveProgress(string backend, int iteration, double residual) =>
        (Backend, Iteration, Residual) = (backend, iteration, residual);

    /// <summary>The backend at work.</summary>
    public string Backend { get; }

    /// <summary>From 1, over all the programs of the solve.</summary>
    public int Iteration { get; }

    /// <summary>The backend's own measure of its error, as in <see cref="SolverReport.Trace"/>.</summary>
    public double Residual { get; }
}
