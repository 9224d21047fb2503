using RiskModelDsl.Numerics;
using RiskModelDsl.Solvers.Budgeting;

namespace RiskModelDsl.Solvers.Relaxation;

/// <summary>
/// Cyclical coordinate descent (Griveau-Billion, Richard and Roncalli, 2013): each weight in turn goes to its exact minimum.
/// With Σ = UᵀU + D only the change of the exposures Uy is carried along, so a weight costs as many steps as there are factors.
/// </summary>
internal sealed class CoordinateSweep : ISweep
{
    private readonly BudgetEquation equation;
    private readonly Matrix? loadings;
    private readonly double[] row;
    private readonly double[] moved;

    public CoordinateSweep(BudgetEquation equation)
    {
        this.equation = equation;
        loadings = (equation.Covariance as FactorOperator)?.Factors.Transposed();
        moved = new double[loadings?.Columns ?? equation.Count];
        row = new double[loadings is null ? equation.Count : 0];
    }

    public void Run(RiskPoint from, ReadOnlySpan<double> slope, double logLambda, Span<double> to)
    {
        ReadOnlySpan<double> y = from.Y, diagonal = equation.Covariance.Diagonal;
        Array.Clear(moved);
        for (int i = 0; i < y.Length; i++)
        {
            double present = slope[i] + Vectors.Dot(Coupling(i), moved);
            to[i] = LoneWeight.Solve(equation, i, diagonal[i], present - (diagonal[i] * y[i]), logLambda);
            if (loadings is null)
            {
                moved[i] = to[i] - y[i];
            }
            else
            {
                Vectors.AddScaled(moved, to[i] - y[i], loadings.Row(i));
            }
        }
    }

    // What turns the moves so far into the change of this asset's slope: its loadings, or its covariances with the assets before it.
    private ReadOnlySpan<double> Coupling(int index)
    {
        if (loadings is not null)
        {
            return loadings.Row(index);
        }

        ((DenseOperator)equation.Covariance).Entries.CopyRow(index, row.AsSpan(0, index));
        return row.AsSpan(0, index);
    }
}
