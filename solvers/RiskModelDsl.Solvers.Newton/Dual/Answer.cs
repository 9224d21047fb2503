using RiskModelDsl.Numerics;
using RiskModelDsl.Programs;

namespace RiskModelDsl.Solvers.Dual;

/// <summary>The point and the prices of the last evaluation, as a solution of the program that was read.</summary>
internal static class Answer
{
    public static Solution Of(SeparableProgram program, DualFunction dual, StopReason reason, IterationGuard guard)
    {
        (double[] point, double[] multipliers) = (new double[program.Source.VariableCount], new double[program.Source.Rows.Count]);
        dual.X.CopyTo(point, 0);
        double unit = 1 / program.Objective.Stretch(point);
        for (int r = 0; r < program.Rows.Count; r++)
        {
            multipliers[program.Rows[r]] = dual.Prices[r] == 0 ? 0 : dual.Prices[r] * program.Sums[r].Stretch(point);
        }

        program.Ties?.WriteMultipliers(point, dual.Reactions, multipliers);
        if (dual.Shared is Threshold threshold)
        {
            program.Largest!.Restore(threshold.Level, threshold.Price, threshold.Shares, point, multipliers);
        }

        Vectors.Scale(multipliers, unit);
        Solution solution = guard.Finish(reason, point, multipliers);
        foreach ((Term term, Shape shape, _) in program.Sums.SelectMany(sum => sum.Parts).Where(part => part.Shape.Power == Shape.Kink))
        {
            solution = solution.WithDual(term, shape.Slopes[term.Start..(term.Start + term.Dimension)]);
        }

        return solution;
    }
}
