using RiskModelDsl.Numerics;

namespace RiskModelDsl;

// Markets whose covariance is given rather than estimated.
public sealed partial class Market
{
    /// <summary>The market with this covariance.</summary>
    /// <param name="covariance">Σ, a year: whole, or its lower triangle.</param>
    /// <param name="assets">The names; A1, A2, … by default. With a labelled matrix they select and order.</param>
    /// <param name="definiteness">What to do if Σ is indefinite.</param>
    public static Market FromCovariance(
        ModelMatrix covariance, IEnumerable<string>? assets = null, Definiteness definiteness = Definiteness.Check)
    {
        Labels labels = AssetNames.Choose(assets, covariance.Names, covariance.RowCount);
        DenseOperator? whole = covariance.Packed(labels) is { } packed ? new(packed) : null;
        if (definiteness == Definiteness.Assume && whole is not null && Vectors.Min(whole.Diagonal) >= 0)
        {
            return new(labels, whole);
        }

        Matrix lower = whole?.Entries.ToLower() ?? covariance.ResolveSymmetric(labels, "covariance");
        List<string> warnings = [];
        ValidCovariance.Ensure(lower, labels, "covariance matrix", definiteness, warnings);
        bool isUnchanged = whole is not null && warnings.Count == 0;
        return new(labels, isUnchanged ? whole! : new DenseOperator(lower)) { Warnings = warnings.AsReadOnly() };
    }

    /// <summary>The market with Σᵢⱼ = ρᵢⱼ σᵢ σⱼ.</summary>
    /// <param name="volatilities">σ, a year, in the order of the assets.</param>
    /// <param name="correlations">ρ: a matrix, its lower triangle, or one number for every pair; 0 by default.</param>
    /// <param name="assets">The names; A1, A2, … by default. With a labelled matrix they select and order.</param>
    /// <param name="definiteness">What to do if ρ is indefinite.</param>
    public static Market FromVolatilities(
        IEnumerable<double> volatilities,
        ModelMatrix? correlations = null,
        IEnumerable<string>? assets = null,
        Definiteness definiteness = Definiteness.Check)
    {
        double[] values = [.. volatilities];
        return Correlated(AssetNames.Choose(assets, correlations?.Names, values.Length), values, correlations, definiteness);
    }

    /// <summary>The market with Σᵢⱼ = ρᵢⱼ σᵢ σⱼ, from volatilities by name.</summary>
    /// <param name="volatilities">σ, a year, by asset.</param>
    /// <param name="correlations">ρ: a matrix, its lower triangle, or one number for every pair; 0 by default.</param>
    /// <param name="assets">Selects and orders the assets; by default all that have a volatility.</param>
    /// <param name="definiteness">What to do if ρ is indefinite.</param>
    public static Market FromVolatilities(
        IEnumerable<KeyValuePair<string, double>> volatilities,
        ModelMatrix? correlations = null,
        IEnumerable<string>? assets = null,
        Definiteness definiteness = Definiteness.Check)
    {
        KeyValuePair<string, double>[] entries = [.. volatilities];
        Labels known = AssetNames.Of(entries.Select(entry => entry.Key));
        Labels labels = AssetNames.Choose(assets, known, known.Count);
        return Correlated(labels, labels.Select(name => entries[known.IndexOf(name)].Value).ToArray(), correlations, definiteness);
    }

    /// <summary>The market with Σ = AΩAᵀ + D, which is never formed densely: time and memory are linear in the number of assets.</summary>
    /// <param name="loadings">A: a row for each asset and a column for each factor.</param>
    /// <param name="covariance">Ω, the covariance of the factors, a year.</param>
    /// <param name="specificVariances">The diagonal of D, a year; 0 by default.</param>
    /// <param name="assets">The names of the assets; A1, A2, … by default. With labelled loadings they select and order.</param>
    /// <param name="factors">The names of the factors; F1, F2, … by default.</param>
    /// <param name="definiteness">What to do if Ω is indefinite.</param>
    public static Market FromFactors(
        ModelMatrix loadings,
        ModelMatrix covariance,
        ModelVector? specificVariances = null,
        IEnumerable<string>? assets = null,
        IEnumerable<string>? factors = null,
        Definiteness definiteness = Definiteness.Check)
    {
        FactorSource source = FactorSource.Given(loadings, covariance, specificVariances);
        return FromFactors(factors is null ? source : source.Named(factors), Estimator.FactorModel(), assets, definiteness);
    }

    /// <summary>The market of a given factor model, after the estimator has shrunk its betas and specific risks.</summary>
    internal static Market FromFactors(FactorSource source, Estimator estimator, IEnumerable<string>? assets, Definiteness definiteness)
    {
        ModelMatrix loadings = source.GivenLoadings ?? throw source.NeedsTable();
        Labels labels = AssetNames.Choose(assets, loadings.RowNames, loadings.RowCount);
        List<string> warnings = [];
        FactorStructure structure = FactorStructure.Given(source, labels, definiteness, warnings).Shrunk(estimator);
        return new(labels, structure.Covariance()) { Factors = structure.Model, Warnings = warnings.AsReadOnly() };
    }

    /// <summary>The same market with the covariance (1 − δ) Σ + δ m I, where m is the mean variance.</summary>
    internal Market Shrunk(double intensity)
    {
        double ridge = intensity * Vectors.Sum(Covariance.Diagonal) / Labels.Count;
        if (Covariance is FactorOperator structure)
        {
            var factors = new Matrix(structure.FactorCount, Labels.Count);
            for (int k = 0; k < factors.Rows; k++)
            {
                Vectors.AddScaled(factors.Row(k), Math.Sqrt(1 - intensity), structure.Factor(k));
            }

            double[] specific = Array.ConvertAll(structure.Specific.ToArray(), variance => ((1 - intensity) * variance) + ridge);
            return new(Labels, new FactorOperator(factors, specific)) { Warnings = Warnings, Given = GivenAfterShrinking(intensity) };
        }

        var lower = new Matrix(Labels.Count, Labels.Count);
        Covariance.AddTo(lower, 0, 1 - intensity);
        for (int i = 0; i < lower.Rows; i++)
        {
            lower[i, i] += ridge;
        }

        return new(Labels, new DenseOperator(lower)) { Warnings = Warnings, Given = GivenAfterShrinking(intensity) };
    }

    private static Market Correlated(Labels labels, ModelVector volatilities, ModelMatrix? correlations, Definiteness definiteness)
    {
        List<string> warnings = [];
        double[] sigma = volatilities.ResolveNonNegative(labels, "volatilities");
        if (Array.FindIndex(sigma, volatility => double.IsInfinity(volatility * volatility)) is >= 0 and var huge)
        {
            throw new ModelException($"'volatilities' is too large for asset '{labels[huge]}': its variance is no finite number.");
        }

        return new(labels, CorrelatedAssets.Covariance(labels, sigma, correlations ?? 0, definiteness, warnings))
        {
            Warnings = warnings.AsReadOnly(),
            Given = GivenFigures.None with { Volatilities = true },
        };
    }
}
