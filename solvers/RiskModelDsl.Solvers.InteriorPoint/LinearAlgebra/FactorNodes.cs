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
    private readonly bool isRemoved;
    private readonly Dictionary<object, double> weights = [];

    private FactorNodes(KktMatrix matrix, FactorOperator sigma, int start, bool isRemoved)
    {
        (this.matrix, this.sigma, this.start, this.isRemoved, firstNode) = (matrix, sigma, start, isRemoved, matrix.Size);
        unit = Vectors.MaxMagnitude(sigma.RootDiagonal) is > 0 and var largest ? largest : 1;
        int[] variables = [.. Enumerable.Range(start, sigma.Dimension)];
        for (int k = 0; k < sigma.FactorCount; k++)
        {
            var loadings = new SparseVector(variables, Vectors.Scaled(sigma.Factor(k), 1 / unit));
            matrix.Links.Add(new Link(matrix.AddBorderNode(), loadings, isConstant: true));
        }
    }

    public IEnumerable<int> Nodes => Enumerable.Range(firstNode, sigma.FactorCount);

    public static FactorNodes Of(KktMatrix matrix, FactorOperator sigma, int start)
    {
        if (matrix.Factors.Find(nodes => nodes.sigma == sigma && nodes.start == start) is not { } shared)
        {
            matrix.Factors.Add(shared = new FactorNodes(matrix, sigma, start, isRemoved: false));
        }

        return shared;
    }

    /// <summary>The nodes of −UᵀU. Their diagonal has the other sign, so they are always pivoted.</summary>
    public static FactorNodes Removed(KktMatrix matrix, FactorOperator sigma, int start) => new(matrix, sigma, start, isRemoved: true);

    /// <summary>Replaces one term's part of the weight of UᵀU.</summary>
    public void SetWeight(object term, double weight)
    {
        weights[term] = weight;
        double total = 0;
        foreach (double part in weights.Values)
        {
            total += part * unit * unit;
        }

        for (int k = 0; k < sigma.FactorCount; k++)
        {
            matrix.SetWeight(firstNode + k, total);
            matrix.Diagonal[firstNode + k] *= isRemoved ? -1 : 1;
        }
    }
}
