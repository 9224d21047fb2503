using System.Text;

namespace RiskModelDsl.Modeling;

/// <summary>A list that is written with a line for each item.</summary>
internal sealed record Lines(IEnumerable<object> Items);

/// <summary>Lays out a model file: a line for each key, down to the second level and wherever a list has a line for each item.</summary>
internal static class Block
{
    public static string Of(Keys keys)
    {
        var text = new StringBuilder();
        Write(keys, "", text);
        return text.ToString();
    }

    private static bool HasLines(object value) => value is Lines || (value is Keys keys && keys.Any(pair => HasLines(pair.Value)));

    private static void Write(Keys keys, string indent, StringBuilder text)
    {
        foreach ((string key, object value) in keys)
        {
            text.Append(indent).Append(Flow.Of(key)).Append(':');
            if (value is Lines lines)
            {
                text.Append('\n').AppendJoin("", lines.Items.Select(item => $"{indent}  - {Flow.Of(item)}\n"));
            }
            else if (value is Keys { Count: > 0 } inner && (indent.Length == 0 || HasLines(inner)))
            {
                Write(inner, indent + "  ", text.Append('\n'));
            }
            else
            {
                text.Append(' ').Append(Flow.Of(value)).Append('\n');
            }
        }
    }
}
