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
    /// <summary>
    /// A weight below this share of the total counts as that share, so that a true weight under the smallest double may be 0.
    /// </summary>
    public const double Negligible = 1e-30;
    private double[]? spread;

    public SymmetricOperator Covariance => covariance;

    /// <summary>l, or null where R is the volatility.</summary>
    public double[]? Drift => drift;

    public Budgets Budgets => budgets;

    public double Q => q;

    public int Count => covariance.Dimension;

    /// <summary>Whether this is plain risk budgeting on volatility, yᵢ(Σy)ᵢ = λbᵢ > 0, where one weight alone has a closed form.</summary>
    public bool IsClassic => q == 1 && drift is null && budgets.AllPositive;

    /// <summary>σᵢ + |lᵢ|, which bounds the marginal risk.</summary>
    public ReadOnlySpan<double> Spread => drift is null ? covariance.RootDiagonal : spread ??= SpreadWithDrift(drift);

    /// <summary>Whether the variable has no budget and may take either sign.</summary>
    public bool IsFree(int index) => free is not null && free[index];

    /// <summary>Whether some asset has a budget but no positive risk, so that its weight would grow for ever.</summary>
    public bool HasRisklessBudget()
    {
        ReadOnlySpan<double> volatilities = covariance.RootDiagonal;
        if (drift is null && Vectors.Min(volatilities) > 0)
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

    /// <summary>The solution if the assets were uncorrelated, yᵢ^(1+q) ∝ bᵢ^q/σᵢ². It sums to 1.</summary>
    public double[] Guess()
    {
        double[] guess = GC.AllocateUninitializedArray<double>(Count);
        if (q == 1 && budgets.AllPositive)
        {
            Vectors.Sqrt(budgets.Values, guess);
            Vectors.Divide(1, guess, Spread, guess);
            Vectors.Scale(guess, 1 / Vectors.Sum(guess));
            return guess;
        }

        ReadOnlySpan<double> sizes = Spread, logBudgets = budgets.Logarithms;
        for (int i = 0; i < Count; i++)
        {
            guess[i] = ((q * logBudgets[i]) - (2 * Math.Log(sizes[i] + double.Epsilon))) / (1 + q);
        }

        TensorPrimitives.Subtract(guess, Vectors.LogSumExp(guess), guess);
        TensorPrimitives.Exp<double>(guess, guess);
        return guess;
    }

    /// <summary>The caller's start at sum 1, with the guess wherever it is outside the domain.</summary>
    public double[] StartFrom(double[]? start)
    {
        double[] point = Guess();
        if (start is null || Vectors.SumOfMagnitudes(start) is not (> 0 and < double.PositiveInfinity and var total))
        {
            return point;
        }

        for (int i = 0; i < Count; i++)
        {
            point[i] = start[i] > Negligible * total || IsFree(i) ? start[i] / total : point[i];
        }

        return point;
    }

    /// <summary>Writes (b/y)^q divided by a constant that keeps it finite, and returns that constant's logarithm.</summary>
    public double WritePull(ReadOnlySpan<double> y, Span<double> pull)
    {
        Vectors.AtLeast(y, Negligible * Vectors.SumOfMagnitudes(y), pull);
        if (q == 1)
        {
            Vectors.Divide(1, budgets.Values, pull, pull);
            return 0;
        }

        TensorPrimitives.Log(pull, pull);
        Vectors.Combine(budgets.Logarithms, -1, pull, pull);
        double largest = Vectors.Max(pull);
        TensorPrimitives.Subtract(pull, largest, pull);
        Vectors.Scale(pull, q);
        TensorPrimitives.Exp(pull, pull);
        return q * largest;
    }

    /// <summary>ln Σ yᵢ(bᵢ/yᵢ)^q.</summary>
    public double LogTotalPull(ReadOnlySpan<double> y)
    {
        if (q == 1)
        {
            return Math.Log(Vectors.Sum(budgets.Values));
        }

        double[] pull = GC.AllocateUninitializedArray<double>(Count);
        return WritePull(y, pull) + Math.Log(Vectors.Dot(pull, y));
    }

    /// <summary>
    /// Copies the point, but sets each weight that is too small to move its own marginal risk to what that marginal risk implies.
    /// That is exactly 0 where there is no budget, a value which methods that work from the inside only approach.
    /// </summary>
    public void Sharpen(RiskPoint point, double logLambda, Span<double> sharp)
    {
        ReadOnlySpan<double> sizes = Spread, logBudgets = budgets.Logarithms;
        for (int i = 0; i < Count; i++)
        {
            (double y, double g) = (point.Y[i], point.Gradient[i]);
            sharp[i] = y;
            if (g > 0 && y > 0 && !IsFree(i))
            {
                double implied = Math.Exp(logBudgets[i] + ((logLambda - Math.Log(g)) / q));
                double mismatch = g - Math.Exp(logLambda + (q * (logBudgets[i] - Math.Log(y))));
                sharp[i] = Count * sizes[i] * sizes[i] * Math.Abs(implied - y) < Math.Abs(mismatch) ? implied : y;
            }
        }
    }

    private double[] SpreadWithDrift(double[] linear)
    {
        double[] sizes = [.. covariance.RootDiagonal];
        Vectors.AddMagnitudes(sizes, 1, linear);
        return sizes;
    }
}
