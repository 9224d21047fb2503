using System.Numerics.Tensors;
using RiskModelDsl.Numerics;

namespace RiskModelDsl.Programs;

/// <summary>
/// −ln M(u), for the power mean M = (Σ bᵢ (uᵢ/bᵢ)^(1−q))^(1/(1−q)) with Σb = 1. Its gradient is −sᵢ/uᵢ, where the shares
/// sᵢ ∝ bᵢ (uᵢ/bᵢ)^(1−q) sum to 1, so nothing overflows at any q. It serves the certificate of a ratio; no backend sees it.
/// </summary>
internal sealed class LogPowerMean(PowerBarrier barrier) : ConvexFunction(barrier.Dimension)
{
    public PowerBarrier Barrier => barrier;

    public override double Value(ReadOnlySpan<double> u)
    {
        if (barrier.Q == 1)
        {
            return barrier.Value(u);
        }

        // The barrier is −log_q M, and it keeps its digits near q = 1.
        double excess = -(1 - barrier.Q) * barrier.Value(u);
        return -(Math.Abs(excess) < 0.5 ? Scalars.LogP1(excess) : Vectors.LogSumExp(LogShares(u))) / (1 - barrier.Q);
    }

    public override void Gradient(ReadOnlySpan<double> u, Span<double> gradient)
    {
        double[] shares = Shares(u);
        Vectors.Divide(-1, shares, u, gradient);
        barrier.ClearUnbudgeted(gradient);
    }

    /// <summary>The risk shares that the budget equation asks for at u. Do not write to them.</summary>
    public double[] Shares(ReadOnlySpan<double> u)
    {
        if (barrier.Q == 1)
        {
            return barrier.Budgets.Values;
        }

        double[] shares = LogShares(u);
        TensorPrimitives.Subtract(shares, TensorPrimitives.Max<double>(shares), shares);
        TensorPrimitives.Exp<double>(shares, shares);
        Vectors.Scale(shares, 1 / Vectors.Sum(shares));
        return shares;
    }

    public override string ToString() => FormattableString.Invariant($"power_mean[q = {barrier.Q:G6}]");

    internal override ConvexFunction Reflected(double[] signs) =>
        throw new InvalidOperationException("Signs are flipped before a ratio is formed.");

    /// <summary>The gradient at u is that of a multiple of the barrier. This writes that multiple's slopes at another point.</summary>
    internal void BarrierSlopes(ReadOnlySpan<double> u, ReadOnlySpan<double> gradient, ReadOnlySpan<double> other, Span<double> slopes)
    {
        for (int i = 0; i < Dimension; i++)
        {
            slopes[i] = gradient[i] == 0 ? 0 : gradient[i] * Math.Pow(u[i] / other[i], barrier.Q);
        }
    }

    private double[] LogShares(ReadOnlySpan<double> u)
    {
        double[] logShares = Vectors.Log(u);
        ReadOnlySpan<double> logBudgets = barrier.LogBudgets;
        for (int i = 0; i < Dimension; i++)
        {
            logShares[i] = barrier.NeedsPositive(i)
                ? logBudgets[i] + ((1 - barrier.Q) * (logShares[i] - logBudgets[i]))
                : double.NegativeInfinity;
        }

        return logShares;
    }
}
