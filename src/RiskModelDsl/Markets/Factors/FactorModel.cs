using RiskModelDsl.Numerics;

namespace RiskModelDsl;

/// <summary>Named factors, and the loadings A of the assets on them. A portfolio's exposures are Aᵀx.</summary>
public sealed class FactorModel
{
    private Matrix? pseudoInverse;

    internal FactorModel(Labels labels, Matrix loadings)
    {
        Labels = labels;
        Loadings = loadings;
    }

    /// <summary>The names of the factors.</summary>
    public IReadOnlyList<string> Names => Labels;

    internal Labels Labels { get; }

    /// <summary>Aᵀ: a row for each factor and a column for each asset.</summary>
    internal Matrix Loadings { get; }

    /// <summary>The covariance Ω of the factors, a year, if they came with a covariance of their own.</summary>
    public SymmetricOperator? Covariance { get; init; }

    /// <summary>A⁺, of the same shape as <see cref="Loadings"/>. It exists whatever the rank of A.</summary>
    internal Matrix PseudoInverse => pseudoInverse ??= MoorePenrose.OfTransposed(Loadings);

    /// <summary>The loading of each asset on one factor, in the order of the assets.</summary>
    public IReadOnlyList<double> LoadingsOn(string factor) => Loadings.Row(Labels.IndexOf(factor)).ToArray();

    internal FactorModel Through(IReadOnlyList<SparseVector> columns) =>
        new(Labels, LinearMap.ApplyToRows(columns, Loadings)) { Covariance = Covariance };
}
