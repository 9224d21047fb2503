using System.Text.RegularExpressions;

namespace RiskModelDsl.Files.ModelFiles;

/// <summary>Advice for a formula that YAML took for something else. It is asked for only once something is wrong.</summary>
internal static partial class FormulaTraps
{
    private const string Mend = "Put the whole formula in double quotes.";

    /// <summary>For an unknown key, which may be a piece of a formula.</summary>
    public static string? InKey(Entry stray) => (stray.Key.Count("([{".Contains) - stray.Key.Count(")]}".Contains)) switch
    {
        > 0 => $"YAML ends '{stray.Key}' at the ': ' after it, and takes it for a key. {Mend}",
        < 0 => $"YAML cuts a formula in {{ }} at each comma, and takes '{stray.Key}' for a key. {Mend}",
        _ => null,
    };

    /// <summary>For an item of a list that names no quantity.</summary>
    public static string? InItem(Entry stray) => stray.Word is { } word && word.AsSpan().ContainsAny("<=>≤≥")
        ? $"To name a rule, write {{name: {stray.Key}, rule: \"{word}\"}}."
        : null;

    /// <summary>For a line that is not valid YAML.</summary>
    public static string? InLine(string line) => Value().Match(line).Groups["value"].Value.TrimEnd() switch
    {
        var value when !Operation().IsMatch(value) => null,
        ['-', ' ', ..] => $"A formula that starts with '- ' is taken for a list. {Mend}",
        ['\'' or '"', ..] value when value[^1] != value[0] => $"A formula that starts with a quote ends, for YAML, at the next one. {Mend}",
        ['[' or '{', ..] value when value[^1] is not (']' or '}' or ',') =>
            $"A formula that starts with '{value[0]}' is taken for a list or a map. {Mend}",
        ['[' or '{', ..] value when Selection().IsMatch(value) =>
            $"Inside [ ] or {{ }}, YAML takes a formula's brackets for its own. {Mend}",
        [not ('[' or '{' or '\'' or '"'), ..] value when value.Contains(": ", StringComparison.Ordinal) =>
            $"YAML takes a formula's ': ' for the end of a key. {Mend}",
        _ => null,
    };

    // What follows the dash of a list item and a key.
    [GeneratedRegex(@"^\s*(- +)?([\w ]+: +)?(?<value>.*)")]
    private static partial Regex Value();

    [GeneratedRegex(@"[<=>*^≤≥]|\w\(|^- +[a-z]")]
    private static partial Regex Operation();

    [GeneratedRegex(@"^[^""]*[\w(]\[")]
    private static partial Regex Selection();
}
