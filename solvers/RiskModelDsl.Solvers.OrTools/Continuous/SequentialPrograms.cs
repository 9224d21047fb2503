using RiskModelDsl.Numerics;
using RiskModelDsl.Programs;

namespace RiskModelDsl.Solvers.OrTools;

/// <summary>
/// Sequential quadratic programming. The linear rows hold from the first point on; curved rows are linearised, with a penalty for
/// breaking them. For a linear or quadratic program the first step is the answer, and any others refine it.
/// </summary>
internal sealed class SequentialPrograms
{
    private const double AimBelowTolerance = 1e-3;
    private const double LongestStep = 10;
    private const double Diverged = 1e9;
    private const double FarOut = 1e3;
    private const int MostRunawaySteps = 3;

    // A point that stays shorter than this for so many steps is converging to the origin.
    private const double ZeroTolerance = 1e-7;
    private const int MostStepsNearZero = 30;

    private const int MostCostlySteps = 6;
    private const double FirstEffort = 2e8;
    private const double MostEffort = 4e9;

    // The unit of force keeps this share of the data's slope where the gradient vanishes.
    private const double LeastForceShare = 1e-3;

    // Two roundings of the numbers in a row.
    private const double RowRoundOff = 4e-16;

    // A row is inactive if its relative slack is this many times its relative multiplier.
    private const double SlackOverPrice = 1e3;

    // Relative changes of the objective that count as progress: the first always, the second while they grow.
    private const double ClearChange = 1e-7;
    private const double LeastChange = 1e-11;

    private readonly SmoothProgram smooth;
    private readonly SolveContext context;
    private readonly CurvedRowWeights weights;
    private Iterate current;
    private (double Residual, Iterate Iterate, double[][] Duals) best;
    private double effort = FirstEffort;
    private double lastFall;
    private int idleSteps;
    private int runawaySteps;
    private int costlySteps;
    private int stepsNearZero;

    private SequentialPrograms(ConvexProgram program, SolveContext context, double[] point, double[]? multipliers)
    {
        (smooth, this.context) = (new SmoothProgram(program), context);
        current = Settle(point, multipliers, wasFullStep: false);
        weights = new CurvedRowWeights(smooth, current);
        best = (current.Residual, current, Duals());
    }

    public static Solution Solve(ConvexProgram program, SolveContext context)
    {
        if (Enumerable.Range(0, program.VariableCount).Any(i => program.Lower[i] > program.Upper[i])
            || program.Rows.Any(row => row.Lower > row.Upper))
        {
            return new Solution(StopReason.Infeasible);
        }

        // GLOP calls an unbounded program infeasible, so a failure is left to the steps below, which tell the two apart.
        if (!program.Terms.Any() && context.Guard.TryBeginIteration()
            && LinearPrograms.Optimum(program, context) is { HasSolution: true } vertex)
        {
            return new SequentialPrograms(program, context, LinearPrograms.Clamped(program, vertex.Point), vertex.Multipliers).Run();
        }

        if (LinearPrograms.FirstPoint(program, context, out StopReason reason) is { } start)
        {
            return new SequentialPrograms(program, context, start, null).Run();
        }

        string message = reason == StopReason.Failed ? "GLOP could not tell whether the linear constraints can be met" : "";
        return context.Guard.Finish(reason, [], []) with { Message = message };
    }

    private Solution Run()
    {
        double firstSize = Math.Max(current.Size, 1);
        while (best.Residual > AimBelowTolerance * context.Settings.Tolerance)
        {
            if (current.Size > Diverged * firstSize || runawaySteps >= MostRunawaySteps || weights.IsHopeless)
            {
                return Finish(weights.IsHopeless ? StopReason.Infeasible : StopReason.Unbounded);
            }

            if (IsStuck() || !context.Guard.TryBeginIteration() || NextStep() is not { } step)
            {
                return Finish(StopReason.Stalled);
            }

            if ((stepsNearZero = current.Size < ZeroTolerance ? stepsNearZero + 1 : 0) > MostStepsNearZero)
            {
                return FinishAtOrigin();
            }

            weights.Follow(current, step);
            (double size, double residual) = (current.Size, best.Residual);
            Take(step);

            // On the way to an optimum that does not exist the programs grow ever harder, long before the iterate has diverged.
            bool isRunaway = current.Size > Math.Max(size, FarOut * firstSize) && current.Residual > 0.01 && current.MeetsCurvedRows;
            runawaySteps += isRunaway && !step.IsAccurate ? 1 : 0;
            costlySteps = best.Residual < 0.7 * residual ? 0 : costlySteps + (effort == MostEffort && !step.IsAccurate ? 1 : 0);
            context.Guard.Record(current.Residual);
        }

        return Finish(StopReason.Converged);
    }

    private bool IsStuck() =>
        double.IsInfinity(current.Residual) || costlySteps >= MostCostlySteps
        || idleSteps >= (best.Residual < 0.1 * context.Settings.Tolerance ? 2 : 8);

    private Step? NextStep()
    {
        StepProgram program = Linearise();
        foreach ((TermModel model, double multiplier) in smooth.Weighted(weights.Curvature))
        {
            model.Shape(program, current, multiplier);
        }

        double force = smooth.CurvedRows.Aggregate(
            Math.Max(current.Slope, LeastForceShare * smooth.NaturalSlope),
            (most, r) => Math.Max(most, current.Multipliers[r] * current.RowSize(r) / current.Size));
        double length = Math.Max(Dense.Dot(current.Point, current.Point) / current.Size, current.Size / current.Point.Length);
        Step? step = new MagnifiedStep(program, length, force).Solve(context, effort);
        effort = step is { IsAccurate: false } ? Math.Min(2 * effort, MostEffort) : effort;
        return context.Guard.HasTime() && step is not null ? step with { Multipliers = ValidPrices(step) } : null;
    }

    private StepProgram Linearise()
    {
        (ConvexProgram program, double reach) = (smooth.Program, LongestStep * Math.Max(current.Size, 1));
        var step = new StepProgram();
        for (int i = 0; i < program.VariableCount; i++)
        {
            (double down, double up) = (program.Lower[i] - current.Point[i], program.Upper[i] - current.Point[i]);
            step.Variables.Add((current.Gradient[i], Math.Max(down, -reach), Math.Min(up, reach)));
        }

        for (int r = 0; r < program.Rows.Count; r++)
        {
            // Magnified, the rounding of rows that depend on each other would make them contradict each other.
            (Row row, (double value, SparseVector gradient)) = (program.Rows[r], current.Rows[r]);
            double rounding = RowRoundOff * current.RowSize(r);
            double Room(double bound) => Math.Abs(bound - value) <= rounding ? 0 : bound - value;
            step.Rows.Add(new StepRow(gradient, Room(row.Lower), Room(row.Upper))
            {
                Price = current.Multipliers[r],
                Penalty = row.Body.IsLinear ? null : weights.Penalty[r],
            });
        }

        return step;
    }

    // A price that is only PDLP's noise, on a row that the step leaves slack, becomes exactly 0.
    private double[] ValidPrices(Step step) => [.. smooth.Program.Rows.Select((row, r) =>
    {
        (double price, double size) = (step.Multipliers[r], current.RowSize(r));
        double value = current.Rows[r].Value + current.Rows[r].Gradient.Dot(step.Direction);
        double slack = row.IsEquality ? 0 : price > 0 ? row.Upper - value : value - row.Lower;
        return slack / size > SlackOverPrice * Math.Abs(price) * size / (current.Slope * current.Size) ? 0 : price;
    })];

    // A full step that halves the best residual needs no line search, whose merit is blind near the optimum.
    private void Take(Step step)
    {
        var search = new LineSearch(smooth, current, step, weights.Merit);
        double length = new Iterate(smooth, search.PointAt(1), step.Multipliers).Residual < 0.5 * best.Residual ? 1 : search.Length();
        Iterate previous = current;
        current = Settle(search.PointAt(length), step.Multipliers, wasFullStep: length == 1);

        // While a merit weight comes down to a small price the steps are tiny, but each gains more than the last.
        double fall = (previous.Objective - current.Objective) / (current.Slope * current.Size);
        bool hasMoved = Math.Abs(fall) > ClearChange || fall > Math.Max(1.2 * lastFall, LeastChange);
        lastFall = Math.Abs(fall);
        idleSteps = current.Residual < 0.7 * best.Residual || hasMoved ? 0 : idleSteps + 1;
        best = current.Residual < best.Residual ? (current.Residual, current, Duals()) : best;
    }

    private Iterate Settle(double[] point, double[]? multipliers, bool wasFullStep)
    {
        foreach (NormModel norm in smooth.Norms)
        {
            norm.Recenter(point, wasFullStep);
        }

        return new Iterate(smooth, point, multipliers);
    }

    private double[][] Duals() => [.. smooth.Norms.Select(norm => norm.Dual(current.Point))];

    // Relative to a point that shrinks to nothing no residual falls, but the norms' gradients there may hold at the origin.
    private Solution FinishAtOrigin()
    {
        best = (current.Residual, current, [.. smooth.Norms.Select(norm => norm.UnitImage(current.Point))]);
        return Finish(StopReason.Stalled) with { Point = new double[current.Point.Length] };
    }

    private Solution Finish(StopReason reason) => smooth.Norms.Zip(best.Duals).Aggregate(
        context.Guard.Finish(reason, best.Iterate.Point, best.Iterate.Multipliers),
        (solution, pair) => solution.WithDual(pair.First.Term, pair.Second));
}
