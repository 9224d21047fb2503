using System.Numerics.Tensors;
using RiskModelDsl.Numerics;

namespace RiskModelDsl.Programs;

/// <summary>
/// The q-log barrier −Σ bᵢ log_q(uᵢ/bᵢ) over bᵢ > 0, with q > 0 and log_q t = (t^(1−q) − 1)/(1 − q). Its slope is −(bᵢ/uᵢ)^q.
/// </summary>
public sealed class PowerBarrier : SeparableFunction
{
    internal PowerBarrier(Budgets budgets, double q)
        : base(budgets.Count)
    {
        Budgets = budgets;
        Q = q;
    }

    /// <summary>q; at 1 the barrier is the plain logarithm.</summary>
    public double Q { get; }

    /// <summary>ln bᵢ, and −∞ where there is no budget.</summary>
    public ReadOnlySpan<double> LogBudgets => Budgets.Logarithms;

    internal Budgets Budgets { get; }

    internal override bool MayHaveCusps => false;

    /// <inheritdoc/>
    public override double Value(ReadOnlySpan<double> u)
    {
        ReadOnlySpan<double> logBudgets = LogBudgets;
        double sum = 0;
        for (int i = 0; i < Dimension; i++)
        {
            sum -= NeedsPositive(i) ? WeightedLog(Budgets.Values[i], logBudgets[i], Math.Log(u[i]) - logBudgets[i]) : 0;
        }

        return sum;
    }

    /// <inheritdoc/>
    public override void Gradient(ReadOnlySpan<double> u, Span<double> gradient)
    {
        if (Q == 1)
        {
            TensorPrimitives.Divide(Budgets.Values, u, gradient);
        }
        else
        {
            TensorPrimitives.Log(u, gradient);
            TensorPrimitives.Subtract(LogBudgets, gradient, gradient);
            Vectors.Scale(gradient, Q);
            TensorPrimitives.Exp(gradient, gradient);
        }

        TensorPrimitives.Negate(gradient, gradient);
        ClearUnbudgeted(gradient);
    }

    /// <inheritdoc/>
    public override void Curvature(ReadOnlySpan<double> u, Span<double> curvature)
    {
        Gradient(u, curvature);
        TensorPrimitives.Divide(curvature, u, curvature);
        Vectors.Scale(curvature, -Q);
        ClearUnbudgeted(curvature);
    }

    /// <inheritdoc/>
    public override bool NeedsPositive(int index) => Budgets.IsPositive(index);

    /// <inheritdoc/>
    public override string ToString() => FormattableString.Invariant($"barrier[q = {Q:G6}]");

    // Its value may overflow, but the bounds keep u in its domain.
    internal override bool IsDefinedNear(ReadOnlySpan<double> u, double negligible) => true;

    internal void ClearUnbudgeted(Span<double> values)
    {
        for (int i = 0; !Budgets.AllPositive && i < Dimension; i++)
        {
            values[i] = NeedsPositive(i) ? values[i] : 0;
        }
    }

    // b·log_q(ratio). Near q = 1 the difference needs expm1; far from it the power must not be formed apart from b.
    private double WeightedLog(double budget, double logBudget, double logRatio)
    {
        if (Q == 1)
        {
            return budget * logRatio;
        }

        double exponent = (1 - Q) * logRatio;
        return (Math.Abs(exponent) < 1 ? budget * Scalars.ExpM1(exponent) : Math.Exp(logBudget + exponent) - budget) / (1 - Q);
    }
}
