using RiskModelDsl.Numerics;

namespace RiskModelDsl.Solvers.Constrained;

/// <summary>
/// UᵀU + κR, a diagonal-plus-low-rank matrix above a dense Σ. U is Nyström's approximation, so Σ − UᵀU is semidefinite;
/// R is the diagonal of that remainder, and κ is raised whenever a step shows it to be too small. It never needs to pass n.
/// </summary>
internal sealed class Majorizer
{
    // The share of each variance that stays on the diagonal, so that the bound is positive definite.
    private const double LeastRemainder = 1e-9;

    // Of the two products with Σ whose difference gives the curvature along a move.
    private const double RoundOff = 1e-14;

    private readonly CovarianceTerm term;
    private readonly Matrix factors;
    private readonly double[] remainder;
    private readonly double[] anchorProduct;
    private double inflation = 1.05;

    public Majorizer(CovarianceTerm term, int rank)
    {
        this.term = term;
        (factors, remainder) = Nystrom.Approximate(term.Operator, rank);
        Vectors.AtLeast(remainder, LeastRemainder, term.Operator.Diagonal, remainder);
        anchorProduct = new double[remainder.Length];
    }

    /// <summary>Adds the curvature that majorises the term at the point where it was last evaluated.</summary>
    public void AddTo(QuadraticModel model)
    {
        term.Product.CopyTo(anchorProduct);
        Span<double> curvatures = model.Curvatures.AsSpan(term.Start, remainder.Length);
        Vectors.AddScaled(curvatures, term.Factor, term.Operator.Diagonal);
        Vectors.AddScaled(curvatures, term.Factor * (inflation - 1), remainder);
        model.AddDiagonal(remainder, term.Start, term.Factor * inflation, isDetachable: true);
        model.AddLowRank(factors, term.Start, term.Factor);
    }

    /// <summary>Whether the bound held along the move from the anchor to the point last evaluated. If not, it is raised.</summary>
    public bool Confirm(ReadOnlySpan<double> move, ReadOnlySpan<double> point)
    {
        ReadOnlySpan<double> d = move.Slice(term.Start, remainder.Length), spread = term.Operator.RootDiagonal;
        double rounding = RoundOff * Vectors.DotOfMagnitudes(spread, d) * Vectors.DotOfMagnitudes(spread, point[term.Start..]);
        double excess = Passes.Work(d, anchorProduct, term.Product) - rounding;
        for (int k = 0; k < factors.Rows; k++)
        {
            excess -= Math.Pow(Vectors.Dot(factors.Row(k), d), 2);
        }

        double allowed = Passes.Squares(d, remainder);
        if (excess <= inflation * allowed || inflation >= d.Length)
        {
            return true;
        }

        inflation = Math.Min(1.1 * excess / allowed, d.Length);
        return false;
    }
}
