using RiskModelDsl.Files.ModelFiles;
using RiskModelDsl.Files.Outputs;

namespace RiskModelDsl.Files;

/// <summary>Reads a backtest's settings, and writes studies as the command line does.</summary>
public static class StudyFile
{
    /// <summary>The model in this file, and the settings in its <c>backtest</c> section.</summary>
    /// <exception cref="ModelException">The file is at fault, or has no such section.</exception>
    public static (Model Model, BacktestOptions Options) LoadBacktest(string path)
    {
        ModelDocument document = ModelDocument.Open(path, forBacktest: true);
        Section section = document.Backtest ?? throw new ModelException($"{document.Name} has no 'backtest' section.");
        return (document.Model, BacktestReader.Read(section));
    }

    /// <summary>One JSON object: the status, the message, the warnings and the points.</summary>
    public static string ToJson(this SweepResult sweep) => ResultFile.Text(OutputOf(sweep), OutputFormat.WriteJson);

    /// <summary>
    /// One JSON object: the status, the message, the warnings, the statistics, the regression, the returns and the rebalances.
    /// </summary>
    public static string ToJson(this BacktestResult backtest) => ResultFile.Text(OutputOf(backtest), OutputFormat.WriteJson);

    /// <inheritdoc cref="ResultFile.Save(Result, string)"/>
    public static void Save(this SweepResult sweep, string path) => ResultFile.Save(OutputOf(sweep), path);

    /// <inheritdoc cref="ResultFile.Save(Result, string)"/>
    public static void Save(this BacktestResult backtest, string path) => ResultFile.Save(OutputOf(backtest), path);

    /// <inheritdoc cref="ResultFile.Save(Result, string)"/>
    public static void Save(this IReadOnlyDictionary<string, BacktestResult> backtests, string path) => ResultFile.Save(
        backtests.Count > 0 ? BacktestOutput.Of(backtests) : throw new ModelException("There is no backtest to write."), path);

    /// <summary>One JSON object: the status, the message, the warnings, each asset's band and the failures.</summary>
    public static string ToJson(this StabilityResult study) => ResultFile.Text(StabilityOutput.Of(study), OutputFormat.WriteJson);

    /// <inheritdoc cref="ResultFile.Save(Result, string)"/>
    public static void Save(this StabilityResult study, string path) => ResultFile.Save(StabilityOutput.Of(study), path);

    private static Output OutputOf(SweepResult sweep) => new SweepOutput(sweep).ToOutput();

    private static Output OutputOf(BacktestResult backtest) =>
        BacktestOutput.Of(new Dictionary<string, BacktestResult> { ["value"] = backtest });
}
