using RiskModelDsl.Numerics;
using RiskModelDsl.Programs;
using RiskModelDsl.Programs.Measures;

namespace RiskModelDsl.Certificates;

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

    // A stand-in's optimum is stationary for the program too, and only leaves a gap. A point that is less so than this teaches nothing.
    private const double NearlyStationary = 1e-4;

    // Beyond this multiple of the objective's slopes, a cap's multiplier shows that it leaves next to no room.
    private const double HugeMultiplier = 100;

    // That multiplier magnifies the residuals of the problems that the search for it solves.
    private const double Strictness = 1e-3;

    private readonly ConvexProgram program;
    private readonly bool keepsBlocks;
    private readonly (Term Term, Round Last, IEnumerator<StandIn> StandIns)[] measures;
    private readonly Dictionary<Term, StandIn> current = [];
    private bool maySearch = true;

    private MeasureRounds(ConvexProgram program, double tolerance, bool isUnchecked, bool keepsBlocks)
    {
        (this.program, this.keepsBlocks) = (program, keepsBlocks);
        measures = [.. program.Terms.Where(IsUntagged).Select(term =>
        {
            var function = (ScenarioFunction)term.Function;
            var last = new Round(function.DualLength, term.Dimension, tolerance)
            {
                IsUnchecked = isUnchecked,
                TakesPerspectives = keepsBlocks,
            };
            return (term, last, function.LossMeasure.StandIns(last).GetEnumerator());
        })];
    }

    private bool IsInteger => program.Integers.Count > 0;

    /// <summary>Why the backend does not take the program, with each measure that is curved in a form that is so too.</summary>
    public static string? Refusal(ISolver solver, ConvexProgram program) => solver.Refusal(IsLowered(solver, program)
        ? new MeasureRounds(program, 0, isUnchecked: true, keepsBlocks: true).Next()!.Then(ScenarioExpansion.OfUntagged).Program
        : program);

    /// <summary>Calls any backend on any program.</summary>
    public static Solution Solve(ISolver solver, ConvexProgram program, SolveSettings settings, CancellationToken cancellation) =>
        IsLowered(solver, program)
            ? new MeasureRounds(program, settings.Tolerance, isUnchecked: program.Integers.Count > 0, keepsBlocks: false).Solve(
                (form, limits) => solver.Refusal(form) is null ? solver.Solve(form, limits, cancellation) : null, settings, cancellation)
            : solver.Solve(program, settings, cancellation);

    /// <summary>For a method that writes the epigraph of a stand-in itself, so as to use the structure of its block.</summary>
    public static Solution SolveInBlocks(
        Func<ConvexProgram, SolveSettings, Solution> method,
        ConvexProgram program,
        SolveSettings settings,
        CancellationToken cancellation) => program.Terms.Any(IsUntagged)
            ? new MeasureRounds(program, settings.Tolerance, isUnchecked: false, keepsBlocks: true).Solve(method, settings, cancellation)
            : method(program, settings);

    private static bool IsLowered(ISolver solver, ConvexProgram program) =>
        solver is not IKnowsEveryMeasure && program.Terms.Any(IsUntagged);

    private static bool IsUntagged(Term term) => term.Function is ScenarioFunction { LossMeasure.Tag: null };

    // The method gives null for a form that it refuses.
    private Solution Solve(Func<ConvexProgram, SolveSettings, Solution?> method, SolveSettings settings, CancellationToken cancellation)
    {
        var clock = new IterationGuard(settings, 0, cancellation);
        (Solution best, double least) = (new Solution(StopReason.Failed), double.PositiveInfinity);
        (int iterations, List<double> trace) = (0, []);
        while (!(least <= Headroom * settings.Tolerance) && Next() is { } form)
        {
            Solution? solution =
                clock.HasTime() ? Answer(method, form, settings with { TimeLimit = clock.TimeLeft }) : new Solution(StopReason.TimeLimit);
            if (solution is null)
            {
                Learn(new Solution(StopReason.Failed), isOptimum: false);
                continue;
            }

            iterations += solution.Iterations;
            trace.AddRange(solution.Trace);
            if (solution.Reason == StopReason.TimeLimit || (solution.HitLimit && settings.MaxIterations is not null))
            {
                best = least <= settings.Tolerance ? best : solution.HasPoint ? solution : best with { Reason = solution.Reason };
                break;
            }

            Certificate? check = solution.HasPoint && !IsInteger ? KktCheck.Run(program, solution, settings.Tolerance).Certificate : null;
            double residual = double.MinNumber(check?.Worst ?? double.NaN, double.PositiveInfinity);
            if (residual < least || (double.IsInfinity(least) && (!best.HasPoint || IsInteger)))
            {
                (best, least) = (solution, residual);
            }

            if (check is not null && RunsOff(solution.Point, check))
            {
                break;
            }

            if (maySearch && check is not null && StalledCap(solution, check) is int cap)
            {
                maySearch = false;
                Solution Priced(ConvexProgram priced)
                {
                    SolveSettings strict = settings with { Tolerance = Strictness * settings.Tolerance, TimeLimit = clock.TimeLeft };
                    var rounds = new MeasureRounds(priced, strict.Tolerance, isUnchecked: false, keepsBlocks) { maySearch = false };
                    Solution found = rounds.Solve(method, strict, cancellation);
                    iterations += found.Iterations;
                    return found;
                }

                if (new MultiplierSearch(program, cap, Priced).Candidates(solution.Multipliers[cap]).FirstOrDefault(candidate =>
                    KktCheck.Run(program, candidate, Headroom * settings.Tolerance).Certificate.Verified) is { } certified)
                {
                    best = certified;
                    break;
                }
            }

            Learn(solution, IsInteger || check?.Stationarity <= NearlyStationary);
        }

        return best with { Iterations = iterations, Trace = trace };
    }

    private static Solution? Answer(Func<ConvexProgram, SolveSettings, Solution?> method, Reduction form, SolveSettings settings)
    {
        Solution? solution = method(form.Program, form.Apply(settings));
        return solution is null ? null
            : !solution.HasPoint || solution.Point.Length == form.Program.VariableCount ? form.Undo(solution)
            : new Solution(StopReason.Failed) { Message = "its point has the wrong length" };
    }

    private int? StalledCap(Solution solution, Certificate check)
    {
        bool IsDear(Row row, int r) => row.Body.Terms.Any(IsUntagged)
            && solution.Multipliers.ElementAtOrDefault(r) * row.Body.SlopeSize() > HugeMultiplier * program.Objective.SlopeSize();
        return solution.Reason != StopReason.Converged && !check.Verified && check.Feasibility <= NearlyStationary
            ? program.Rows.Select((row, r) => IsDear(row, r) ? r : (int?)null).FirstOrDefault(r => r is not null)
            : null;
    }

    // Far out, the program itself is met and still falls. No stand-in will find a minimum that is not there.
    private bool RunsOff(double[] point, Certificate check) =>
        Vectors.SumOfMagnitudes(point) > Probe.Reach(program) && check.Feasibility <= NearlyStationary
        && Vectors.Dot(program.Objective.Gradient(point), point) < 0;

    private void Learn(Solution solution, bool isOptimum)
    {
        foreach ((Term term, Round last, _) in measures)
        {
            double[]? weights = isOptimum && solution is { HasPoint: true, Reason: StopReason.Converged or StopReason.Stalled }
                ? [.. term.Argument(solution.Point)]
                : null;
            double least = NotHeld * Vectors.SumOfMagnitudes(weights);
            last.Losses = weights is null ? null : ((ScenarioFunction)term.Function).Losses(weights);
            last.Held = weights?.Count(weight => Math.Abs(weight) > least) ?? 0;
            last.IsInfeasible = solution.Reason == StopReason.Infeasible;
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
        return keepsBlocks ? replaced : replaced.Then(ScenarioExpansion.OfUntagged);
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
