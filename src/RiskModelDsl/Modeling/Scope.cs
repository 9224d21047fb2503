using System.Collections.Immutable;
using RiskModelDsl.Numerics;

namespace RiskModelDsl.Modeling;

/// <summary>A named set of assets or of factors. The members ascend.</summary>
internal sealed record Group(string Name, bool OfFactors, int[] Members);

/// <summary>What the names in a model stand for.</summary>
internal sealed class Scope(Market market, ImmutableList<Group>? groups = null)
{
    private Labels? groupNames;
    private SparseVector? ones;

    public Market Market => market;

    public Labels Assets => market.Labels;

    public ImmutableList<Group> Groups { get; } = groups ?? [];

    /// <summary>A 1 for every asset.</summary>
    public SparseVector Ones => ones ??= SparseVector.Filled(Assets.Count, 1);

    private Labels GroupNames => groupNames ??= new("group", Groups.Select(group => group.Name));

    public static SparseVector Indicator(int[] members) => new(members, Vectors.Filled(members.Length, 1));

    public Scope WithGroup(string name, IEnumerable<string> members)
    {
        string[] names = [.. members];
        Require.That(!string.IsNullOrWhiteSpace(name), $"A group needs a name.");
        Require.That(names.Length > 0, $"The group '{name}' has no members.");
        Require.That(!Groups.Exists(group => group.Name == name), $"The group '{name}' is defined twice.");

        Labels? factors = market.Factors?.Labels;
        int Known(Labels? labels) => names.Count(member => labels?.TryFind(member, out _) == true);
        Labels labels = Known(factors) > Known(Assets) ? factors! : Assets;
        int[] indices = [.. names.Select(member => labels.TryFind(member, out int index) ? index
            : throw new ModelException($"In the group '{name}': {Spelling.Unknown(labels.Kind, member, labels)}"))];
        return new Scope(market, Groups.Add(new Group(name, labels != Assets, Sorted(indices))));
    }

    /// <summary>The assets that these names of assets and groups cover.</summary>
    public int[] AssetsOf(IReadOnlyList<string> names) => MembersOf(names, Assets, ofFactors: false);

    /// <summary>The factors that these names of factors and groups cover.</summary>
    public int[] FactorsOf(IReadOnlyList<string> names, string user) =>
        MembersOf(names, Require.Factors(market, user).Labels, ofFactors: true);

    /// <summary>Whether the name is that of a factor or of a group of factors, and not that of an asset.</summary>
    public bool NamesFactors(string name) => GroupNames.TryFind(name, out int group) ? Groups[group].OfFactors
        : !Assets.TryFind(name, out _) && market.Factors?.Labels.TryFind(name, out _) == true;

    public Group? FindGroup(string name) => GroupNames.TryFind(name, out int group) ? Groups[group] : null;

    private static int[] Sorted(IEnumerable<int> indices) => [.. indices.Distinct().Order()];

    private int[] MembersOf(IReadOnlyList<string> names, Labels labels, bool ofFactors)
    {
        int[] Members(string name)
        {
            // An exact name wins over one that differs in letter case.
            Group? group = FindGroup(name) is { } found && found.OfFactors == ofFactors ? found : null;
            return labels.TryFind(name, out int index) && (group is null || (group.Name != name && labels[index] == name)) ? [index]
                : group?.Members ?? throw new ModelException(Spelling.Unknown(
                    $"{labels.Kind} or group",
                    name,
                    [.. labels, .. Groups.Where(each => each.OfFactors == ofFactors).Select(each => each.Name)]));
        }

        return names.Count == 1 ? Members(names[0]) : Sorted(names.SelectMany(Members));
    }
}
