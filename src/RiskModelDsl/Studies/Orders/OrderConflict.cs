using RiskModelDsl.Modeling;

namespace RiskModelDsl.Studies;

/// <summary>Names the rules and the keys of <c>trading</c> that leave no orders.</summary>
internal static class OrderConflict
{
    /// <summary>The deletion filter: each is left out in turn, and stays out if the rest are still proved to clash.</summary>
    /// <param name="terms">Terms that are proved to clash.</param>
    /// <param name="search">Searches for any orders; null once the work is stopped, after which all that is left stays in.</param>
    public static Result Of(OrderTerms terms, Func<OrderTerms, FoundOrders?> search)
    {
        using LongWork? step = LongWork.Step("finding a conflict");
        (List<string> needed, bool isMinimal, bool isStopped) = ([], true, false);
        void Drop(string name, OrderTerms without)
        {
            step?.Tell(FormattableString.Invariant($"at most {terms.Rules.Length + terms.Keys.Count()} rules"));
            FoundOrders? searched = isStopped ? null : search(without);
            (isStopped, FoundOrders found) = (searched is null, searched ?? FoundOrders.Nothing);
            (terms, isMinimal) = (found.IsImpossible ? without : terms, isMinimal && (found.IsImpossible || found.Trades is not null));
            needed.AddRange(found.IsImpossible ? [] : [name]);
        }

        foreach (Rule rule in terms.Rules)
        {
            Drop(rule.Name, terms with { Rules = [.. terms.Rules.Where(other => other != rule)] });
        }

        foreach (string key in terms.Keys.ToArray())
        {
            Drop(key, terms.Without(key));
        }

        string names = Spelling.List(needed.Select(name => $"'{name}'"));
        string advice =
            Array.Find(terms.Rules, rule => rule.Limit.SharedMin is double min && min != 0 && min == rule.Limit.SharedMax) is { } exact
            ? $" Lots and costs seldom allow an exact weight: give '{exact.Name}' a range."
            : "";
        string spare = isMinimal ? ", though without any one of them the rest can be met"
            : ". The search for a smaller set was cut short, so this one may not be minimal";
        return new Result(Status.Infeasible, $"No orders meet {names}{(needed.Count > 1 ? $" together{spare}" : "")}.{advice}")
        {
            Conflict = [.. needed.Select(name => new Clash(name, null))],
            ConflictIsMinimal = isMinimal || needed.Count == 1,
        };
    }
}
