namespace RiskModelDsl;

public sealed partial class Market
{
    // Ten years, which is about as much as stands behind most forecasts.
    private const int NearbyMonths = 120;

    /// <summary>
    /// A market that the same evidence might have given, with the same names. A table is bootstrapped. Figures that were given are
    /// estimated again from normal draws, of which there are enough to leave no mix of the assets without risk.
    /// </summary>
    internal Market Nearby(Random random)
    {
        if (BootstrapPeriods() is null)
        {
            return Simulated(random, Math.Max(NearbyMonths, 2 * Labels.Count));
        }

        Market drawn = Bootstrapped(random, 1);
        return hasGivenReturns && derived is null
            ? drawn.WithExpectedReturns(Simulated(random, NearbyMonths).ExpectedReturns!.ToArray())
            : drawn;
    }
}
