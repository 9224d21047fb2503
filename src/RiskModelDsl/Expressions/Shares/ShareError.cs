using RiskModelDsl.Numerics;

namespace RiskModelDsl.Expressions;

/// <summary>A norm of the differences between risk contributions and budgets.</summary>
internal sealed class ShareError(Budgeting budgeting, ErrorForm form, ErrorNorm norm, double threshold)
    : ShareFunction(new ShareMap(budgeting.Split, form, budgeting) { IsCentred = form is ErrorForm.Pairwise or ErrorForm.PerBudget })
{
    /// <summary>Below this share of its unit, the slope of a sum of squares says nothing of its size.</summary>
    private const double NearZero = 1e-8;

    public ErrorNorm Norm => norm;

    public double Threshold => threshold;

    /// <summary>Whether the differences are taken from a level θ that this norm chooses, and that is not their mean.</summary>
    public bool HasOffset => Map.IsCentred && norm != ErrorNorm.L2;

    public override Sign Sign => Sign.NonNegative;

    public override Budgeting Budgets => budgeting;

    public override (ShareMap, double)? Squares => norm == ErrorNorm.L2 ? (Map, 1) : null;

    /// <summary>
    /// What <see cref="Fit.Closest"/> minimises: the squared differences from the shares that the budget equation asks for.
    /// </summary>
    public static ShareError OfClosestFit(Budgeting budgeting) => new(budgeting, ErrorForm.Relative, ErrorNorm.L2, 0);

    public override double Value(Valuation at)
    {
        double[] g = Map.Value(at);
        double theta = HasOffset ? BestOffset(g) : 0;
        return norm switch
        {
            ErrorNorm.L2 => Vectors.Dot(g, g),
            ErrorNorm.L1 => g.Sum(difference => Math.Abs(difference - theta)),
            ErrorNorm.Max => g.Max(difference => Math.Abs(difference - theta)),
            _ => g.Select(difference => Math.Abs(difference - theta))
                .Sum(size => size <= threshold ? size * size : threshold * ((2 * size) - threshold)),
        };
    }

    public override double? Error(Valuation at) => Vectors.MaxMagnitude(Map.Value(at)) / Map.UnitAt(at);

    public override double Unit(Valuation at)
    {
        double unit = Map.UnitAt(at);
        return norm is ErrorNorm.L1 or ErrorNorm.Max ? unit : 2 * unit * Math.Max(Math.Sqrt(Value(at)), NearZero * unit);
    }

    public double BestOffset(double[] g)
    {
        (double low, double high) = (g.Min(), g.Max());
        if (norm != ErrorNorm.Huber)
        {
            return norm == ErrorNorm.Max ? (low + high) / 2 : g.Order().ElementAt(g.Length / 2);
        }

        for (int step = 0; step < 60; step++)
        {
            double middle = (low + high) / 2;
            (low, high) = g.Sum(difference => Math.Clamp(difference - middle, -threshold, threshold)) > 0 ? (middle, high) : (low, middle);
        }

        return low;
    }
}
