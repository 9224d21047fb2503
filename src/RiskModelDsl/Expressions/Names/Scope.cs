using System.Collections.Immutable;
using RiskModelDsl.Numerics;

namespace RiskModelDsl.Expressions;

/// <summary>A named set of assets or of factors. The members ascend.</summary>
internal sealed record Group(string Name, bool OfFactors, int[] Members)
{
    /// <summary>Whether it was found in the market, and not stated.</summary>
    public bool IsCluster { get; init; }
}

/// <summary>A named formula, with the size and the depth that it has once the definitions in it are written out.</summary>
internal sealed record Definition(string Name, Formula Formula, int Size, int Depth);

/// <summary>What the names in a model stand for. It is immutable.</summary>
internal sealed partial class Scope(Market market)
{
    private Labels? groupNames;
    private Context? provisional;

    public Market Market { get; private set; } = market;

    public Labels Assets => Market.Labels;

    public RiskMeasure Risk { get; private set; } = RiskMeasure.Volatility;

    public ImmutableList<Group> Groups { get; private set; } = [];

    /// <summary>The benchmark's weights; null if there is none, or if it is a column of the market's table.</summary>
    public ModelVector? Benchmark { get; private set; }

    /// <summary>The weights that are held now; null if none are known.</summary>
    public ModelVector? Holdings { get; private set; }

    /// <summary>
    /// Where a formula is checked when it is given. The rules to come may yet make the weights non-negative, so here they count as such.
    /// </summary>
    public Context Provisional =>
        provisional ??= new(this, () => (new double[Assets.Count], Vectors.Filled(Assets.Count, double.PositiveInfinity)));

    private Labels GroupNames => groupNames ??= new("group", Groups.Select(group => group.Name));

    public static SparseVector Indicator(int[] members) => new(members, Vectors.Filled(members.Length, 1));

    public Scope WithRisk(RiskMeasure risk) => With(scope => scope.Risk = risk);

    public Scope WithBenchmark(ModelVector? weights) => With(scope => scope.Benchmark = weights);

    public Scope WithHoldings(ModelVector? weights) => With(scope => (scope.Holdings, scope.Book) = (weights, null));

    /// <summary>The vector, or the holdings if it stands for them.</summary>
    public ModelVector Held(ModelVector vector) => vector == ModelVector.Current ? Holdings ?? vector : vector;

    /// <summary>The members are assets or factors, or else earlier groups and the labels of attributes.</summary>
    public Scope WithGroup(string name, IEnumerable<string> members)
    {
        string[] names = [.. members];
        Require.That(!string.IsNullOrWhiteSpace(name), $"A group needs a name.");
        Require.That(names.Length > 0, $"The group '{name}' has no members.");
        Require.That(!Groups.Exists(group => group.Name == name), $"The group '{name}' is defined twice.");
        Require.That(!names.Any(NamesCluster), $"The group '{name}' cannot hold a cluster, whose members change with the market.");
        if (NamesHoldings(names))
        {
            return WithUnderlying(Underlying!.WithGroup(name, names));
        }

        Labels? factors = Market.Factors?.Labels;
        int Known(Labels? labels) => names.Count(member => labels?.TryFind(member, out _) == true);
        bool ofFactors = Known(factors) > Known(Assets) || (Known(Assets) == 0 && names.All(NamesFactors));
        Labels labels = ofFactors ? factors! : Assets;
        int[] Members(string member) => labels.TryFind(member, out int index) ? [index]
            : SetNamed(member, ofFactors)?.Members
                ?? throw new ModelException(
                    $"In the group '{name}': {Spelling.Unknown(labels.Kind, member, [.. labels, .. SetNames(ofFactors)])}");

        return With(scope => scope.Groups = Groups.Add(new Group(name, ofFactors, Sorted(names.SelectMany(Members)))));
    }

    /// <summary>The assets that these names of assets, groups and labels cover.</summary>
    public int[] AssetsOf(IReadOnlyList<string> names) => MembersOf(names, Assets, ofFactors: false);

    /// <summary>The factors that these names of factors and groups cover.</summary>
    public int[] FactorsOf(IReadOnlyList<string> names, string user) =>
        MembersOf(names, Require.Factors(Market, user).Labels, ofFactors: true);

    /// <summary>Whether the name is that of a factor or of a group of factors, and not that of an asset.</summary>
    public bool NamesFactors(string name) => GroupNames.TryFind(name, out int group)
        ? Groups[group].OfFactors
        : !Assets.TryFind(name, out _) && Market.Factors?.Labels.TryFind(name, out _) == true;

    /// <summary>Whether the name means one of these assets or factors, and no group. An exact name wins over one in another case.</summary>
    public bool NamesOne(string name, Labels labels) => labels.TryFind(name, out int index)
        && (FindGroup(name) is not { } group || group.OfFactors == (labels == Assets) || (group.Name != name && labels[index] == name));

    public Group? FindGroup(string name) => GroupNames.TryFind(name, out int group) ? Groups[group] : null;

    /// <summary>The group of this name, or the assets that have it for a label.</summary>
    public Group? SetNamed(string name, bool ofFactors)
    {
        Group? group = FindGroup(name) is { } found && found.OfFactors == ofFactors ? found : null;
        return ofFactors ? group : LabelNamed(name, group?.Members, "a group") ?? group;
    }

    /// <summary>The same names on another market. Only a <see cref="Rebinding"/> knows how to fill them in.</summary>
    public Scope On(Market other, ImmutableList<Group> groups) => With(scope =>
    {
        (scope.Market, scope.Groups) = (other, WithClustersOf(other, groups));
        scope.Underlying = other.LookThrough is { } funds ? Underlying?.On(funds.Underlying, Underlying.Groups) : null;
    });

    private static int[] Sorted(IEnumerable<int> indices) => [.. indices.Distinct().Order()];

    private IEnumerable<string> SetNames(bool ofFactors) => Groups.Where(group => group.OfFactors == ofFactors).Select(group => group.Name)
        .Concat(ofFactors ? [] : Attributes.SelectMany(attribute => attribute.Classes?.AsEnumerable() ?? []));

    private int[] MembersOf(IReadOnlyList<string> names, Labels labels, bool ofFactors)
    {
        int[] Members(string name) => NamesOne(name, labels)
            ? (ofFactors ? null : LabelNamed(name, [labels.IndexOf(name)], "an asset"))?.Members ?? [labels.IndexOf(name)]
            : SetNamed(name, ofFactors)?.Members
                ?? throw new ModelException(Spelling.Unknown($"{labels.Kind} or group", name, [.. labels, .. SetNames(ofFactors)]));

        return names.Count == 1 ? Members(names[0]) : Sorted(names.SelectMany(Members));
    }

    // A label serves as a group only where nothing else of its name means other assets.
    private Group? LabelNamed(string name, int[]? rival, string rivalKind)
    {
        Group? found = null;
        foreach (AttributeColumn attribute in Attributes)
        {
            if (attribute.Classes is { } classes && classes.TryFind(name, out int index))
            {
                int[] members = attribute.Members(index);
                Require.That(
                    rival?.SequenceEqual(members) != false,
                    $"'{name}' is ambiguous: it is {rivalKind}, and a label of '{attribute.Name}' for other assets. ",
                    $"For the label write {attribute.Name} = {FormulaWriter.Quote(name)}; else rename one.");
                _ = rival is null ? attribute.At(Vectors.Range(Assets.Count), Assets) : null;
                (found, rival, rivalKind) = (new Group(classes[index], false, members), members, $"a label of '{attribute.Name}'");
            }
        }

        return found;
    }

    // The private setters are used on a fresh copy only, before anyone else can see it.
    private Scope With(Action<Scope> change)
    {
        var scope = (Scope)MemberwiseClone();
        (scope.groupNames, scope.provisional) = (null, null);
        change(scope);
        return scope;
    }
}
