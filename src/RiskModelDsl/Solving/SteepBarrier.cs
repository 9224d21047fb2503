using RiskModelDsl.Compilation;
using RiskModelDsl.Numerics;
using RiskModelDsl.Programs;

namespace RiskModelDsl.Solving;

/// <summary>
/// Solves risk + barrier where constraints hold some variables so far below their budgets that their slopes (b/x)^q drown all others.
/// A backend then gets only the steepest right. So those are fixed, with the multipliers that hold them, and the rest is solved again.
/// </summary>
internal static class SteepBarrier
{
    private const int MostRounds = 40;

    // Slopes are in units of the risk's. A round settles those within this factor of the steepest.
    private const double Span = 1e4;

    /// <param name="compiled">The program, whose objective is the risk.</param>
    /// <param name="barrier">The term to add.</param>
    /// <param name="inspect">The certificate of the whole, which alone judges the outcome.</param>
    /// <param name="run">The way to the backend.</param>
    /// <param name="start">A point to start from.</param>
    public static Attempt Solve(Compiled compiled, Term barrier, Func<Solution, Inspection> inspect, SolveRun run, double[]? start)
    {
        ConvexProgram program = compiled.Program;
        double[] held = new double[program.Rows.Count];
        Inspection Inspect(Solution solution) => inspect(solution.Multipliers.Length != held.Length ? solution
            : solution with { Multipliers = [.. held.Zip(solution.Multipliers, (old, fresh) => old != 0 ? old : fresh)] });

        for (int round = 0; ; round++)
        {
            Attempt attempt = run.Solve(BarrierForm.Apply(program, compiled.IsSquared, barrier), Inspect, start);
            if (attempt is not { Status: Status.Failed, Inspection.Solution: { } found } || round == MostRounds)
            {
                return attempt;
            }

            double[] slopes = new double[barrier.Dimension];
            barrier.Function.Gradient(barrier.Argument(found.Point), slopes);
            double steepest = barrier.Weight * Vectors.MaxMagnitude(slopes);
            if (steepest is not (> Span and < double.PositiveInfinity))
            {
                return attempt;
            }

            double floor = Math.Max(steepest / Span, Span);
            Hold(program, found.Multipliers, held, 0.01 * floor * Scaling.SlopeSize(program.Objective));
            (program, barrier) = Fix(program, barrier, found.Point, i => barrier.Weight * Math.Abs(slopes[i]) >= floor);
            start = found.Point;
        }
    }

    private static void Hold(ConvexProgram program, double[] multipliers, double[] held, double leastForce)
    {
        for (int r = 0; r < multipliers.Length; r++)
        {
            held[r] = Math.Abs(multipliers[r]) * Scaling.SlopeSize(program.Rows[r].Body) > leastForce ? multipliers[r] : held[r];
        }
    }

    private static (ConvexProgram Program, Term Barrier) Fix(ConvexProgram program, Term barrier, double[] point, Func<int, bool> isSettled)
    {
        var function = (PowerBarrier)barrier.Function;
        (double[] lower, double[] upper, double[] budgets) = ([.. program.Lower], [.. program.Upper], [.. function.Budgets.Values]);
        foreach (int i in Enumerable.Range(0, budgets.Length).Where(isSettled))
        {
            lower[barrier.Start + i] = upper[barrier.Start + i] = point[barrier.Start + i];
            budgets[i] = 0;
        }

        var rest = new Term(new PowerBarrier(Budgets.Of(budgets), function.Q), barrier.Weight, barrier.Start);
        return (program.WithBounds(lower, upper), rest);
    }
}
