using RiskModelDsl.Programs;

namespace RiskModelDsl.Solvers.InteriorPoint;

/// <summary>The point with the least <see cref="OptimalityError"/> so far, with its multipliers and the duals of its norms.</summary>
internal sealed class BestPoint(StandardForm form)
{
    private readonly double[] point = new double[form.Nodes];
    private readonly double[][] duals = [.. form.Norms.Select(norm => new double[norm.ConeLength - 1])];

    public double Error { get; private set; } = double.PositiveInfinity;

    /// <summary>For when the program's rows have changed.</summary>
    public void Forget() => Error = double.PositiveInfinity;

    public void Offer(double error, double[] candidate, PolishedNorm[] norms)
    {
        if (error < Error || (double.IsPositiveInfinity(Error) && Array.TrueForAll(candidate, double.IsFinite)))
        {
            Error = double.MinNumber(error, Error);
            candidate.CopyTo(point, 0);
            for (int k = 0; k < norms.Length; k++)
            {
                norms[k].WriteDual(duals[k]);
            }
        }
    }

    public Solution ToSolution(IterationGuard guard, StopReason reason)
    {
        Solution solution = guard.Finish(reason, point[..(form.Variables - duals.Length)], point[form.Variables..]);
        for (int k = 0; k < duals.Length; k++)
        {
            solution = solution.WithDual(form.Norms[k].Term, duals[k]);
        }

        return solution;
    }
}
