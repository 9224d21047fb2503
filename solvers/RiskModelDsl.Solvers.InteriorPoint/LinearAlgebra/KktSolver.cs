using System.Numerics.Tensors;
using RiskModelDsl.Numerics;

namespace RiskModelDsl.Solvers.InteriorPoint;

/// <summary>Solves with the regularised factors, and refines against the matrix itself.</summary>
internal sealed class KktSolver(KktMatrix matrix)
{
    private const int MostRefinements = 6;
    private const double LeastBoost = 1e-15;

    // A finite matrix is positive definite long before its diagonal is raised this many times.
    private const double MostBoost = 1e3;

    private readonly KktFactors factors = new(matrix);
    private readonly double[] residual = new double[matrix.Size];
    private readonly double[] refined = new double[matrix.Size];
    private double boost = LeastBoost;

    /// <summary>The size of the part that is factored densely.</summary>
    public int DenseSize => factors.DenseSize;

    /// <summary>
    /// Raises the core's diagonal as far as rounding, or a Hessian from differences, makes necessary. False if it holds a NaN.
    /// </summary>
    public bool TryFactor()
    {
        for (boost = Math.Max(LeastBoost, boost / 10); boost < MostBoost; boost *= 30)
        {
            if (factors.TryFactor(boost))
            {
                return true;
            }
        }

        boost = LeastBoost;
        return false;
    }

    public void Solve(ReadOnlySpan<double> rightSide, Span<double> solution) => factors.Solve(rightSide, solution);

    /// <summary>
    /// Refines until the residual, in the units of the problem, is within the accuracy or stops falling. Returns the first.
    /// </summary>
    public double Refine(ReadOnlySpan<double> rightSide, Span<double> solution, Units units, double accuracy)
    {
        double first = Error(rightSide, solution, units), error = first;
        for (int round = 0; round < MostRefinements && error > accuracy; round++)
        {
            factors.Solve(residual, refined);
            Vectors.AddScaled(refined, 1, solution);
            double before = error;
            error = Error(rightSide, refined, units);
            if (error < before)
            {
                refined.CopyTo(solution);
            }

            if (!(error < 0.5 * before))
            {
                break;
            }
        }

        return first;
    }

    private double Error(ReadOnlySpan<double> rightSide, ReadOnlySpan<double> solution, Units units)
    {
        matrix.Multiply(solution, residual);
        TensorPrimitives.Subtract(rightSide, residual, residual);
        return (Vectors.MaxMagnitude(residual.AsSpan(0, matrix.Variables)) / units.Force)
            + (Vectors.MaxMagnitude(residual.AsSpan(matrix.Variables)) / units.Size);
    }
}
