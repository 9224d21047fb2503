using System.Text.Json;
using RiskModelDsl.Files.ModelFiles;

namespace RiskModelDsl.Files.Outputs;

/// <summary>
/// One number of a result's JSON, as keys joined by points: <c>weights.Gold</c>. A row of a list goes by its name, or its index from 0.
/// </summary>
internal static class ResultField
{
    /// <summary>Null where the field is undefined.</summary>
    /// <exception cref="ModelException">The path leads to no number.</exception>
    public static double? Of(Result result, string path)
    {
        using var text = new MemoryStream();
        OutputFormat.WriteJson(Output.Of(result), text);
        using JsonDocument document = JsonDocument.Parse(text.ToArray());
        JsonElement at = document.RootElement;
        for (string[] steps = path.Split('.', StringSplitOptions.TrimEntries); steps.Length > 0 && at.ValueKind != JsonValueKind.Null;)
        {
            (string Name, JsonElement Value)[] parts = [.. PartsOf(at)];

            // A name may hold points itself, so the longest that fits is taken.
            string[] fits = [.. parts.Select(part => part.Name).Where(name => Entry.Fold(name) == Entry.Fold(Start(steps, name)))];
            string found = fits.MaxBy(name => (name.Length, name == Start(steps, name))) ?? throw new ModelException(
                $"'{path}' is no number of the result. {Spelling.Unknown("field", steps[0], parts.Select(part => part.Name))}");
            (at, steps) = (Array.Find(parts, part => part.Name == found).Value, [.. steps.Skip(found.Split('.').Length)]);
        }

        return at.ValueKind switch
        {
            JsonValueKind.Number => at.GetDouble(),
            JsonValueKind.Null => null,
            _ => throw new ModelException($"'{path}' is no number of the result."
                + (PartsOf(at).FirstOrDefault().Name is { } part ? $" Name one of its parts, as in {path}.{part}." : "")),
        };
    }

    private static string Start(string[] steps, string name) => string.Join('.', steps.Take(name.Split('.').Length));

    private static IEnumerable<(string Name, JsonElement Value)> PartsOf(JsonElement element) => element.ValueKind switch
    {
        JsonValueKind.Object => element.EnumerateObject().Select(field => (field.Name, field.Value)),
        JsonValueKind.Array => element.EnumerateArray()
            .Where(row => row.ValueKind == JsonValueKind.Object && row.TryGetProperty("name", out _))
            .Select(row => (row.GetProperty("name").GetString()!, row))
            .Concat(element.EnumerateArray().Select((row, index) => (FormattableString.Invariant($"{index}"), row))),
        _ => [],
    };
}
