using RiskModelDsl.Certificates;
using RiskModelDsl.Numerics;
using RiskModelDsl.Programs;
using RiskModelDsl.Programs.Measures;

namespace RiskModelDsl.Solving;

/// <summary>
/// Gives a backend the scenario measures that have no <see cref="ScenarioMeasure"/>, in kinds that it knows. Each measure offers its
/// stand-ins in turn, until an answer is certified for the program as it was.
/// </summary>
internal sealed class MeasureRounds
{
    // A later check, on the model's own program, has other roundings.
    private const double Headroom = 0.5;

    // A weight below this share of them all is not held.
    private const double NotHeld = 1e-9;

    private readonly ISolver solver;
    private readonly ConvexProgram program;
    private readonly (Term Term, Round Last, IEnumerator<StandIn> StandIns)[] measures;
    private readonly Dictionary<Term, StandIn> current = [];

    private MeasureRounds(ISolver solver, ConvexProgram program, double tolerance, bool isUnchecked)
    {
        (this.solver, this.program) = (solver, program);
        measures = [.. program.Terms.Where(IsUntagged).Select(term =>
        {
            var function = (ScenarioFunction)term.Function;
            var last = new Round(function.DualLength, term.Dimension, tolerance)
            {
                IsUnchecked = isUnchecked,
                TakesPerspectives = solver is IKnowsEveryMeasure,
            };
            return (term, last, function.LossMeasure.StandIns(last).GetEnumerator());
        })];
    }

    /// <summary>Why the backend does not take the program in its exact form.</summary>
    public static string? Refusal(ISolver solver, ConvexProgram program) => solver.Refusal(
        program.Terms.Any(IsUntagged) ? new MeasureRounds(solver, program, 0, isUnchecked: true).Next()!.Program : program);

    public static Solution Solve(ISolver solver, ConvexProgram program, SolveSettings settings, CancellationToken cancellation) =>
        program.Terms.Any(IsUntagged)
            ? new MeasureRounds(solver, program, settings.Tolerance, isUnchecked: program.Integers.Count > 0).Solve(settings, cancellation)
            : solver.Solve(program, settings, cancellation);

    private static bool IsUntagged(Term term) => term.Function is ScenarioFunction { LossMeasure.Tag: null };

    private Solution Solve(SolveSettings settings, CancellationToken cancellation)
    {
        var clock = new IterationGuard(settings, 0, cancellation);
        (Solution best, double least) = (new Solution(StopReason.Failed), double.PositiveInfinity);
        (int iterations, List<double> trace) = (0, []);
        while (!(least <= Headroom * settings.Tolerance) && Next() is { } form)
        {
            if (solver.Refusal(form.Program) is not null)
            {
                continue;
            }

            Solution solution = !clock.HasTime() ? new Solution(StopReason.TimeLimit)
                : solver.Solve(form.Program, form.Apply(settings) with { TimeLimit = clock.TimeLeft, OnProgress = null }, cancellation);
            iterations += solution.Iterations;
            trace.AddRange(solution.Trace);
            if (solution.HasPoint && solution.Point.Length != form.Program.VariableCount)
            {
                return solution with { Point = [.. solution.Point, .. new double[program.VariableCount]] };
            }

            solution = form.Undo(solution);
            double residual = Residual(solution, settings.Tolerance);
            bool isOver = solution.Reason == StopReason.TimeLimit || (solution.HitLimit && settings.MaxIterations is not null);
            if (isOver)
            {
                best = least <= settings.Tolerance ? best : solution;
                break;
            }

            if (residual < least || (double.IsInfinity(least) && (!best.HasPoint || program.Integers.Count > 0)))
            {
                (best, least) = (solution, residual);
            }

            Learn(solution);
        }

        return best with { Iterations = iterations, Trace = trace };
    }

    private double Residual(Solution solution, double tolerance) => !solution.HasPoint || program.Integers.Count > 0
        ? double.PositiveInfinity
        : double.MinNumber(KktCheck.Run(program, solution, tolerance).Certificate.Worst, double.PositiveInfinity);

    private void Learn(Solution solution)
    {
        foreach ((Term term, Round last, _) in measures)
        {
            double[]? weights = solution is { HasPoint: true, Reason: StopReason.Converged or StopReason.Stalled }
                ? [.. term.Argument(solution.Point)]
                : null;
            double least = NotHeld * Vectors.SumOfMagnitudes(weights);
            last.Losses = weights is null ? null : ((ScenarioFunction)term.Function).Losses(weights);
            last.Held = weights?.Count(weight => Math.Abs(weight) > least) ?? last.Held;
        }
    }

    /// <summary>The program with each measure's next stand-in; null if none has another.</summary>
    private Reduction? Next()
    {
        bool hasChanged = false;
        foreach ((Term term, _, IEnumerator<StandIn> standIns) in measures)
        {
            if (standIns.MoveNext())
            {
                (current[term], hasChanged) = (standIns.Current, true);
            }
        }

        if (!hasChanged)
        {
            return null;
        }

        ConvexSum Replaced(ConvexSum sum) => new(sum.Linear, sum.Mapped(Replace), sum.Constant);
        Reduction replaced = Reduction.None(program.With(
            Replaced(program.Objective), [.. program.Rows.Select(row => new Row(row.Name, Replaced(row.Body), row.Lower, row.Upper))]));
        return solver is IKnowsEveryMeasure ? replaced : replaced.Then(ScenarioExpansion.OfUntagged);
    }

    // The new term keeps its origin, so that its dual vector is taken for the measure's.
    private Term Replace(Term term)
    {
        if (!current.TryGetValue(term, out StandIn? standIn))
        {
            return term;
        }

        var scenarios = (ScenarioFunction)term.Function;
        ConvexFunction function = standIn is StandIn.Derivatives derivatives
            ? new SmoothLosses(scenarios, derivatives.Measure)
            : new ScenarioFunction(scenarios.Returns, ((StandIn.Rows)standIn).Measure);
        return term.Moved(function, term.Start, term.Center.IsEmpty ? null : [.. term.Center], term.ScaleVariable);
    }
}
