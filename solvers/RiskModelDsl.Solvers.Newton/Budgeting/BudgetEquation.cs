using System.Numerics.Tensors;
using RiskModelDsl.Numerics;
using RiskModelDsl.Programs;

namespace RiskModelDsl.Solvers.Budgeting;

/// <summary>
/// The equation g(y) = λ(b/y)^q, where g is the gradient of ½R² and R(y) = √(yᵀΣy) + lᵀy. Its right side is the barrier's pull.
/// It says that y minimises the convex ½R² + λB; λ sets only the length of y. A variable with no budget has g = 0, or else y = 0 and g > 0.
/// </summary>
internal sealed class BudgetEquation(SymmetricOperator covariance, double[]? drift, Budgets budgets, double q, bool[]? free)
{
    private double[]? spread;

    public SymmetricOperator Covariance => covariance;

    /// <summary>l, or null where R is the volatility.</summary>
    public double[]? Drift => drift;

    public Budgets Budgets => budgets;

    public double Q => q;

    public int Count => covariance.Dimension;

    /// <summary>σᵢ + |lᵢ|, which bounds the marginal risk.</summary>
    public ReadOnlySpan<double> Spread => drift is null ? covariance.RootDiagonal : spread ??= SpreadWithDrift(drift);

    /// <summary>Whether the variable has no budget and may take either sign.</summary>
    public bool IsFree(int index) => free is not null && free[index];

    /// <summary>Whether some asset has a budget but no positive risk, so that its weight would grow for ever.</summary>
    public bool HasRisklessBudget()
    {
        ReadOnlySpan<double> volatilities = covariance.RootDiagonal;
        if (drift is null && !volatilities.Contains(0.0))
        {
            return false;
        }

        for (int i = 0; i < Count; i++)
        {
            if (volatilities[i] + (drift?[i] ?? 0) <= 0 && budgets.IsPositive(i))
            {
                return true;
            }
        }

        return false;
    }

    /// <summary>The solution if all assets were perfectly correlated for q ≥ 1, and uncorrelated for q near 0. It sums to 1.</summary>
    public double[] Guess()
    {
        double[] guess = new double[Count];
        ReadOnlySpan<double> sizes = Spread, logBudgets = budgets.Logarithms;
        for (int i = 0; i < Count; i++)
        {
            guess[i] = budgets.IsPositive(i) ? ((q * logBudgets[i]) - (2 * Math.Log(sizes[i] + double.Epsilon))) / (1 + q) : double.NegativeInfinity;
        }

        TensorPrimitives.Subtract(guess, Vectors.LogSumExp(guess), guess);
        TensorPrimitives.Exp<double>(guess, guess);
        return guess;
    }

    /// <summary>The caller's start at sum 1, with the guess wherever it is outside the domain.</summary>
    public double[] StartFrom(double[]? start)
    {
        double[] point = Guess();
        double total = start is null ? 0 : Vectors.SumOfMagnitudes(start);
        for (int i = 0; start is not null && total is > 0 and < double.PositiveInfinity && i < Count; i++)
        {
            point[i] = start[i] > 0 || IsFree(i) ? start[i] / total : point[i];
        }

        return point;
    }

    /// <summary>ln Σ yᵢ(bᵢ/yᵢ)^q, over the weights that have not underflowed.</summary>
    public double LogTotalPull(ReadOnlySpan<double> y)
    {
        if (q == 1)
        {
            return Math.Log(Vectors.Sum(budgets.Values));
        }

        double[] logarithms = Vectors.Log(y);
        ReadOnlySpan<double> logBudgets = budgets.Logarithms;
        for (int i = 0; i < Count; i++)
        {
            logarithms[i] = budgets.IsPositive(i) && y[i] > 1e-290 ? logarithms[i] + (q * (logBudgets[i] - logarithms[i])) : double.NegativeInfinity;
        }

        return Vectors.LogSumExp(logarithms);
    }

    private double[] SpreadWithDrift(double[] linear)
    {
        double[] sizes = [.. covariance.RootDiagonal];
        Vectors.AddMagnitudes(sizes, 1, linear);
        return sizes;
    }
}
