using System.Numerics.Tensors;
using RiskModelDsl.Numerics;

namespace RiskModelDsl.Solvers.Budgeting;

/// <summary>The stopping test of the budget backends: how far a ray is from meeting the equation, whatever its length.</summary>
internal sealed class BudgetResidual(BudgetEquation equation)
{
    // A weight below this share of the total is judged by whether its marginal risk would keep it there.
    private const double Negligible = 1e-30;
    private readonly double[] pull = new double[equation.Count];

    /// <summary>The residual to aim for. Small programs get three more digits, since they cost next to nothing.</summary>
    public static double Target(double tolerance, int count) => Math.Max(tolerance * (count <= 64 ? 1e-3 : 0.25), 1e-15);

    /// <summary>
    /// The largest |g − pull|, relative to the pull or, if that is small, to a typical marginal risk. For q > 1 it is divided by q,
    /// which makes it the relative change of weight that would mend it.
    /// </summary>
    public double Of(RiskPoint point)
    {
        ReadOnlySpan<double> y = point.Y, g = point.Gradient;
        double size = Vectors.SumOfMagnitudes(y), total = point.Risk * point.Risk;
        WritePull(y, Negligible * size, total);

        (double typical, double meanContribution, double steepness) = (total / size, total / y.Length, Math.Max(1, equation.Q));
        double largest = 0;
        for (int i = 0; i < y.Length; i++)
        {
            double excess = g[i] - pull[i];
            if (excess < 0 || y[i] > Negligible * size || equation.IsFree(i))
            {
                double floor = Math.Min(typical, steepness * meanContribution / Math.Abs(y[i]));
                largest = Math.Max(largest, Math.Abs(excess) / Math.Max(steepness * pull[i], floor));
            }
        }

        return double.IsNaN(largest + Vectors.Sum(pull)) ? double.PositiveInfinity : largest;
    }

    // λ(b/y)^q, with the λ at which Σ yᵢ pullᵢ is the total.
    private void WritePull(ReadOnlySpan<double> y, double least, double total)
    {
        TensorPrimitives.Max(y, least, pull);
        if (equation.Q == 1)
        {
            TensorPrimitives.Divide<double>(equation.Budgets.Values, pull, pull);
        }
        else
        {
            TensorPrimitives.Log<double>(pull, pull);
            TensorPrimitives.Subtract<double>(equation.Budgets.Logarithms, pull, pull);
            TensorPrimitives.Subtract(pull, TensorPrimitives.Max<double>(pull), pull);
            Vectors.Scale(pull, equation.Q);
            TensorPrimitives.Exp<double>(pull, pull);
        }

        Vectors.Scale(pull, total / Vectors.Dot(pull, y));
    }
}
