using RiskModelDsl.Programs;

namespace RiskModelDsl.Solving;

/// <summary>Where the optimum has no risk, the slopes vanish with the weights, and what is left of those never looks small.</summary>
internal static class FixedZeros
{
    // What a first-order backend leaves of a 0, in a program of unit size.
    private const double ZeroTolerance = 1e-7;

    public static void Try(Restatement restatement)
    {
        (ConvexProgram program, double[] x) = (restatement.Program, restatement.Failed.Point);
        (double[] lower, double[] upper) = ([.. program.Lower], [.. program.Upper]);
        int[] zeros = [.. Enumerable.Range(0, x.Length).Where(i => Math.Abs(x[i]) < ZeroTolerance && lower[i] <= 0 && upper[i] >= 0)];
        if (Array.Exists(zeros, i => x[i] != 0))
        {
            Array.ForEach(zeros, i => lower[i] = upper[i] = 0);
            restatement.Try(Reduction.None(program.WithBounds(lower, upper)));
        }
    }
}
