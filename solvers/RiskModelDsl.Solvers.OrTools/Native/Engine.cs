using Google.OrTools.ModelBuilder;
using Google.Protobuf;
using RiskModelDsl.Programs;

namespace RiskModelDsl.Solvers.OrTools;

/// <summary>What one of OR-Tools' solvers answered.</summary>
/// <param name="Status">Its own word for the outcome.</param>
/// <param name="Point">The variables; zeros if it gave none.</param>
/// <param name="Multipliers">For the linear rows, with the signs of <see cref="Solution.Multipliers"/>.</param>
/// <param name="Bound">SCIP's lower bound on the objective, if it has a solution.</param>
internal sealed record NativeAnswer(SolveStatus Status, double[] Point, double[] Multipliers, double Bound)
{
    public bool HasSolution => Status is SolveStatus.OPTIMAL or SolveStatus.FEASIBLE;
}

/// <summary>One of OR-Tools' solvers, with its parameters.</summary>
internal sealed record Engine(string Name, string Parameters)
{
    // SCIP reads a time limit of 0 as none.
    private const double LeastSeconds = 1e-3;

    // An engine looks at its time limit only once it has read and presolved the program, which can take many seconds.
    private const double MostOverrunMilliseconds = 400;

    /// <summary>The longest that one call may run, whatever time is left.</summary>
    public TimeSpan? LongestRun { get; init; }

    /// <summary>
    /// PDLP for a program that is feasible, bounded and scaled to unit size. At its iteration limit it still gives its point.
    /// </summary>
    public static Engine Pdlp(double accuracy, int iterations) => new("pdlp", FormattableString.Invariant($$"""
        termination_criteria {
          optimality_norm: OPTIMALITY_NORM_L_INF
          simple_optimality_criteria { eps_optimal_absolute: {{accuracy}} eps_optimal_relative: 0 }
          eps_primal_infeasible: 0 eps_dual_infeasible: 0 iteration_limit: {{iterations}}
        }
        initial_primal_weight: 1
        """));

    /// <summary>SCIP for a convex program. What it has for other kinds of program is switched off, which is several times faster.</summary>
    public static Engine Scip(double absoluteGap) => new("scip", FormattableString.Invariant($"""
        numerics/feastol = 1e-7
        limits/absgap = {absoluteGap}
        misc/catchctrlc = FALSE
        constraints/nonlinear/tightenlpfeastol = FALSE
        constraints/nonlinear/assumeconvex = TRUE
        propagating/obbt/freq = -1
        heuristics/mpec/freq = -1
        heuristics/multistart/freq = -1
        separating/aggregation/freq = -1
        separating/gomory/freq = -1
        presolving/maxrestarts = 0
        """));

    /// <exception cref="OperationCanceledException">The token was cancelled.</exception>
    public NativeAnswer Solve(NativeProgram program, TimeSpan? timeLeft, CancellationToken cancellation)
    {
        cancellation.ThrowIfCancellationRequested();
        ModelBuilderHelper model = Load(program);
        TimeSpan? limit = timeLeft is null || LongestRun < timeLeft ? LongestRun : timeLeft;
        if (!cancellation.CanBeCanceled && timeLeft is null)
        {
            return Run(model, limit, cancellation);
        }

        // PDLP and SCIP cannot be interrupted. A caller that is stopped leaves at once, and the call runs to its own limit unheard.
        Task<NativeAnswer> call = Task.Factory.StartNew(
            () => Run(model, limit, cancellation), CancellationToken.None, TaskCreationOptions.LongRunning, TaskScheduler.Default);
        double patience = Math.Max(timeLeft?.TotalMilliseconds ?? double.PositiveInfinity, 0) + MostOverrunMilliseconds;
        bool hasEnded = Task.WaitAny([call], patience < int.MaxValue ? (int)patience : Timeout.Infinite, cancellation) == 0;
        cancellation.ThrowIfCancellationRequested();
        return hasEnded ? call.GetAwaiter().GetResult() : new NativeAnswer(
            SolveStatus.NOT_SOLVED, new double[program.VariableCount], new double[program.RowCount], double.NegativeInfinity);
    }

    // A file is the only way in from .NET for a quadratic program. Only this user can read the folder.
    private static ModelBuilderHelper Load(NativeProgram program)
    {
        DirectoryInfo folder = Directory.CreateTempSubdirectory("riskmodel-or-tools-");
        try
        {
            string path = Path.Combine(folder.FullName, "program.pb");
            File.WriteAllBytes(path, program.Proto.ToByteArray());
            var model = new ModelBuilderHelper();
            return model.ReadModelFromProtoFile(path) ? model : throw new IOException($"OR-Tools could not read {path}.");
        }
        finally
        {
            folder.Delete(recursive: true);
        }
    }

    private NativeAnswer Run(ModelBuilderHelper loaded, TimeSpan? limit, CancellationToken cancellation)
    {
        using ModelBuilderHelper model = loaded;
        using var solver = new ModelSolverHelper(Name);
        using CancellationTokenRegistration interruption = cancellation.Register(() => solver.InterruptSolve());
        solver.SetSolverSpecificParameters(Parameters);
        if (limit is { } time)
        {
            solver.SetTimeLimitInSeconds(Math.Max(time.TotalSeconds, LeastSeconds));
        }

        solver.Solve(model);
        return new NativeAnswer(
            solver.Status(),
            [.. Enumerable.Range(0, model.VariablesCount()).Select(solver.VariableValue)],
            [.. Enumerable.Range(0, model.ConstraintsCount()).Select(row => 0 - solver.DualValue(row))],
            solver.BestObjectiveBound());
    }
}
