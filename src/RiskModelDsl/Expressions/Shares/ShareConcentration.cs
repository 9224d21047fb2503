using RiskModelDsl.Numerics;

namespace RiskModelDsl.Expressions;

/// <summary>An index of the contributions p, rescaled to sum to 1. For entropy it is Σ p ln p, so that less is always better.</summary>
internal sealed class ShareConcentration(ConcentrationIndex index, Budgeting even) : ShareFunction(new ShareMap(even.Split, null))
{
    /// <summary>
    /// Entropy is not defined for a negative share. Charging this slope for one continues it convexly, and changes it only below e^−40.
    /// </summary>
    public const double NegativeSharePrice = 40;

    /// <summary>A share this far below 0 is 0 but for rounding.</summary>
    private const double ZeroTolerance = 1e-9;

    public ConcentrationIndex Index => index;

    public override Budgeting Budgets => even;

    public override (ShareMap, double)? Squares =>
        index == ConcentrationIndex.Herfindahl ? (Map with { IsCentred = true }, Map.Count / (Map.Count - 1.0)) : null;

    public static ShareConcentration Of(Scope scope, ConcentrationIndex index, Over over)
    {
        Require.Defined(index, "index");
        (Split split, double[] even) = Split.WithBudgets(scope, over, ModelVector.Equal, rescale: true);
        Require.That(split.Count > 1, $"'min_concentration' needs at least two {Words.Of(over)} to spread risk over.");
        return new(index, new Budgeting(split, Programs.Budgets.Of(even), 1, null));
    }

    public override double? Error(Valuation at) => Vectors.MaxMagnitude((Map with { IsCentred = true }).Value(at));

    /// <summary>Whether the index is defined at these weights.</summary>
    public bool IsDefined(Valuation at) => index != ConcentrationIndex.Entropy || Map.Value(at).Min() >= -ZeroTolerance;

    public override double Value(Valuation at)
    {
        double[] shares = Map.Value(at);
        return index switch
        {
            ConcentrationIndex.Herfindahl => Concentration.Of(shares).Herfindahl ?? double.NaN,
            ConcentrationIndex.Gini => Concentration.Of(shares).Gini ?? double.NaN,
            _ => shares.Sum(share => share > 0 ? share * Math.Log(share) : -NegativeSharePrice * share),
        };
    }

    public override double Unit(Valuation at) => 1;
}
