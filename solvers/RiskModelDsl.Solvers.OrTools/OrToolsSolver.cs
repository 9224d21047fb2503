using RiskModelDsl.Programs;
using RiskModelDsl.Solvers.OrTools;

namespace RiskModelDsl.Solvers;

/// <summary>
/// The <c>or_tools</c> backend. Linear programs go to GLOP and quadratic ones to PDLP; any other convex program becomes a sequence of
/// these. Programs with integer variables go to SCIP. The native libraries are loaded by the first solve.
/// </summary>
public sealed class OrToolsSolver : ISolver
{
    /// <inheritdoc/>
    public string Name => "or_tools";

    /// <inheritdoc/>
    public string? Refusal(ConvexProgram program)
    {
        ArgumentNullException.ThrowIfNull(program);
        Term? unknown = program.Terms.FirstOrDefault(term =>
            term.Function is not (Quadratic or Norm or AbsoluteSum or ScenarioFunction or SeparableFunction or SmoothFunction));
        return unknown is null ? null : $"it does not know the function {unknown.Function}";
    }

    /// <inheritdoc/>
    public Solution Solve(ConvexProgram program, SolveSettings settings, CancellationToken cancellation)
    {
        ArgumentNullException.ThrowIfNull(program);
        ArgumentNullException.ThrowIfNull(settings);
        Reduction lowered = Reduction.OfAbsoluteValues(program).Then(Reduction.OfScenarios).Then(Reduction.OfZeroNorms);
        var context = new SolveContext(lowered.Apply(settings), cancellation);
        try
        {
            return lowered.Undo(program.Integers.Count > 0
                ? OuterApproximation.Solve(lowered.Program, context)
                : SequentialPrograms.Solve(lowered.Program, context));
        }
        catch (Exception fault) when (fault is DllNotFoundException or BadImageFormatException or TypeInitializationException)
        {
            return Failure($"OR-Tools' native libraries could not be loaded on this platform: {fault.GetBaseException().Message}");
        }
        catch (Exception fault) when (fault is IOException or UnauthorizedAccessException)
        {
            return Failure($"OR-Tools needs a temporary folder that it can write to; set TMPDIR (TEMP on Windows). {fault.Message}");
        }
    }

    private static Solution Failure(string message) => new(StopReason.Failed) { Message = message };
}
