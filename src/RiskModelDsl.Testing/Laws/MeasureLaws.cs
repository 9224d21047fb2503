using RiskModelDsl.Expressions;
using RiskModelDsl.Numerics;
using static RiskModelDsl.Testing.Generation.Figures;

namespace RiskModelDsl.Testing.Judging;

/// <summary>Laws about a model's risk measure, which need no solve. They are tried on portfolios with short positions too.</summary>
internal static class MeasureLaws
{
    // Values come from formulas, not from a solver, so only rounding may part them.
    private const double Rounding = 1e-9;

    private static readonly double[] Factors = [1e-3, 0.5, 7];
    private static readonly double[] Shares = [0.01, 0.5, 0.8];
    private static readonly double[] Confidences = [0.5, 0.8, 0.95];

    public static void Homogeneity(Subject subject)
    {
        BoundRisk measure = Bound(subject, subject.Model.Risk);
        foreach (double[] x in Portfolios(subject))
        {
            foreach (double factor in Factors)
            {
                (double risk, double scaled) = (Risk(measure, x), Risk(measure, Vectors.Scaled(x, factor)));
                Demand.That(
                    Math.Abs((scaled / factor) - risk) <= Margin(measure, x),
                    $"The weights {Text(x)} have a risk of {risk:G10}, but {factor} times them one of {scaled:G10}.");
            }
        }
    }

    public static void Convexity(Subject subject)
    {
        BoundRisk measure = Bound(subject, subject.Model.Risk);
        double[][] all = Portfolios(subject);
        var mixes = all.SelectMany((x, k) => all[..k].SelectMany(y => Shares.Select(share => (x, y, share))));
        foreach ((double[] x, double[] y, double share) in mixes)
        {
            double[] mix = [.. x.Zip(y, (one, other) => (share * one) + ((1 - share) * other))];
            (double risk, double chord) = (Risk(measure, mix), (share * Risk(measure, x)) + ((1 - share) * Risk(measure, y)));
            Demand.That(
                risk <= chord + Margin(measure, x) + Margin(measure, y),
                $"{share} of {Text(x)} and the rest of {Text(y)} have a risk of {risk:G10}, but apart one of {chord:G10}.");
        }
    }

    public static void TailOrdering(Subject subject)
    {
        Market market = subject.Model.Market;
        Subject.Needs(market.Scenarios?.Rows >= 1 / (1 - Confidences[^1]), "a market with a table of 20 rows or more");
        foreach (double p in Confidences)
        {
            Ordered(subject, RiskMeasure.Cvar(p), RiskMeasure.Evar(p));
            Ordered(subject, RiskMeasure.Evar(p), RiskMeasure.WorstLoss);
            if (market.Probabilities is null)
            {
                Ordered(subject, RiskMeasure.Cdar(p), RiskMeasure.Edar(p));
                Ordered(subject, RiskMeasure.Edar(p), RiskMeasure.MaxDrawdown);
            }
        }
    }

    private static void Ordered(Subject subject, RiskMeasure lesser, RiskMeasure greater)
    {
        (BoundRisk low, BoundRisk high) = (Bound(subject, lesser), Bound(subject, greater));
        foreach (double[] x in Portfolios(subject))
        {
            Demand.That(
                Risk(low, x) <= Risk(high, x) + Margin(high, x),
                $"The weights {Text(x)} have a {lesser} of {Risk(low, x):G10}, above their {greater} of {Risk(high, x):G10}.");
        }
    }

    private static BoundRisk Bound(Subject subject, RiskMeasure measure)
    {
        Model model = Model.For(subject.Model.Market).WithRisk(measure).EqualWeight();
        return Demand.Solved(model, $"Equal weight, measured by {measure},").Valuation!.Measure;
    }

    private static double Risk(BoundRisk measure, double[] weights) => measure.ToSum().Value(weights);

    private static double Margin(BoundRisk measure, double[] weights) =>
        (Rounding * Math.Abs(Risk(measure, weights))) + Riskless.Level(measure, weights);

    // Two long portfolios, twice the one less the other, a short one, and the first asset alone.
    private static double[][] Portfolios(Subject subject)
    {
        (double[] held, double[] budgets) = (subject.Sample.FeasibleWeights, subject.Sample.Budgets);
        Subject.Needs(held.Length == subject.Model.Market.Assets.Count, "a model of all the sample's assets");
        double[] mixed = [.. held.Zip(budgets, (x, b) => (2 * x) - b)], alone = [1, .. new double[held.Length - 1]];
        return [held, budgets, mixed, Vectors.Scaled(held, -1), alone];
    }
}
