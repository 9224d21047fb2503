using RiskModelDsl.Expressions;
using RiskModelDsl.Numerics;

namespace RiskModelDsl.Invariances;

/// <summary>Carries a model over to its own market, to learn which assets it tells apart and what it holds as code.</summary>
internal sealed class Survey : Rebinding
{
    private readonly List<int[]> sets;

    public Survey(Model model)
        : base(model.Scope, model.Market, Vectors.Range(model.Market.Assets.Count))
    {
        sets = [.. Source.Groups.Where(group => !group.OfFactors).Select(group => group.Members)];
        sets.AddRange(
            Source.Attributes.SelectMany(attribute => Enumerable.Range(0, attribute.Classes?.Count ?? 0).Select(attribute.Members)));
        model.Rebind(this);
    }

    public List<string> UserFunctions { get; } = [];

    /// <summary>A key that two assets share if no group, list of names or sign separates them.</summary>
    public string KindOf(int asset) => string.Concat(sets.Select(members => Array.BinarySearch(members, asset) >= 0 ? '1' : '0'));

    public override ModelVector Map(ModelVector vector, VectorRole role)
    {
        if (role == VectorRole.Signs)
        {
            double[] signs = vector.Resolve(Source.Assets, "signs");
            sets.Add([.. Enumerable.Range(0, signs.Length).Where(asset => signs[asset] < 0)]);
        }

        return vector;
    }

    public override IReadOnlyList<string> MapAssets(IReadOnlyList<string> names)
    {
        sets.Add(Source.AssetsOf(names));
        return names;
    }

    public override UserFunction Map(UserFunction function)
    {
        UserFunctions.Add(function.Name);
        return function;
    }
}
