using RiskModelDsl.Compilation;
using RiskModelDsl.Numerics;
using RiskModelDsl.Programs;

namespace RiskModelDsl.Modeling;

/// <summary>An index of the contributions p, rescaled to sum to 1. For entropy it is Σ p ln p, so that less is always better.</summary>
internal sealed record ConcentrationAtom(ConcentrationIndex Index, Over Over) : ShareAtom
{
    // Entropy is not defined for a negative share. Charging this slope for one continues it convexly, and changes it only below e^−40.
    private const double NegativeSharePrice = 40;

    public override string Name => Words.Of(Index);

    public override bool IsCurved => true;

    public override ShareMap Map(Scope scope) => new(Budgets(scope).Split, null);

    public override void Check(Scope scope)
    {
        Require.Defined(Index, "index");
        Require.That(Map(scope).Count > 1, $"'min_concentration' needs at least two {Words.Of(Over)} to spread risk over.");
    }

    public override Budgeting Budgets(Scope scope)
    {
        (Split split, double[] even) = Split.WithBudgets(scope, Over, ModelVector.Equal, rescale: true);
        return new(split, Programs.Budgets.Of(even), 1, null);
    }

    public override SquaresLink? AsSquares(Scope scope) =>
        Index == ConcentrationIndex.Herfindahl && Map(scope) is var map
            ? new(map with { IsCentred = true }, map.Count / (map.Count - 1.0))
            : null;

    public override double? Error(Valuation at) => Vectors.MaxMagnitude((Map(at.Scope) with { IsCentred = true }).Value(at));

    /// <summary>Whether the index is defined at these weights.</summary>
    public bool IsDefined(Valuation at) => Index != ConcentrationIndex.Entropy || Map(at.Scope).Value(at).Min() >= -1e-9;

    public override double Evaluate(Valuation at)
    {
        double[] shares = Map(at.Scope).Value(at);
        return Index switch
        {
            ConcentrationIndex.Herfindahl => Concentration.Of(shares).Herfindahl ?? double.NaN,
            ConcentrationIndex.Gini => Concentration.Of(shares).Gini ?? double.NaN,
            _ => shares.Sum(share => share > 0 ? share * Math.Log(share) : -NegativeSharePrice * share),
        };
    }

    public override ConvexSum Compile(Compiler compiler)
    {
        ShareMap map = Map(compiler.Scope);
        int shares = compiler.Link(map, 1);
        return Index == ConcentrationIndex.Gini ? Gini(compiler, shares, map.Count) : Entropy(compiler, shares, map.Count);
    }

    // Gini's index is Σ |pᵢ − pⱼ| / n over i < j, and |d| = 2 max(d, 0) − d.
    private static ConvexSum Gini(Compiler compiler, int shares, int n)
    {
        int pairs = n * (n - 1) / 2;
        int first = compiler.AddVariables(pairs, 0);
        for (int i = 0, excess = first; i < n; i++)
        {
            for (int j = i + 1; j < n; j++)
            {
                compiler.AddRow(new SparseVector([shares + i, shares + j, excess++], [-1, 1, 1]), 0, double.PositiveInfinity);
            }
        }

        SparseVector differences = SparseVector.FromDense([.. Enumerable.Range(0, n).Select(i => (2.0 * i) + 1 - n)], shares);
        return new ConvexSum(differences.Plus(SparseVector.FromDense(Vectors.Filled(pairs, 2), first))).Times(1.0 / n);
    }

    private static ConvexSum Entropy(Compiler compiler, int shares, int n)
    {
        (int positive, int negative) = (compiler.AddVariables(n, 0), compiler.AddVariables(n, 0));
        for (int j = 0; j < n; j++)
        {
            compiler.AddRow(new SparseVector([shares + j, positive + j, negative + j], [-1, 1, -1]), 0, 0);
        }

        return new ConvexSum(
            SparseVector.FromDense(Vectors.Filled(n, NegativeSharePrice), negative),
            [new Term(new RelativeEntropy(Vectors.Filled(n, 1)), 1, positive)]);
    }
}
