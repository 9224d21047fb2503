using RiskModelDsl.Numerics;

namespace RiskModelDsl.Expressions;

/// <summary>Finds the elements that a selection picks: by the names of elements, groups and labels, and by tests of attributes.</summary>
internal sealed class Selector(Resolver resolver)
{
    private Scope Scope => resolver.Scope;

    /// <summary>A name in a selection may look like a number.</summary>
    public static string? NameIn(Formula criterion) => criterion switch
    {
        Name name => name.Text,
        Literal literal => literal.Excerpt?.ToString() ?? literal.ToString(),
        _ => null,
    };

    /// <summary>The places of the elements, in the order in which they are named. One element, named by itself, has no labels.</summary>
    public (int[] Places, Labels? Labels) Pick(Items criteria, Labels over)
    {
        if (Scope.Of(over) is var owner && owner != Scope)
        {
            return new Selector(new Resolver(owner.Provisional)).Pick(criteria, over);
        }

        int[] places = [.. criteria.All.SelectMany(criterion => Resolver.At(criterion, () => Places(criterion, over))).Distinct()];
        bool isOne = criteria.All is [var only] && NameIn(only) is { } name && (Universe(over) is not { } all || Scope.NamesOne(name, all));
        return (places, isOne ? null : new Labels(over.Kind, places.Select(place => over[place])));
    }

    /// <summary>The assets that a vector's elements stand for.</summary>
    public int[] AssetsOf(Labels labels, string user) => labels == Scope.Assets ? Vectors.Range(labels.Count)
        : labels.Kind == Scope.Assets.Kind ? [.. labels.Select(Scope.Assets.IndexOf)]
        : throw new ModelException($"{user} needs a vector by asset, and this one has {Alignment.Describe(labels)}.");

    private Labels? Universe(Labels over) =>
        over.Kind == Scope.Assets.Kind ? Scope.Assets : over.Kind == Scope.Market.Factors?.Labels.Kind ? Scope.Market.Factors.Labels : null;

    private int[] Places(Formula criterion, Labels over)
    {
        if (NameIn(criterion) is not { } name)
        {
            return criterion is Relation test ? Passing(test, over) : throw new ModelException(
                $"'{criterion.Quoted()}' selects nothing. Write names, in quotes unless they are plain words, or a test such as esg < 40.");
        }

        if (Universe(over) is not { } all)
        {
            return [over.IndexOf(name)];
        }

        int[] members = all == Scope.Assets ? Scope.AssetsOf([name]) : Scope.FactorsOf([name], name);
        return over == all ? members
            : Scope.NamesOne(name, all) ? [over.IndexOf(name)]
            : [.. members.Select(i => over.TryFind(all[i], out int place) && over[place] == all[i] ? place : -1)
                .Where(place => place >= 0)];
    }

    private int[] Passing(Relation test, Labels over)
    {
        int[] assets = AssetsOf(over, "The test of an attribute");
        double[] Side(Formula side) => side is Name name && Scope.Symbol(name.Text) is AttributeColumn { Classes: null } attribute
            ? attribute.At(assets, Scope.Assets)
            : resolver.Figures(side, assets);

        if (test is { Sides: [Name key, var label], Relations: [var relation] }
            && Scope.Symbol(key.Text) is AttributeColumn { Classes: { } classes } column)
        {
            Require.That(
                relation is "=" or "!=" && NameIn(label) is not null, $"'{key.Text}' has labels: test it with = or != and one of them.");
            double wanted = Resolver.At(label, () => classes.IndexOf(NameIn(label)!));
            double[] labels = column.At(assets, Scope.Assets);
            return [.. Enumerable.Range(0, assets.Length).Where(j => Holds(labels[j], relation, wanted))];
        }

        double[][] sides = Array.ConvertAll(test.Sides, Side);
        return [.. Enumerable.Range(0, assets.Length)
            .Where(j => Enumerable.Range(0, test.Relations.Length).All(k => Holds(sides[k][j], test.Relations[k], sides[k + 1][j])))];
    }

    private static bool Holds(double left, string relation, double right) => relation switch
    {
        "<" => left < right,
        "<=" => left <= right,
        ">" => left > right,
        ">=" => left >= right,
        "=" => left == right,
        _ => left != right,
    };
}
