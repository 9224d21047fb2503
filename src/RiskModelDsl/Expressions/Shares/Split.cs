using RiskModelDsl.Numerics;

namespace RiskModelDsl.Expressions;

/// <summary>The parts that risk is split into: assets or factors, each by itself or gathered into groups.</summary>
/// <param name="Names">The parts' names.</param>
/// <param name="MemberNames">The names of the assets, or of the factors.</param>
/// <param name="Factors">Null if the members are assets.</param>
/// <param name="Members">Each part's members; null if each member is a part.</param>
internal sealed record Split(Labels Names, Labels MemberNames, FactorModel? Factors, int[][]? Members)
{
    public int Count => Names.Count;

    public bool IsGrouped => Members is not null;

    /// <summary>Whether the parts are the assets themselves.</summary>
    public bool IsOverAssets => Factors is null && Members is null && Funds is null;

    /// <summary>Set if the members are what funds hold, whose marginal risks come from <see cref="SeenThrough"/>.</summary>
    public LookThrough? Funds { get; init; }

    public static Split OfAssets(Scope scope) => new(scope.Assets, scope.Assets, null, null);

    public static Split OfFactors(FactorModel factors) => new(factors.Labels, factors.Labels, factors, null);

    /// <summary>One part, which holds these assets, or these factors.</summary>
    public static Split OfOne(Scope scope, IReadOnlyList<string> names, string user)
    {
        var part = new Labels("part", [user]);
        if (scope.NamesHoldings(names))
        {
            return OfOne(scope.Underlying!, names, user) with { Funds = scope.Funds(user) };
        }

        return names.Count > 0 && scope.NamesFactors(names[0])
            ? OfFactors(scope.Market.Factors!) with { Names = part, Members = [scope.FactorsOf(names, user)] }
            : OfAssets(scope) with { Names = part, Members = [scope.AssetsOf(names)] };
    }

    /// <summary>The parts that these budgets are for, and a budget for each.</summary>
    public static (Split Split, double[] Budgets) WithBudgets(Scope scope, Over over, ModelVector budgets, bool rescale)
    {
        Require.Defined(over, "over");
        if (over == Over.LookThrough)
        {
            return Partition.OfHoldings(scope, budgets);
        }

        Split split = over switch
        {
            Over.Assets => OfAssets(scope),
            Over.Groups => Partition.OfAssets(scope, budgets),
            _ => Partition.OfFactors(scope, budgets),
        };
        double[] shares = Require.Shares(budgets, split.Names);
        return (split, rescale ? shares : budgets.Resolve(split.Names, "budgets"));
    }

    /// <summary>The members as parts, each with an equal slice of its group's budget.</summary>
    public (Split Split, double[] Budgets) SpreadEqually(double[] budgets)
    {
        double[] spread = new double[MemberNames.Count];
        for (int part = 0; part < Count; part++)
        {
            Scope.Indicator(Members![part]).AddTo(spread, budgets[part] / Members[part].Length);
        }

        return (this with { Names = MemberNames, Members = null }, Vectors.Scaled(spread, 1 / Vectors.Sum(spread)));
    }

    /// <summary>Each member's exposure: x, Aᵀx or Wᵀx.</summary>
    public double[] Exposures(double[] weights) =>
        Funds?.Weights(weights) ?? (Factors is null ? weights : Times(Factors.Loadings, weights));

    /// <summary>Each member's marginal risk: ∇R, or A⁺∇R.</summary>
    public double[] Marginals(double[] gradient) => Factors is null ? gradient : Times(Factors.PseudoInverse, gradient);

    /// <summary>Each part's risk contribution.</summary>
    public double[] Contributions(double[] weights, double[] gradient) => Totals(Vectors.Product(Exposures(weights), Marginals(gradient)));

    /// <summary>Sums a number for each member into one for each part.</summary>
    public double[] Totals(double[] ofMembers) =>
        Members is null ? ofMembers : Array.ConvertAll(Members, members => members.Sum(i => ofMembers[i]));

    /// <summary>The coefficients of a part's total exposure, with each member on the side that the signs give it.</summary>
    public SparseVector ExposureRow(int part, double[]? signs)
    {
        int[] members = Members?[part] ?? [part];
        if (Funds is not null)
        {
            double[] held = new double[MemberNames.Count];
            Scope.Indicator(members).AddTo(held, 1);
            return SparseVector.FromDense(LinearMap.Apply(Funds.Funds, held));
        }

        if (Factors is null)
        {
            return new SparseVector(members, Array.ConvertAll(members, i => signs?[i] ?? 1));
        }

        double[] row = new double[Factors.Loadings.Columns];
        Array.ForEach(members, factor => Vectors.AddScaled(row, signs?[factor] ?? 1, Factors.Loadings.Row(factor)));
        return SparseVector.FromDense(row);
    }

    private static double[] Times(Matrix matrix, double[] vector)
    {
        double[] product = new double[matrix.Rows];
        Kernels.Multiply(matrix, vector, product);
        return product;
    }
}
