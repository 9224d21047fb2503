using RiskModelDsl.Numerics;
using static RiskModelDsl.Quantities;
using static RiskModelDsl.Testing.Generation.Figures;

namespace RiskModelDsl.Testing.Generation;

/// <summary>Constraints that are set around one portfolio, so that together they can always be met.</summary>
internal sealed class DrawnLimits(Draw draw, Market market, double[] feasible)
{
    // Rounding to this many digits moves a bound by less than the least slack.
    private const int Digits = 4;

    /// <summary>The constraint, and its line in a model file.</summary>
    public (Constraint Constraint, string Line) Of(LimitDraw limit)
    {
        double slack = limit.Slack / 100.0;
        double[] fromEqual = Array.ConvertAll(feasible, weight => weight - (1.0 / feasible.Length));
        double meanVolatility = market.Volatilities.Average();
        double[] coefficients = [.. draw.Assets.Select(asset => asset.Share - 1.0)];
        return limit.Kind switch
        {
            LimitKind.Cap => Bounded(max => EachWeight <= max, "box: {max", feasible.Max() + slack),
            LimitKind.Floor => Bounded(min => EachWeight >= min, "box: {min", feasible.Min() * (1 - slack)),
            LimitKind.GroupBand => Group(limit.Bit, slack),
            LimitKind.GroupTotal => Group(limit.Bit, 0),
            LimitKind.Linear => Bounded(
                max => Linear(coefficients) <= max, $"linear: {{coefficients: {Text(coefficients)}, max",
                Vectors.Dot(coefficients, feasible) + slack),
            LimitKind.Return => Bounded(
                min => ExpectedReturn >= min, "expected_return: {min",
                Vectors.Dot(market.ExcessReturns!, feasible) - (slack * meanVolatility)),
            LimitKind.Volatility => Bounded(max => Volatility <= max, "volatility: {max", VolatilityOf(feasible) * (1 + slack)),
            LimitKind.Turnover => Bounded(
                max => Turnover(ModelVector.Equal) <= max, "turnover: {from: equal, max", Vectors.SumOfMagnitudes(fromEqual) + slack),
            _ => Bounded(
                max => TrackingError(ModelVector.Equal) <= max, "tracking_error: {from: equal, max",
                VolatilityOf(fromEqual) + (slack * meanVolatility)),
        };
    }

    private static (Constraint, string) Bounded(Func<double, Constraint> constraint, string opening, double bound) =>
        (constraint(Rounded(bound, Digits)), $"{opening}: {Text(Rounded(bound, Digits))}}}");

    private (Constraint, string) Group(int bit, double slack)
    {
        int[] members = [.. Enumerable.Range(0, feasible.Length).Where(i => ((draw.Assets[i].Key >> bit) & 1) == 1).DefaultIfEmpty(0)];
        string[] names = Array.ConvertAll(members, i => market.Assets[i]);
        double total = members.Sum(i => feasible[i]);
        (double min, double max) = slack == 0 ? (total, total) : (Rounded(total - slack, Digits), Rounded(total + slack, Digits));
        return (Weight(names).Between(min, max), $"group: {{of: [{string.Join(", ", names)}], min: {Text(min)}, max: {Text(max)}}}");
    }

    private double VolatilityOf(double[] weights) => Math.Sqrt(Math.Max(Vectors.Dot(weights, market.Covariance.Apply(weights)), 0));
}
