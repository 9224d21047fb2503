using System.Text.Json;

namespace RiskModelDsl.Files.Outputs;

/// <summary>A portfolio's losses in the model's stresses.</summary>
internal static class StressSheets
{
    public static void WriteJson(Utf8JsonWriter json, Portfolio portfolio) => json.WriteObjects("stresses", portfolio.Stresses, stress =>
    {
        json.WriteString("name", stress.Name);
        json.WriteFigure("loss", stress.Loss);
        json.WriteByName("assets", stress.Assets);
    });

    /// <summary>A column for each stress: a row for each asset's part, and a last for the loss.</summary>
    public static Sheet ForFiles(Portfolio portfolio) => new(
        "stresses",
        ["name", .. portfolio.Stresses.Select(stress => new Column(stress.Name, Style.Percent))],
        portfolio.Stresses.Count == 0 ? [] : portfolio.Weights.Keys
            .Select(asset => (object?[])[asset, .. portfolio.Stresses.Select(stress => (object)stress.Assets[asset])])
            .Append(["total", .. portfolio.Stresses.Select(stress => (object)stress.Loss)]));

    public static Sheet ForScreen(Portfolio portfolio) => new(
        "stresses",
        ["stress", new("loss", Style.Percent), "most from"],
        portfolio.Stresses.Select(stress =>
            new object?[] { stress.Name, stress.Loss, string.Join(", ", Largest(stress).Select(part => part.Key)) }));

    /// <summary>The few assets that lose most.</summary>
    public static IEnumerable<KeyValuePair<string, double>> Largest(StressReport stress) =>
        stress.Assets.Where(part => FormulaSheets.Rounded(part.Value) > 0).OrderByDescending(part => part.Value).Take(3);
}
