using RiskModelDsl.Numerics;

namespace RiskModelDsl.Markets;

/// <summary>A source of factors that has been matched to a market's assets and periods, and can be fitted to any part of them.</summary>
internal abstract class FactorFitter
{
    public static FactorFitter For(FactorSource source, Labels assets, History? history, List<string> warnings)
    {
        if (source.GivenLoadings is not null)
        {
            // Beside another source of the covariance, that of the factors is not used and need not be valid.
            Definiteness definiteness = history is { Options.Estimator.IsFactorModel: true }
                ? history.Options.Definiteness
                : Definiteness.Assume;
            return new Fixed(FactorStructure.Given(source, assets, definiteness, warnings));
        }

        return source.Series is null
            ? new PrincipalComponents(source)
            : new FactorRegression(FactorSeries.Aligned(source, history ?? throw source.NeedsTable(), warnings));
    }

    /// <param name="history">The market's returns, if it has a table.</param>
    /// <param name="covariance">Gives the covariance of the assets, a year.</param>
    public abstract FactorStructure Fit(History? history, Func<SymmetricOperator> covariance);

    /// <summary>The same for some periods and assets.</summary>
    public abstract FactorFitter Slice(int first, int count, int[] assets);

    private sealed class Fixed(FactorStructure structure) : FactorFitter
    {
        public override FactorStructure Fit(History? history, Func<SymmetricOperator> covariance) => structure;

        public override FactorFitter Slice(int first, int count, int[] assets) => new Fixed(structure.Select(assets));
    }
}
