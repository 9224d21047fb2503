using System.Diagnostics;
using RiskModelDsl.Programs;

namespace CSharpExample;

/// <summary>
/// A backend for risk budgets: each variable in turn goes to the point where the objective's slope is 0. It need not prove its answer,
/// since the library certifies whatever it returns.
/// </summary>
internal sealed class BisectionSolver : ISolver
{
    public string Name => "bisection";

    public string? Refusal(ConvexProgram program) =>
        program.Rows.Count > 0 || program.Integers.Count > 0 ? "it takes no constraints"
        : program.Objective.Terms is not [{ Function: Quadratic or Norm }, { Function: PowerBarrier }] ? "it takes only risk budgets"
        : program.Lower.ContainsAnyExcept(0) || program.Upper.ContainsAnyExcept(double.PositiveInfinity) ? "it takes no bounds but x >= 0"
        : null;

    public Solution Solve(ConvexProgram program, SolveSettings settings, CancellationToken cancellation)
    {
        var clock = Stopwatch.StartNew();
        double[] x = [.. Enumerable.Range(0, program.VariableCount).Select(i => settings.Start?[i] is > 0 and double start ? start : 1)];
        int limit = settings.MaxIterations ?? 1000;
        for (int sweeps = 0; sweeps < limit; sweeps++)
        {
            cancellation.ThrowIfCancellationRequested();
            if (clock.Elapsed >= settings.TimeLimit)
            {
                return new Solution(StopReason.TimeLimit) { Iterations = sweeps };
            }

            double moved = Enumerable.Range(0, x.Length).Sum(i => Minimise(program.Objective, x, i));
            if (moved <= 1e-3 * settings.Tolerance * x.Sum())
            {
                return new Solution(StopReason.Converged) { Point = x, Iterations = sweeps + 1 };
            }
        }

        return new Solution(StopReason.IterationLimit) { Iterations = limit };
    }

    /// <summary>Moves one variable to its best value, and returns how far it went.</summary>
    private static double Minimise(ConvexSum objective, double[] x, int i)
    {
        (double before, double low, double high) = (x[i], 0, x.Max());
        bool RisesAt(double value)
        {
            x[i] = value;
            return objective.Gradient(x)[i] > 0;
        }

        while (!RisesAt(high) && high < 1e100)
        {
            high *= 2;
        }

        for (int step = 0; step < 52; step++)
        {
            double middle = (low + high) / 2;
            (low, high) = RisesAt(middle) ? (low, middle) : (middle, high);
        }

        x[i] = low;
        return Math.Abs(low - before);
    }
}
