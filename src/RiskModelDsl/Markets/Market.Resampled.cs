using RiskModelDsl.Numerics;

namespace RiskModelDsl;

// Markets as they might have been estimated, had the returns fallen otherwise.
public sealed partial class Market
{
    private const double MonthsPerYear = 12;

    /// <summary>The market estimated, with the same settings, from a circular block bootstrap of its table.</summary>
    internal Market Bootstrapped(Random random, int block) => derived is { Basis: var basis }
        ? Again(basis.Bootstrapped(random, block))
        : Reestimated(BlockBootstrap.Of(History!, random, block));

    /// <summary>The market with the sample moments of so many months of normal returns from this one. Loadings stay as they are.</summary>
    internal Market Simulated(Random random, int months)
    {
        if (derived is { Basis: var basis })
        {
            return Again(basis.Simulated(random, months));
        }

        // The draws have the covariance of a year. A month's is 1/12 of it, so a year's mean errs by √12 times theirs.
        FactorOperator root = Covariance.AsFactors();
        var draws = new Matrix(months, Labels.Count);
        double[] shocks = new double[root.RootLength];
        for (int month = 0; month < months; month++)
        {
            MathNet.Numerics.Distributions.Normal.Samples(random, shocks, 0, 1);
            root.ApplyRootTransposed(shocks, draws.Row(month));
        }

        var deviations = new Deviations(draws, Estimator.Sample);
        Market market = Copy();
        (market.Covariance, market.volatilities) = (new CompleteMoments(deviations).Shrunk(0, 1), null);
        market.ExcessReturns = ExcessReturns?.Zip(deviations.Means, (mean, error) => mean + (Math.Sqrt(MonthsPerYear) * error)).ToArray();
        return market;
    }

    /// <summary>The periods that a bootstrap draws from; null with no table.</summary>
    internal int? BootstrapPeriods() => derived is { Basis: var basis } ? basis.BootstrapPeriods()
        : History is null ? null
        : BlockBootstrap.UsedRows(History.ToEstimate()).Length;

    // The same assets from another history. The rate, and expected returns that were given, stay.
    private Market Reestimated(History history)
    {
        Market market = Estimated(history).WithRiskFreeRate(RiskFreeRate);
        market.Warnings = [.. Warnings.Union(market.Warnings)];
        (market.Given, market.hasGivenReturns, market.rateSeries) = (Given, hasGivenReturns, rateSeries);
        market.ExcessReturns = hasGivenReturns ? ExcessReturns : market.ExcessReturns;
        return market;
    }
}
