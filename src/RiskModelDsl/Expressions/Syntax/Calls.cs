namespace RiskModelDsl.Expressions;

/// <summary>Matches the arguments of a call in text to its word's parameters, by position and then by name.</summary>
internal static class Calls
{
    public static Call Of(string name, IEnumerable<(string? Key, Formula Value)> arguments, Excerpt place)
    {
        Word word = Vocabulary.Find(name) ?? throw place.Error(Vocabulary.Unknown("function", name, []));
        var given = new List<Formula>?[word.Parameters.Count];
        int next = 0;
        foreach ((string? key, Formula value) in arguments)
        {
            int at = key is not null ? word.IndexOf(key) : next > 0 && word.Parameters[next - 1].IsRepeated ? next - 1 : next;
            if (at < 0 || at >= given.Length || (given[at] is not null && !word.Parameters[at].IsRepeated))
            {
                string fault =
                    at < 0 ? $"has no argument '{key}'" : at < given.Length ? $"is given '{key}' twice" : "is given too many arguments";
                throw (value.Excerpt ?? place).Error($"'{word.Name}' {fault}. Write {word.Signature}.");
            }

            (given[at] ??= []).Add(value);
            next = at + 1;
        }

        return new Call(
            word,
            [.. given.Select((values, k) => values is null ? null : word.Parameters[k].IsRepeated ? new Items([.. values]) : values[0])])
        {
            Excerpt = place,
        };
    }
}
