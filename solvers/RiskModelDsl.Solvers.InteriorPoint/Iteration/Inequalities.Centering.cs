namespace RiskModelDsl.Solvers.InteriorPoint;

// Puts pairs on the central path: all of them at a start, and one when its scenario is exchanged.
internal sealed partial class Inequalities
{
    /// <summary>Centres every pair at μ. A row's slack is at least its margin.</summary>
    public void Start(ReadOnlySpan<double> levels, ReadOnlySpan<double> margins, double mu)
    {
        for (int k = 0; k < firstMoving; k++)
        {
            slacks[k] = Math.Max(sides[k] * (levels[nodes[k]] - bounds[k]), k < firstOnRow ? double.Epsilon : margins[nodes[k]]);
            prices[k] = weights[k] * mu / slacks[k];
        }

        for (int k = firstMoving; k < Count; k++)
        {
            prices[k] = moving.Weight(k - firstMoving);
            slacks[k] = mu / prices[k];
        }
    }

    /// <summary>Centres every pair at μ. A row takes its slack from the priced point, so that it keeps its price.</summary>
    public void StartBeside(PricedPoint near, ReadOnlySpan<double> x, ReadOnlySpan<double> sizes, double mu)
    {
        for (int k = 0; k < firstMoving; k++)
        {
            (int node, double product) = (nodes[k], weights[k] * mu);
            slacks[k] = k < firstOnRow
                ? sides[k] * (x[node] - bounds[k])
                : Math.Max(sides[k] * (near.Levels[node] - bounds[k]), near.Margin(product, -sides[k] * near.Point[node], sizes[node]));
            prices[k] = product / slacks[k];
        }
    }

    /// <summary>The price of a node that has one bound.</summary>
    public double PriceOn(int node) => prices[PairOf(node)];

    /// <summary>Gives a node that has one bound this slack, and centres its pair at μ.</summary>
    public void Center(int node, double slack, double mu)
    {
        int k = PairOf(node);
        (slacks[k], prices[k]) = (slack, mu / slack);
    }
}
