using System.CommandLine;
using RiskModelDsl.Files.ModelFiles;

namespace RiskModelDsl.Cli.Commands;

/// <summary>The number of a model file that <c>--vary</c> names.</summary>
internal sealed record Variation(string Path)
{
    public const string Example = "--vary objective.risk_budget.alpha --values -5 -1 0 1";
    private readonly string[] keys = Path.Split('.');

    /// <summary>What headings call it: the last key if that is a word of its own, such as alpha. 'max' would not say whose it is.</summary>
    public string Name =>
        BacktestKey is not null || (Entry.Fold(keys[0]) == "parameters" && keys.Length == 2)
        || (Entry.Fold(keys[0]) is "objective" or "risk" && keys[^1] is [>= 'a' and <= 'z', _, _, _, ..])
            ? keys[^1]
            : Path;

    /// <summary>The key within <c>backtest</c>, if it is one of those.</summary>
    public string? BacktestKey => Entry.Fold(keys[0]) == "backtest" ? Entry.Fold(keys[^1]) : null;

    public static Option<string> Option(string use) => new("--vary")
    {
        Description = $"The number to vary, such as parameters.aversion, objective.risk_budget.alpha or constraints.0.max. {use}".TrimEnd(),
        HelpName = "KEY.PATH",
    };
}
