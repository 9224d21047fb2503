using System.Collections;
using System.Globalization;
using System.Text.RegularExpressions;

namespace RiskModelDsl.Modeling;

/// <summary>The keys of a map in a model file, in order. A key whose value is null is left out.</summary>
internal sealed class Keys : IEnumerable<(string Key, object Value)>
{
    private readonly List<(string, object)> pairs = [];

    public int Count => pairs.Count;

    /// <summary>Null if there are none, so that the map itself is left out.</summary>
    public Keys? IfAny => Count > 0 ? this : null;

    public static Keys Of<T>(IEnumerable<T> items, Func<T, string> key, Func<T, object?> value)
    {
        var keys = new Keys();
        foreach (T item in items)
        {
            keys.Add(key(item), value(item));
        }

        return keys;
    }

    public void Add(string key, object? value) => pairs.AddRange(value is null ? [] : [(key, value)]);

    /// <summary>A choice with these keys for its options, or its bare name if there are none.</summary>
    public object Under(string choice) => Count > 0 ? new Keys { { choice, this } } : choice;

    public IEnumerator<(string Key, object Value)> GetEnumerator() => pairs.GetEnumerator();

    IEnumerator IEnumerable.GetEnumerator() => GetEnumerator();
}

/// <summary>Writes a value of a model file in one line of YAML, with every digit.</summary>
internal static partial class Flow
{
    public static string Of(object? value) => value switch
    {
        null or double.NaN => "null",
        string text => Text(text),
        bool flag => flag ? "true" : "false",
        double number when double.IsInfinity(number) => number > 0 ? ".inf" : "-.inf",
        double number => Digits(number),
        int count => count.ToString(CultureInfo.InvariantCulture),
        ModelVector vector => Of(Plain(vector)),
        Keys keys => $"{{{string.Join(", ", keys.Select(pair => $"{Text(pair.Key)}: {Of(pair.Value)}"))}}}",
        IEnumerable items => $"[{string.Join(", ", items.Cast<object?>().Select(Of))}]",
        _ => throw new ArgumentException($"{value.GetType().Name} has no form in a model file.", nameof(value)),
    };

    private static object Plain(ModelVector vector) =>
        vector == ModelVector.Equal ? "equal"
        : vector == ModelVector.Current ? "current"
        : vector.Uniform is double all ? all
        : vector.Named is { } named ? Keys.Of(named, entry => entry.Key, entry => entry.Value)
        : vector.Listed!;

    private static string Text(string text) =>
        Bare().IsMatch(text) ? text : $"\"{string.Concat(text.Select(Escaped))}\"";

    private static string Escaped(char letter) => letter switch
    {
        '"' or '\\' => $"\\{letter}",
        _ when char.IsControl(letter) || letter is '\u2028' or '\u2029' or '\uFEFF' or >= '\uFFFE' => $"\\u{(int)letter:X4}",
        _ => letter.ToString(),
    };

    // Other readers of YAML would take the words that are left out for no text.
    [GeneratedRegex(@"\A(?!(?i:null|true|false|yes|no|on|off|y|n)\z)[A-Za-z_][A-Za-z0-9_]*\z")]
    private static partial Regex Bare();

    /// <summary>The shortest text that reads back as the same number. A snapshot or an export is millions of these.</summary>
    public static string Digits(double number)
    {
        LongWork.ThrowIfStopped();
        return (number + 0.0).ToString("R", CultureInfo.InvariantCulture).Replace('E', 'e');
    }
}
