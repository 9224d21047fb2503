using RiskModelDsl.Numerics;
using static System.FormattableString;

namespace RiskModelDsl.Benchmarks.Workloads;

/// <summary>The units in which solves are counted, and the building of a market, which is timed apart from them.</summary>
internal sealed class KernelWorkloads : IWorkloads
{
    public IEnumerable<Workload> All =>
    [
        new("product-dense-1000", () => Product(new DenseOperator(Lower(1000)))),
        new("product-factor-100000", () => Product(new Inputs(Family.Market, 100_000).AsOperator())),
        new("cholesky-100", () => Factorisation(100)),
        new("cholesky-1000", () => Factorisation(1000)),
        .. from assets in (int[])[100, 1000, 3000]
           from check in (bool[])[true, false]
           select new Workload(Invariant($"build-{(check ? "checked" : "unchecked")}-{assets}"), () => Building(assets, check)),
        .. from assets in (int[])[10_000, 100_000]
           select new Workload(Invariant($"build-factor-{assets}"), () => Building(new Inputs(Family.Market, assets))),
    ];

    private static Matrix Lower(int assets)
    {
        var lower = new Matrix(assets, assets);
        new Inputs(Family.Market, assets).AsOperator().AddTo(lower, 0, 1);
        return lower;
    }

    private static Action Product(SymmetricOperator sigma)
    {
        (double[] x, double[] product) = (Vectors.Filled(sigma.Dimension, 1), new double[sigma.Dimension]);
        return () => sigma.Apply(x, product);
    }

    private static Action Factorisation(int size)
    {
        (Matrix lower, Matrix factor) = (Lower(size), new Matrix(size, size));
        return () =>
        {
            lower.Entries.CopyTo(factor.Entries);
            Cholesky.TryFactor(factor, size);
        };
    }

    private static Action Building(Inputs inputs) => () => inputs.InFactorForm();

    private static Action Building(int assets, bool check)
    {
        double[][] covariance = new Inputs(Family.Market, assets).Covariance();
        return () => Market.FromCovariance(covariance, definiteness: check ? Definiteness.Check : Definiteness.Assume);
    }
}
