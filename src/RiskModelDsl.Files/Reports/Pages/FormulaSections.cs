using RiskModelDsl.Files.Outputs;

namespace RiskModelDsl.Files.Reports;

/// <summary>The sections on a model's own names, and on its benchmark.</summary>
internal static class FormulaSections
{
    private const int MostPositions = 20;

    public static Html Values(Result result) => Blocks.Section("Definitions and variables", "", Blocks.Beside(
        Blocks.Table(FormulaSheets.Shortened("Definition", "Value", result.Values)),
        Blocks.Table(FormulaSheets.Shortened("Variable", "Value", result.Variables))));

    public static Html Active(Portfolio portfolio)
    {
        AssetReport[] active = [.. portfolio.Assets.Where(asset => FormulaSheets.Rounded(asset.ActiveWeight ?? 0) != 0)
            .OrderByDescending(asset => Math.Abs(asset.ActiveWeight!.Value))];
        return Blocks.Section("Against the benchmark", "", Blocks.Table(new Sheet(
            "active",
            ["Asset", new("Active weight", Style.Percent), new("Share of tracking error", Style.Percent)],
            active.Take(MostPositions).Select(asset => new object?[] { asset.Name, asset.ActiveWeight, asset.ActiveRiskShare }))
        {
            Note = active.Length > MostPositions ? $"The {MostPositions} largest of {Text.Of(active.Length)} active positions." : null,
        }));
    }
}
