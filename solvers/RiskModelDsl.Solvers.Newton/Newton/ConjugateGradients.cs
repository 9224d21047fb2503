using RiskModelDsl.Numerics;
using RiskModelDsl.Programs;
using RiskModelDsl.Solvers.Budgeting;

namespace RiskModelDsl.Solvers.Newton;

/// <summary>Preconditioned conjugate gradients on (H + D)d = r.</summary>
internal sealed class ConjugateGradients(BudgetEquation equation, RiskPoint point, double[] curvature, bool isRough, IterationGuard guard)
{
    // Keeps a quotient finite for an asset with neither variance nor curvature.
    private const double LeastDivisor = 1e-300;

    private readonly LowRankPreconditioner preconditioner = new(equation.Covariance);
    private readonly double[] residual = Workspace(equation), direction = Workspace(equation);
    private readonly double[] image = Workspace(equation), scaled = Workspace(equation);

    public void Prepare()
    {
        if (preconditioner.Rank == 0)
        {
            preconditioner.Learn(point.Y, point.Product);
        }

        preconditioner.Prepare(point.Stiffness, curvature);
    }

    /// <summary>
    /// False if the residual has not shrunk by the forcing factor within so many products. The step is then the best so far.
    /// </summary>
    public bool TrySolve(ReadOnlySpan<double> right, Span<double> step, double forcing, int mostProducts)
    {
        right.CopyTo(residual);
        step.Clear();
        Array.Clear(direction);
        double size = ResidualSize(), wanted = forcing * forcing * size, previous = 1;
        for (int k = 0; size > wanted && k < mostProducts && guard.HasTime(); k++)
        {
            preconditioner.Solve(residual, scaled);
            double alignment = Vectors.Dot(residual, scaled);
            Vectors.Combine(scaled, alignment / previous, direction, direction);
            ApplySystem();
            double length = alignment / Vectors.Dot(direction, image);
            if (!(length > 0 && double.IsFinite(length)))
            {
                return false;
            }

            Vectors.AddScaled(step, length, direction);
            Vectors.AddScaled(residual, -length, image);
            (size, previous) = (ResidualSize(), alignment);
        }

        return size <= wanted || guard.Limit is not null;
    }

    private static double[] Workspace(BudgetEquation equation) => GC.AllocateUninitializedArray<double>(equation.Count);

    // image = (H + D)·direction
    private void ApplySystem()
    {
        if (isRough)
        {
            equation.Covariance.ApplyRoughly(direction, scaled);
        }
        else
        {
            equation.Covariance.Apply(direction, scaled);
        }

        preconditioner.Learn(direction, scaled);
        point.ApplyHessian(direction, scaled, image);
        Vectors.Multiply(curvature, direction, scaled);
        Vectors.AddScaled(image, 1, scaled);
    }

    // Σ rᵢ²/(Σᵢᵢ + Dᵢ), which does not depend on any asset's units.
    private double ResidualSize()
    {
        Vectors.Combine(curvature, point.Stiffness, equation.Covariance.Diagonal, scaled);
        Vectors.AtLeast(scaled, LeastDivisor, scaled);
        Vectors.Divide(1, residual, scaled, scaled);
        return Vectors.Dot(residual, scaled);
    }
}
