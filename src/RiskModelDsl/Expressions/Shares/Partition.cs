namespace RiskModelDsl.Expressions;

/// <summary>Finds the groups that budgets are meant for, and checks that each member is in exactly one.</summary>
internal static class Partition
{
    /// <summary>The labels of attributes that the budgets name, each as a group.</summary>
    public static IEnumerable<Group> LabelsIn(Scope scope, ModelVector budgets) => (budgets.Named ?? [])
        .Where(entry => scope.FindGroup(entry.Key) is null).Select(entry => scope.SetNamed(entry.Key, false)).OfType<Group>();

    /// <summary>The groups that the budgets name, and any others that fill the gaps. With no names, all groups of assets.</summary>
    public static Split OfAssets(Scope scope, ModelVector budgets)
    {
        Group[] all = [.. scope.Groups.Where(group => !group.OfFactors), .. LabelsIn(scope, budgets)];
        Require.That(all.Length > 0, $"'over: groups' needs 'groups' of assets.");
        var names = new Labels("group", all.Select(group => group.Name));
        Group[] named = budgets.Named is { } entries ? [.. entries.Select(entry => all[names.IndexOf(entry.Key)]).Distinct()] : all;
        List<Group> parts = Disjoint(scope.Assets, named, all);
        string[] missed =
            [.. Enumerable.Range(0, scope.Assets.Count).Except(parts.SelectMany(part => part.Members)).Select(i => scope.Assets[i])];
        Require.That(
            missed.Length == 0,
            $"Budgets over groups need each asset in exactly one group, but {Spelling.List(missed)} ",
            $"{(missed.Length == 1 ? "is" : "are")} in none. Add to 'groups'; a group's budget may be 0.");
        return Gathered(Split.OfAssets(scope), "group", [.. all.Intersect(parts)]);
    }

    /// <summary>The factors, except that the groups of factors which the budgets name stand for their members.</summary>
    public static Split OfFactors(Scope scope, ModelVector budgets)
    {
        Split factors = Split.OfFactors(Require.Factors(scope.Market, "over: factors"));
        string[] keys = [.. budgets.Named?.Select(entry => entry.Key) ?? []];
        Group[] each = [.. factors.Names.Select((name, j) => new Group(name, true, [j]))];
        Group[] named = [.. keys.Select(key => new Group(key, true, scope.FactorsOf([key], "budgets")))];
        return Array.TrueForAll(keys, key => factors.Names.TryFind(key, out _))
            ? factors
            : Gathered(factors, "factor", Disjoint(factors.Names, named, each));
    }

    /// <summary>
    /// What the funds hold, or the groups of that which the budgets name, with budgets that sum to 1. A part that no fund holds can have
    /// no risk, as when it sits out in a backtest, and so is left out.
    /// </summary>
    public static (Split Split, double[] Budgets) OfHoldings(Scope scope, ModelVector budgets)
    {
        LookThrough funds = scope.Funds("over: look_through");
        Scope inner = scope.Underlying!;
        bool namesGroups =
            budgets.Named?.Any(entry => !inner.Assets.TryFind(entry.Key, out _) && inner.SetNamed(entry.Key, false) is not null) == true;
        Split all = (namesGroups ? OfAssets(inner, budgets) : Split.OfAssets(inner)) with { Funds = funds };
        double[] shares = Require.Shares(budgets, all.Names);
        Numerics.SparseVector[] holders = funds.Holders();
        int[][] held = [.. all.Names.Select((_, part) => Array.FindAll(all.Members?[part] ?? [part], j => holders[j].Count > 0))];
        if (Array.TrueForAll(holders, holder => holder.Count > 0))
        {
            return (all, shares);
        }

        int[] kept = [.. Enumerable.Range(0, all.Count).Where(part => held[part].Length > 0)];
        double total = kept.Sum(part => shares[part]);
        Require.That(total > 0, $"'budgets' are 0 for all that the 'funds' hold.");
        return (
            Gathered(all, all.Names.Kind, [.. kept.Select(part => new Group(all.Names[part], false, held[part]))]),
            Array.ConvertAll(kept, part => shares[part] / total));
    }

    private static Split Gathered(Split members, string kind, List<Group> parts) =>
        members with { Names = new Labels(kind, parts.Select(part => part.Name)), Members = [.. parts.Select(part => part.Members)] };

    private static List<Group> Disjoint(Labels members, Group[] required, Group[] fillers)
    {
        var owners = new Group?[members.Count];
        var parts = new List<Group>();
        foreach (Group group in required.Concat(fillers.Except(required)))
        {
            int shared = Array.FindIndex(group.Members, member => owners[member] is not null);
            if (shared < 0)
            {
                Array.ForEach(group.Members, member => owners[member] = group);
                parts.Add(group);
            }
            else if (required.Contains(group))
            {
                int member = group.Members[shared];
                throw new ModelException(
                    "Budgets need groups that do not overlap, "
                        + $"but {members.Kind} '{members[member]}' is in both '{owners[member]!.Name}' and '{group.Name}'.");
            }
        }

        return parts;
    }
}
