using RiskModelDsl.Numerics;

namespace RiskModelDsl.Markets;

/// <summary>Puts given volatilities on an estimate's correlations.</summary>
internal static class GivenVolatilities
{
    /// <summary>Stands for the volatility of an asset that keeps its estimate.</summary>
    public const double Absent = double.PositiveInfinity;

    /// <summary>What each asset's returns are multiplied by, as the columns of a diagonal map.</summary>
    public static SparseVector[] Rescaling(SymmetricOperator estimate, double[] given)
    {
        double[] estimated = [.. estimate.RootDiagonal];
        return [.. given.Select((volatility, i) =>
            SparseVector.Unit(i, volatility == Absent || estimated[i] == 0 ? 1 : volatility / estimated[i]))];
    }

    public static SymmetricOperator Imposed(SymmetricOperator estimate, double[] given) => estimate.Through(Rescaling(estimate, given));

    /// <summary>Throws if an asset is given a volatility, and the table has no correlations for it.</summary>
    public static void RequireCorrelations(SymmetricOperator estimate, double[] given, Labels assets)
    {
        if (assets.Where((_, i) => given[i] is > 0 and < Absent && estimate.Diagonal[i] == 0).FirstOrDefault() is { } still)
        {
            throw new ModelException(
                $"'volatilities' gives '{still}' some risk, but its returns in the table are constant, so it has no correlations.");
        }
    }
}
