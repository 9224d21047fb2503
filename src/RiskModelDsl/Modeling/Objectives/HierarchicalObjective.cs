using RiskModelDsl.Expressions;
using RiskModelDsl.Numerics;

namespace RiskModelDsl.Modeling;

/// <summary>The allowed weights that are nearest to those of hierarchical risk parity (López de Prado).</summary>
internal sealed record HierarchicalObjective(Linkage Linkage, HierarchicalSplit Split) : Objective
{
    public override string Name => "hierarchical";

    public override void Check(Scope scope)
    {
        Require.Defined(Linkage, "linkage");
        Require.Defined(Split, "split");
    }

    public Dendrogram TreeOf(Market market) => Dendrogram.Of(market, Linkage, isOrderFree: Split == HierarchicalSplit.Tree);

    public override Goal ToGoal(Scope scope, Mandate mandate)
    {
        BoundRisk measure = scope.Risk.Bind(scope.Market, () => throw new ModelException(
            $"'{Name}' measures parts of the market, and an adaptive 'scale' follows the whole. Give 'risk' a fixed one."));
        double[] own = measure.IsVolatility ? [.. scope.Market.Covariance.Diagonal] : OwnRisks(measure, scope.Assets.Count);
        double[] sizes =
            measure.IsVolatility ? [.. scope.Market.Covariance.RootDiagonal] : Array.ConvertAll(own, risk => Math.Max(risk, 0));
        if (Riskless.Among(sizes) is [_, ..] riskless && own.Length > 1)
        {
            return new ImpossibleGoal(
                $"The risk of {Spelling.List(riskless.Select(i => scope.Assets[i]))} is not above 0, so it has no inverse. Leave it out.");
        }

        Dendrogram tree = Split == HierarchicalSplit.Tree ? TreeOf(scope.Market) : TreeOf(scope.Market).InHalves();
        double[] inverses = Array.ConvertAll(tree.Leaves, asset => 1 / own[asset]);
        Func<int, int, double> riskOf = measure.IsVolatility ? Variances(scope.Market, tree, inverses) : Risks(measure, tree, inverses);
        double[] weights = Vectors.Filled(own.Length, mandate.FixedBudget ?? 1);
        foreach ((int start, int middle, int end, _) in tree.Forks)
        {
            (double left, double right) = (riskOf(start, middle), riskOf(middle, end));
            if (!(Math.Min(left, right) >= 0 && left + right > 0))
            {
                string part = Spelling.List(tree.Leaves[left <= right ? start..middle : middle..end].Select(i => scope.Assets[i]));
                return new ImpossibleGoal($"The risk of {part} together is not above 0, so it has no inverse. Choose another 'risk'.");
            }

            for (int leaf = start; leaf < end; leaf++)
            {
                weights[tree.Leaves[leaf]] *= (leaf < middle ? right : left) / (left + right);
            }
        }

        return new SumGoal(new ConvexPower(mandate.Context.Weights.Minus(Algebra.Constant(scope.Assets, weights)), 2).Total());
    }

    private static double[] OwnRisks(BoundRisk measure, int count) =>
        Array.ConvertAll(Vectors.Range(count), asset => RiskOf(measure, SparseVector.Unit(asset), count));

    private static double RiskOf(BoundRisk measure, SparseVector holdings, int count)
    {
        LongWork.ThrowIfStopped();
        double[] weights = new double[count];
        holdings.AddTo(weights, 1 / Vectors.Sum(holdings.Values));
        return (measure.Weight * measure.Function.Value(weights)) + (measure.Linear is { } linear ? Vectors.Dot(linear, weights) : 0);
    }

    /// <summary>The risk of a run of leaves, held in proportion to the inverses.</summary>
    private static Func<int, int, double> Risks(BoundRisk measure, Dendrogram tree, double[] inverses) => (start, end) =>
    {
        (int[] assets, double[] sizes) = (tree.Leaves[start..end], inverses[start..end]);
        Array.Sort(assets, sizes);
        return RiskOf(measure, new SparseVector(assets, sizes), inverses.Length);
    };

    // uᵀΣu of a run is that of its parts and twice the block between them. So each pair is met once, however lopsided the tree is.
    private static Func<int, int, double> Variances(Market market, Dendrogram tree, double[] inverses)
    {
        Matrix lower = Dendrogram.Covariances(market, tree.Leaves);
        Dictionary<(int, int), double> forms =
            Vectors.Range(inverses.Length).ToDictionary(leaf => (leaf, leaf + 1), leaf => inverses[leaf]);
        foreach ((int start, int middle, int end, _) in Enumerable.Reverse(tree.Forks))
        {
            LongWork.ThrowIfStopped();
            double between = 0;
            for (int leaf = middle; leaf < end; leaf++)
            {
                between += inverses[leaf] * Vectors.Dot(lower.Row(leaf)[start..middle], inverses.AsSpan(start..middle));
            }

            forms[(start, end)] = forms[(start, middle)] + forms[(middle, end)] + (2 * between);
        }

        return (start, end) => Math.Max(forms[(start, end)], 0) / Math.Pow(Vectors.Sum(inverses.AsSpan(start..end)), 2);
    }
}
