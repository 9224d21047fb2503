using RiskModelDsl.Exact;
using RiskModelDsl.Programs;
using RiskModelDsl.Solvers.Z3;

namespace RiskModelDsl.Solvers;

/// <summary>
/// The <c>z3</c> backend: linear and mixed-integer linear programs, and proofs, in exact rational arithmetic. Each double is read as
/// its shortest decimal, so 0.1 + 0.2 + 0.7 is 1. It speaks SMT-LIB to the <c>z3</c> executable, which must be installed.
/// </summary>
public sealed class Z3Solver : ISolver, IDecider
{
    private const int DefaultMaxIterations = 100;

    /// <summary>
    /// The path or name of the executable. If null, the environment variable <c>RISKMODEL_Z3</c> gives it, or else <c>z3</c> is sought on
    /// PATH.
    /// </summary>
    public string? Executable { get; init; }

    /// <inheritdoc/>
    public string Name => "z3";

    /// <inheritdoc/>
    public bool NeedsUnscaledRows => true;

    string? IDecider.Absence => Absence;

    private string? Absence => Z3Location.Find(Executable) is null ? Z3Location.HowToInstall(Executable) : null;

    /// <inheritdoc/>
    public string? Refusal(ConvexProgram program)
    {
        ArgumentNullException.ThrowIfNull(program);
        string? curved = program.Rows.Select(row => (Place: $"the constraint '{row.Name}'", row.Body))
            .Prepend((Place: "the objective", Body: program.Objective))
            .FirstOrDefault(part => !part.Body.Terms.All(term => term.Function.IsPiecewiseLinear)).Place;
        return Absence ?? (curved is null ? null : $"it takes linear models only, and {curved} is not linear");
    }

    /// <inheritdoc/>
    public Solution Solve(ConvexProgram program, SolveSettings settings, CancellationToken cancellation)
    {
        ArgumentNullException.ThrowIfNull(settings);
        if (Refusal(program) is not null || Z3Location.Find(Executable) is not { } executable)
        {
            return new Solution(StopReason.Failed) { Message = $"Z3 cannot solve this: {Refusal(program)}." };
        }

        Reduction linear = Reduction.OfAbsoluteValues(program).Then(Reduction.OfScenarios);
        var guard = new IterationGuard(settings, DefaultMaxIterations, cancellation);
        return linear.Undo(new ExactOptimum(executable, linear.Program, guard, cancellation).Solve());
    }

    Decision IDecider.Decide(int variableCount, IReadOnlyList<Statement> statements, TimeSpan? timeLimit, CancellationToken cancellation) =>
        Z3Location.Find(Executable) is { } executable
            ? Z3Process.Ask(executable, new Question(variableCount, statements), timeLimit, cancellation)
            : new Decision(StopReason.Failed) { Message = $"Z3 cannot run: {Absence}." };
}
