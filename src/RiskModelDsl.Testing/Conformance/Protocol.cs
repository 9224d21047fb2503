using RiskModelDsl.Programs;

namespace RiskModelDsl.Testing.Conforming;

/// <summary>What a backend owes its caller besides the answer, checked by calling it directly on the program of a known case.</summary>
internal sealed class Protocol(ISolver solver, KnownCase known)
{
    private const int Threads = 3;
    private readonly Lazy<(ConvexProgram Program, Solution Solution)> call = new(() => CallOf(solver, known));

    private ConvexProgram Program => call.Value.Program;

    public IEnumerable<ConformanceCheck> Checks() =>
    [
        new($"{known.Kind}: throws when it is cancelled", Cancellation),
        new($"{known.Kind}: stops when its time is up", TimeLimit),
        new($"{known.Kind}: keeps to its iterations", IterationLimit),
        new($"{known.Kind}: takes any start, and leaves it as it is", Start),
        new($"{known.Kind}: can be shared between threads", Sharing),
    ];

    // The last program, since a model may first be tried without its further constraints; or the last that has integers.
    private static (ConvexProgram, Solution) CallOf(ISolver solver, KnownCase known)
    {
        var recorder = new Recorder(solver);
        Demand.Portfolio(known.Model.Solve(recorder), "It");
        return recorder.Calls.FindLast(call => call.Program.Integers.Count > 0) is { Program: not null } integer
            ? integer
            : recorder.Calls[^1];
    }

    private void Cancellation()
    {
        ConvexProgram program = Program;
        try
        {
            solver.Solve(program, new SolveSettings(), new CancellationToken(canceled: true));
        }
        catch (OperationCanceledException)
        {
            return;
        }

        throw new VerificationException($"It did not throw {nameof(OperationCanceledException)}.");
    }

    private void TimeLimit()
    {
        StopReason reason = Solve(new SolveSettings { TimeLimit = TimeSpan.Zero }).Reason;
        Demand.That(reason == StopReason.TimeLimit, $"With no time left, its reason for stopping is {reason}.");
    }

    private void IterationLimit()
    {
        Solution solution = Solve(new SolveSettings { MaxIterations = 1 });
        Demand.That(solution.Iterations <= 1, $"It took {solution.Iterations} iterations where 1 was allowed.");
        if (solution.Reason != StopReason.IterationLimit)
        {
            DemandAnswer(solution, "Not stopped by a limit of 1 iteration");
        }
    }

    private void Start()
    {
        double[] start = [.. Enumerable.Range(0, Program.VariableCount).Select(i => i % 2 == 0 ? -3.0 : 7)];
        double[] given = [.. start];
        DemandAnswer(Solve(new SolveSettings { Start = given }), "From a start that is not feasible");
        Demand.That(given.SequenceEqual(start), $"It wrote to the start.");
    }

    private void Sharing()
    {
        ConvexProgram program = Program;
        using var gate = new Barrier(Threads);
        Task<Solution>[] solves = [.. Enumerable.Range(0, Threads).Select(_ => Task.Factory.StartNew(
            () =>
            {
                gate.SignalAndWait();
                return solver.Solve(program, new SolveSettings(), CancellationToken.None);
            },
            CancellationToken.None,
            TaskCreationOptions.LongRunning,
            TaskScheduler.Default))];
        Array.ForEach(Task.WhenAll(solves).GetAwaiter().GetResult(), solution => DemandAnswer(solution, "Beside other solves"));
    }

    private Solution Solve(SolveSettings settings) => solver.Solve(Program, settings, CancellationToken.None);

    private void DemandAnswer(Solution solution, string when)
    {
        double[] point = call.Value.Solution.Point;
        Demand.That(
            solution.Reason is StopReason.Converged or StopReason.Stalled && solution.Point.Length == point.Length,
            $"{when}, it gives no point ({solution.Reason}). {solution.Message}");
        double distance = point.Zip(solution.Point, (x, y) => Math.Abs(x - y)).Sum() / point.Sum(Math.Abs);
        Demand.That(distance <= 1e-5, $"{when}, its point differs from its answer by {distance:G3} of its size.");
    }
}
