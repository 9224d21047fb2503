using RiskModelDsl.Numerics;
using RiskModelDsl.Programs;

namespace RiskModelDsl.Solvers.Constrained;

/// <summary>
/// Finds nearly the right face of a large dense program by steps of majorization, which cost n² where a factorisation costs n³.
/// It goes on until it has spent what Newton's method would need from there, so it never costs more than it can save.
/// </summary>
internal static class ActiveSetGuess
{
    private const int FromSize = 300;
    private const int Rank = 14;
    private const int LeastSteps = 2;

    // A step only has to find the face, so its subproblem is solved to this share of the residual.
    private const double Forcing = 1e-2;

    // Keeps the estimate of the steps that are left finite where the residual has not fallen.
    private const double LeastGain = 1e-9;

    public static bool Suits(SmoothPart smooth) =>
        smooth.Others.Length == 0 && Array.Exists(smooth.Covariances, term => term.Operator is DenseOperator { Dimension: >= FromSize });

    /// <summary>Leaves the iterate measured, and returns why its last subproblem ended.</summary>
    public static StopReason Improve(Workspace work, ModelSolver solver, IterationGuard guard, double target)
    {
        var majorization = new Majorization(work, solver, Rank);
        double[] sides = [.. work.Face.Sides];
        (StopReason reason, double first) = (StopReason.Stalled, 0);
        for (int steps = 1; guard.TryBeginIteration(); steps++)
        {
            reason = majorization.Step(
                Math.Max(target, steps == 1 ? Forcing : Forcing * Math.Min(work.Residuals.Largest, 1)), isWarm: steps > 1);
            double residual = work.Residuals.Largest;
            guard.Record(residual);
            first = steps == 1 ? residual : first;

            bool hasSettled = work.Face.Sides.SequenceEqual(sides);
            work.Face.Sides.CopyTo(sides);
            double worth = (hasSettled ? 1 : 3) * StepsPerFactorization(work.Face.Count, work.Point.Length);
            double stepsLeft = (steps - 1) * Math.Log(residual / target) / Math.Max(Math.Log(first / residual), LeastGain);
            if (reason != StopReason.Converged || residual <= target || (steps >= LeastSteps && (hasSettled ? stepsLeft : steps) > worth))
            {
                break;
            }
        }

        return reason;
    }

    // A step reads the matrix twice and solves a small dual. A factorisation gathers the free block, and then runs at full speed.
    private static double StepsPerFactorization(double free, double n) => free * free * (free + 100) / (16 * n * (n + 1000));
}
