using RiskModelDsl.Numerics;
using RiskModelDsl.Programs;

namespace RiskModelDsl.Solvers.Budgeting;

/// <summary>
/// A point y with the derivatives of ½R² there. With σ = √(yᵀΣy) and m = ∇R = Σy/σ + l, the gradient is Rm, and the Hessian is
/// (R/σ)(Σ − ΣyyᵀΣ/σ²) + mmᵀ. For volatility these are just Σy and Σ.
/// </summary>
internal sealed class RiskPoint
{
    // Below this share of the undiversified risk, rounding cannot tell yᵀΣy from 0.
    private const double Riskless = 3e-8;
    private readonly BudgetEquation equation;

    /// <summary>Keeps the array. Nothing is evaluated yet.</summary>
    public RiskPoint(BudgetEquation equation, double[] y)
    {
        this.equation = equation;
        Y = y;
        Product = GC.AllocateUninitializedArray<double>(y.Length);
        Gradient = equation.Drift is null ? Product : new double[y.Length];
    }

    public double[] Y { get; }

    /// <summary>Σy.</summary>
    public double[] Product { get; }

    public double[] Gradient { get; }

    public double Volatility { get; private set; }

    public double Risk { get; private set; }

    /// <summary>R/σ, the factor of Σ in the Hessian.</summary>
    public double Stiffness => Risk / Volatility;

    /// <summary>False proves that the equation has no solution: y is an allowed portfolio of no risk, or of negative risk.</summary>
    public bool HasRisk => Risk > Riskless * Vectors.DotOfMagnitudes(equation.Spread, Y);

    /// <summary>Call after a change of y.</summary>
    public void Evaluate(bool roughly = false)
    {
        if (roughly)
        {
            equation.Covariance.ApplyRoughly(Y, Product);
        }
        else
        {
            equation.Covariance.Apply(Y, Product);
        }

        Refresh();
    }

    /// <summary>Moves to a point close by, where only the change of Σy comes from a rough product. Overwrites the array.</summary>
    public void MoveRoughly(double[] next)
    {
        Vectors.Combine(next, -1, Y, next);
        Vectors.AddScaled(Y, 1, next);
        Span<double> change = Scratch<RiskPoint>.Take(Y.Length);
        equation.Covariance.ApplyRoughly(next, change);
        Vectors.AddScaled(Product, 1, change);
        Refresh();
    }

    /// <summary>Call after a change of y that kept the product up to date.</summary>
    public void Refresh()
    {
        Risk = Volatility = Math.Sqrt(Math.Max(Vectors.Dot(Y, Product), double.Epsilon));
        if (equation.Drift is { } drift)
        {
            Risk += Vectors.Dot(drift, Y);
            Vectors.Scale(Product, Stiffness, Gradient);
            Vectors.AddScaled(Gradient, Risk, drift);
        }
    }

    public Ray ToRay(bool hasConverged) =>
        new(!HasRisk ? StopReason.Unbounded : hasConverged ? StopReason.Converged : StopReason.Stalled, Y, Risk);

    /// <summary>Writes the Hessian times v, given Σv.</summary>
    public void ApplyHessian(ReadOnlySpan<double> v, ReadOnlySpan<double> productOfV, Span<double> result)
    {
        Vectors.Scale(productOfV, Stiffness, result);
        if (equation.Drift is not null)
        {
            Vectors.AddScaled(result, -Stiffness * Vectors.Dot(Product, v) / (Volatility * Volatility), Product);
            Vectors.AddScaled(result, Vectors.Dot(Gradient, v) / (Risk * Risk), Gradient);
        }
    }

    /// <summary>Adds the Hessian to the lower triangle.</summary>
    public void AddHessianTo(Matrix target)
    {
        equation.Covariance.AddTo(target, 0, Stiffness);
        for (int i = 0; equation.Drift is not null && i < Y.Length; i++)
        {
            Span<double> row = target.Row(i)[..(i + 1)];
            Vectors.AddScaled(row, -Stiffness * Product[i] / (Volatility * Volatility), Product.AsSpan(0, i + 1));
            Vectors.AddScaled(row, Gradient[i] / (Risk * Risk), Gradient.AsSpan(0, i + 1));
        }
    }
}
