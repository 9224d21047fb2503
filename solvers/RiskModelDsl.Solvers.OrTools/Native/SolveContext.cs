using RiskModelDsl.Programs;

namespace RiskModelDsl.Solvers.OrTools;

/// <summary>The settings and limits that all the native calls of one solve share.</summary>
internal sealed class SolveContext(SolveSettings settings, CancellationToken cancellation)
{
    private const int DefaultMaxIterations = 300;

    // The outer tolerance may be that of a gap, which is too loose for the points whose values it compares.
    private const double InnerTolerance = 1e-8;

    public SolveSettings Settings => settings;

    public IterationGuard Guard { get; } = new(settings, DefaultMaxIterations, cancellation);

    public bool CanBeCancelled => cancellation.CanBeCanceled;

    public NativeAnswer Solve(Engine engine, NativeProgram program) => engine.Solve(program, Guard.TimeLeft, cancellation);

    /// <summary>For a solve within this one, which has the time that is left and counts its own iterations.</summary>
    public SolveContext Inner() =>
        new(new SolveSettings { Tolerance = Math.Min(settings.Tolerance, InnerTolerance), TimeLimit = Guard.TimeLeft }, cancellation);
}
