using RiskModelDsl.Numerics;

namespace RiskModelDsl.Markets;

/// <summary>The parts of Σ = AΩAᵀ + D, a year.</summary>
/// <param name="Model">The names and loadings.</param>
/// <param name="Omega">The covariance of the factors, or null if only loadings were given.</param>
/// <param name="Specific">The diagonal of D.</param>
internal sealed record FactorStructure(FactorModel Model, SymmetricOperator? Omega, double[] Specific)
{
    /// <summary>It keeps Ω, from which a shock to some factors moves the others.</summary>
    public FactorModel Model { get; init => field = new(value.Labels, value.Loadings) { Covariance = Omega }; } =
        new(Model.Labels, Model.Loadings) { Covariance = Omega };

    /// <summary>The loading on the first factor that stands for a beta of 1.</summary>
    public double UnitBeta { get; init; } = 1;

    public static FactorStructure Given(FactorSource source, Labels assets, Definiteness definiteness, List<string> warnings)
    {
        ModelMatrix loadings = source.GivenLoadings!;
        Labels factors = source.LabelsOf(loadings.ColumnNames ?? source.GivenCovariance?.Names, loadings.ColumnCount);
        var model = new FactorModel(factors, loadings.ResolveTransposed(assets, factors, "loadings"));
        Matrix? omega = source.GivenCovariance?.ResolveSymmetric(factors, "covariance");
        if (omega is not null)
        {
            ValidCovariance.Ensure(omega, factors, "covariance of the factors", definiteness, warnings);
        }

        return new(model, omega is null ? null : new DenseOperator(omega), SpecificVariances(source, assets, loadings.RowNames));
    }

    public FactorStructure Select(int[] assets) => this with
    {
        Model = new(Model.Labels, Submatrix.OfColumns(Model.Loadings, assets)),
        Specific = Array.ConvertAll(assets, asset => Specific[asset]),
    };

    /// <summary>Betas and log specific volatilities moved toward the middle, after Clarke, de Silva and Thorley.</summary>
    public FactorStructure Shrunk(Estimator estimator) => this with
    {
        Model = estimator is { BetaShrinkage: 0, MinBeta: double.NegativeInfinity } ? Model : ShrunkBetas(estimator),
        Specific = estimator.SpecificShrinkage == 0 ? Specific : ShrunkSpecific(estimator.SpecificShrinkage),
    };

    /// <summary>With Ω = RᵀR, the rows of RAᵀ are uncorrelated factors of variance 1.</summary>
    public FactorOperator Covariance() => Omega is null
        ? throw new ModelException("A covariance from 'factors' needs the factors' own 'covariance' beside their 'loadings'.")
        : new(LinearMap.Product(Cholesky.PivotedRoot(Omega), Model.Loadings), Specific);

    // Where `assets` selects from labelled loadings, the variances may still name the assets that it leaves out.
    private static double[] SpecificVariances(FactorSource source, Labels assets, IReadOnlyList<string>? inLoadings)
    {
        const string Key = "specific_variances";
        ModelVector variances = source.SpecificVariances ?? 0;
        if (variances.Named is null || inLoadings is null || inLoadings.Count == assets.Count)
        {
            return variances.ResolveNonNegative(assets, Key);
        }

        Labels all = AssetNames.Of(inLoadings);
        double[] values = variances.ResolveNonNegative(all, Key);
        return [.. assets.Select(asset => values[all.IndexOf(asset)])];
    }

    private FactorModel ShrunkBetas(Estimator estimator)
    {
        Matrix loadings = Submatrix.OfColumns(Model.Loadings, Vectors.Range(Specific.Length));
        double floor = double.IsFinite(estimator.MinBeta) ? estimator.MinBeta * UnitBeta : estimator.MinBeta;
        foreach (ref double beta in loadings.Row(0))
        {
            beta = Math.Max(beta + (estimator.BetaShrinkage * (UnitBeta - beta)), floor);
        }

        return new(Model.Labels, loadings);
    }

    // A variance of 0 has no logarithm: it stays 0, and does not count in the mean.
    private double[] ShrunkSpecific(double fraction)
    {
        double mean = Specific.Where(variance => variance > 0).Select(variance => Math.Log(variance)).DefaultIfEmpty().Average();
        return Array.ConvertAll(Specific, variance => variance > 0 ? Math.Exp(double.Lerp(Math.Log(variance), mean, fraction)) : 0);
    }
}
