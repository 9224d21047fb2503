using RiskModelDsl.Numerics;

namespace RiskModelDsl.Markets;

/// <summary>Factors that are the leading unit eigenvectors of the covariance. What they leave of each variance is specific.</summary>
internal sealed class PrincipalComponents(FactorSource source) : FactorFitter
{
    private const double Negligible = 1e-8;
    private const double Rounding = 1e-12;

    public override FactorFitter Slice(int first, int count, int[] assets) => this;

    public override FactorStructure Fit(History? history, Func<SymmetricOperator> covariance)
    {
        SymmetricOperator sigma = covariance();
        using LongWork? step = LongWork.Step("finding principal components");
        Labels labels = Names(sigma.Dimension);
        (double[] variances, Matrix loadings) = ExtremeEigen.Largest(sigma, labels.Count) ?? throw new ModelException(
            $"The last of {labels.Count} principal components cannot be told apart from the next ones: ask 'pca' for fewer.");
        double[] specific = [.. sigma.Diagonal];
        for (int k = 0; k < labels.Count; k++)
        {
            variances[k] = Math.Max(variances[k], 0);
            Vectors.Scale(loadings.Row(k), Sign(loadings.Row(k)));
            for (int i = 0; i < specific.Length; i++)
            {
                double rest = specific[i] - (variances[k] * loadings[k, i] * loadings[k, i]);
                specific[i] = rest > Rounding * sigma.Diagonal[i] ? rest : 0;
            }
        }

        // A unit vector has no natural beta of 1, so the mean loading stands for it.
        double meanLoading = Vectors.Sum(loadings.Row(0)) / specific.Length;
        return new(new(labels, loadings), FactorOperator.OfDiagonal(variances), specific) { UnitBeta = meanLoading };
    }

    private static double Sign(Span<double> loadings)
    {
        double sum = Vectors.Sum(loadings);
        return Math.Sign(Math.Abs(sum) > Negligible ? sum : Array.Find(loadings.ToArray(), loading => Math.Abs(loading) > Negligible));
    }

    private Labels Names(int assets)
    {
        int count = source.ComponentCount;
        Labels labels = count <= assets ? source.LabelsOf(null, count)
            : throw new ModelException($"'pca' asks for {count} components, but there are only {assets} assets.");
        return labels.Count == count
            ? labels
            : throw new ModelException($"'pca' asks for {count} components, but 'names' has {labels.Count}.");
    }
}
