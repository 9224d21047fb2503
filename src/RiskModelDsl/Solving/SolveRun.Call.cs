using RiskModelDsl.Certificates;
using RiskModelDsl.Programs;

namespace RiskModelDsl.Solving;

// The call of a backend itself.
internal sealed partial record SolveRun
{
    /// <summary>One call of a backend, within the limits and on the record. Nothing is checked but the lengths.</summary>
    public Solution Call(ISolver solver, ConvexProgram program, double tolerance, double[]? start)
    {
        Cancellation.ThrowIfCancellationRequested();
        if (IsOutOfTime)
        {
            return new Solution(StopReason.TimeLimit);
        }

        using LongWork? step = program.Integers.Count == 0 ? LongWork.Step(solver.Name) : null;
        var settings = new SolveSettings
        {
            Tolerance = tolerance,
            MaxIterations = Options.MaxIterations,
            TimeLimit = Options.TimeLimit is null ? null : TimeLeft,
            Start = start,
            Trace = Options.Trace || Options.OnIteration is not null || step is not null,
            OnIteration = step is null && Options.OnIteration is null ? null : Reporter(solver, step),
        };
        Solution solution = Guarded(solver, program, settings);
        if (!IsDiagnostic)
        {
            Log.Iterations += solution.Iterations;
            Log.Trace = Options.Trace ? [.. Log.Trace, .. solution.Trace] : Log.Trace;
        }

        return solution;
    }

    private Action<double> Reporter(ISolver solver, LongWork? step)
    {
        int iterations = 0;
        return residual =>
        {
            step?.Tell(FormattableString.Invariant($"iteration {++iterations}, residual {residual:0.0e0}"));
            Options.OnIteration?.Invoke(solver.Name, residual);
        };
    }

    // A backend may be anyone's code, and an outcome of solving is a value.
    private Solution Guarded(ISolver solver, ConvexProgram program, SolveSettings settings)
    {
        try
        {
            Solution solution = MeasureRounds.Solve(solver, program, settings, Cancellation);
            bool hasRightLengths = solution.Point.Length == program.VariableCount
                && (solution.Multipliers.Length == 0 || solution.Multipliers.Length == program.Rows.Count);
            return !solution.HasPoint || hasRightLengths
                ? solution
                : new Solution(StopReason.Failed) { Message = "its point or its multipliers have the wrong length" };
        }
        catch (TimeLimitException) when (IsOutOfTime)
        {
            return new Solution(StopReason.TimeLimit);
        }
        catch (Exception error) when (error is not (OperationCanceledException or ModelException))
        {
            return new Solution(StopReason.Failed) { Message = $"it threw {error.GetType().Name}: {error.Message}" };
        }
    }
}
