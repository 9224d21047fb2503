using RiskModelDsl.Numerics;

namespace RiskModelDsl.Solvers.BranchAndBound;

/// <summary>
/// A large diagonal D with Σ − D definite. The perspective raises the bound by about √(λdᵢ)·|xᵢ| for each name, so D maximises
/// Σ wᵢ√dᵢ. That is a semidefinite program (Frangioni and Gentile), and a barrier method solves it roughly.
/// </summary>
internal sealed class DiagonalPart
{
    private const int Steps = 12;
    private const double BarrierDecay = 0.6;

    // Keeps Σ − D clear of singular, so that the proof's own factorisation succeeds.
    private const double Margin = 0.999;

    private readonly int[] risky;
    private readonly Matrix correlations;
    private readonly Matrix factor;
    private readonly Matrix inverse;

    private DiagonalPart(SymmetricOperator matrix)
    {
        risky = [.. Enumerable.Range(0, matrix.Dimension).Where(i => matrix.Diagonal[i] > 0)];
        (correlations, factor, inverse) = (new(Size, Size), new(Size, Size), new(Size, Size));
        double[] column = new double[matrix.Dimension];
        for (int i = 0; i < Size; i++)
        {
            matrix.CopyColumn(risky[i], column);
            for (int j = 0; j <= i; j++)
            {
                correlations[i, j] = column[risky[j]] / (matrix.RootDiagonal[risky[i]] * matrix.RootDiagonal[risky[j]]);
            }
        }
    }

    private int Size => risky.Length;

    /// <summary>In the units of <see cref="NodeSolver.Work"/>.</summary>
    public static double WorkFor(int dimension) => Steps * Math.Pow(dimension, 3) / 3;

    /// <summary>Zeros if Σ is singular.</summary>
    /// <param name="matrix">Σ.</param>
    /// <param name="importance">For each variable, a positive number like its usual size.</param>
    /// <param name="hasTime">False ends the work early.</param>
    public static double[] Of(SymmetricOperator matrix, double[] importance, Func<bool> hasTime)
    {
        var part = new DiagonalPart(matrix);
        double[] shares = part.Maximise([.. part.risky.Select(i => importance[i] * matrix.RootDiagonal[i])], hasTime);
        double[] diagonal = new double[matrix.Dimension];
        for (int i = 0; i < shares.Length; i++)
        {
            diagonal[part.risky[i]] = Margin * shares[i] * matrix.Diagonal[part.risky[i]];
        }

        return diagonal;
    }

    private double[] Maximise(double[] weights, Func<bool> hasTime)
    {
        double[] d = new double[Size];
        if (Size == 0 || !TryFactor(d))
        {
            return d;
        }

        // 1/(Σ⁻¹)ᵢᵢ is the variance that the others leave unexplained, which no dᵢ can exceed.
        Invert();
        d = Advance(d, [.. d.Select((_, i) => 0.25 / inverse[i, i])]);
        double barrier = d.Select((entry, i) => weights[i] * Math.Sqrt(entry)).Average();
        for (int step = 0; step < Steps && Vectors.Min(d) > 0 && hasTime(); step++, barrier *= BarrierDecay)
        {
            Invert();
            double[] ascent = new double[Size];
            for (int i = 0; i < Size; i++)
            {
                ascent[i] = (weights[i] / (2 * Math.Sqrt(d[i]))) - (barrier * inverse[i, i]);
                Vectors.Multiply(inverse.Row(i), inverse.Row(i), factor.Row(i));
                Vectors.Scale(factor.Row(i), barrier);

                // Where dᵢ must fall, the barrier's pull stands in for the objective's, which keeps the step from crossing 0.
                factor[i, i] += Math.Max(weights[i] / (2 * Math.Sqrt(d[i])), 2 * barrier * inverse[i, i]) / (2 * d[i]);
            }

            if (!Cholesky.TryFactor(factor, Size))
            {
                break;
            }

            Cholesky.Solve(factor, ascent);
            d = Advance(d, [.. ascent.Select((change, i) => Math.Max(change, -0.8 * d[i]))]);
        }

        return d;
    }

    // Leaves the factor at the new point, which is well short of the boundary.
    private double[] Advance(double[] d, double[] step)
    {
        const double Overshoot = 1.25;
        double[] Along(double length) => [.. d.Select((entry, i) => entry + (length * step[i]))];
        for (double length = 1; length > 1e-4; length /= 2)
        {
            if (TryFactor(Along(Overshoot * length)) && TryFactor(Along(length)))
            {
                return Along(length);
            }
        }

        TryFactor(d);
        return d;
    }

    private bool TryFactor(double[] d)
    {
        correlations.Entries.CopyTo(factor.Entries);
        for (int i = 0; i < Size; i++)
        {
            factor[i, i] -= d[i];
        }

        return Cholesky.TryFactor(factor, Size);
    }

    private void Invert()
    {
        inverse.Clear();
        for (int i = 0; i < Size; i++)
        {
            inverse[i, i] = 1;
            Cholesky.Solve(factor, inverse.Row(i));
        }
    }
}
