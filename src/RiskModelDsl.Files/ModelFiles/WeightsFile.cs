using System.Text.Json;
using RiskModelDsl.Files.Tables;

namespace RiskModelDsl.Files.ModelFiles;

/// <summary>Reads weights to verify: a stored result, JSON by name or in order, or any file that can hold a vector.</summary>
internal static class WeightsFile
{
    public static ModelVector Read(string path, List<string> warnings)
    {
        if (!Path.GetExtension(path).Equals(".json", StringComparison.OrdinalIgnoreCase))
        {
            return VectorFile.Read(path, new TableFileOptions(), warnings);
        }

        try
        {
            using JsonDocument document = JsonDocument.Parse(TextFile.ReadText(path, DataFiles.MostModelBytes, warnings));
            return Weights(document.RootElement, Path.GetFileName(path));
        }
        catch (JsonException error)
        {
            throw new ModelException(
                FormattableString.Invariant($"{Path.GetFileName(path)}, line {error.LineNumber + 1}: this is not JSON."), error);
        }
    }

    private static ModelVector Weights(JsonElement root, string file)
    {
        bool Has(string key, out JsonElement value) =>
            (value = root.ValueKind == JsonValueKind.Object && root.TryGetProperty(key, out JsonElement found) ? found : default).ValueKind
                is JsonValueKind.Object or JsonValueKind.Array or JsonValueKind.String;
        double Number(JsonElement cell, string what) => cell.ValueKind == JsonValueKind.Number && cell.TryGetDouble(out double number)
            ? number
            : throw new ModelException($"{file}: {what} is not a number.");

        JsonElement weights = Has("weights", out JsonElement stated) ? stated
            : Has("status", out JsonElement status)
                ? throw new ModelException($"{file} is a result with no weights: its status is {status}.")
            : root;
        return weights.ValueKind switch
        {
            JsonValueKind.Array => ModelVector.Of([.. weights.EnumerateArray().Select((cell, i) => Number(cell, $"weight {i + 1}"))]),
            JsonValueKind.Object => ModelVector.ByName(
                weights.EnumerateObject().Select(pair =>
                    KeyValuePair.Create(pair.Name, Number(pair.Value, $"the weight of '{pair.Name}'")))),
            _ => throw new ModelException($"{file} must be a result, a map from each asset to its weight, or a list of weights."),
        };
    }
}
