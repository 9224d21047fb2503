using RiskModelDsl.Numerics;

namespace RiskModelDsl.Solvers.InteriorPoint;

/// <summary>
/// A node of the border for each row of U in UᵀU + D. Terms with one covariance on the same variables, such as caps on volatility and on
/// tracking error, share them.
/// </summary>
internal sealed class FactorNodes
{
    private readonly KktMatrix matrix;
    private readonly FactorOperator sigma;
    private readonly int start;
    private readonly int firstNode;
    private readonly double unit;
    private readonly Dictionary<object, double> weights = [];

    private FactorNodes(KktMatrix matrix, FactorOperator sigma, int start)
    {
        (this.matrix, this.sigma, this.start, firstNode) = (matrix, sigma, start, matrix.Size);
        unit = Vectors.MaxMagnitude(sigma.RootDiagonal) is > 0 and var largest ? largest : 1;
        int[] variables = [.. Enumerable.Range(start, sigma.Dimension)];
        for (int k = 0; k < sigma.FactorCount; k++)
        {
            var loadings = new SparseVector(variables, Vectors.Scaled(sigma.Factor(k), 1 / unit));
            matrix.Links.Add(new Link(matrix.AddBorderNode(), loadings, isConstant: true));
        }

        matrix.Factors.Add(this);
    }

    public IEnumerable<int> Nodes => Enumerable.Range(firstNode, sigma.FactorCount);

    public static FactorNodes Of(KktMatrix matrix, FactorOperator sigma, int start) =>
        matrix.Factors.Find(nodes => nodes.sigma == sigma && nodes.start == start) ?? new FactorNodes(matrix, sigma, start);

    /// <summary>Replaces one term's part of the weight of UᵀU.</summary>
    public void SetWeight(object term, double weight)
    {
        weights[term] = weight;
        double total = weights.Values.Sum() * unit * unit;
        for (int k = 0; k < sigma.FactorCount; k++)
        {
            matrix.SetWeight(firstNode + k, total);
        }
    }
}
