using System.CommandLine;
using RiskModelDsl.Files;
using RiskModelDsl.Files.ModelFiles;
using RiskModelDsl.Files.Outputs;
using RiskModelDsl.Studies;

namespace RiskModelDsl.Cli.Commands;

internal sealed class BacktestVerb() : Verb("backtest", "Solve on a rolling window of the table, and hold each answer until the next.")
{
    private readonly Option<int?> window = Rows("--window", "The returns that each decision sees");
    private readonly Option<int?> rebalance = Rows("--rebalance", "From one decision to the next");
    private readonly Option<int?> lag = Rows("--lag", "From a decision to its trade");
    private readonly Option<string> cost = new("--cost") { Description = "The cost of trading, such as 0.1%, in place of the file's.", HelpName = "FRACTION" };

    public override IEnumerable<Option> Options => [window, rebalance, lag, cost];

    public override bool TakesManyFiles => true;

    public override bool HasReport => true;

    public override Output Run(Invocation call)
    {
        (string, Model, BacktestOptions)[] runs = [.. Names(call.Documents).Zip(call.Documents, (name, file) => (name, call.ModelOf(file), OptionsOf(file, call)))];
        IReadOnlyDictionary<string, BacktestResult> results =
            call.WithProgress("Backtesting", progress => Study.BacktestEach(runs, new Steps(progress, call.Cancellation)));
        return BacktestOutput.Of(results) with { Report = HtmlReport.Of(results, runs.Length == 1 ? call.Title : null) };
    }

    private static Option<int?> Rows(string name, string meaning) => new(name) { Description = $"{meaning}, in place of the file's.", HelpName = "ROWS" };

    /// <summary>The files' names, numbered if two are alike.</summary>
    private static string[] Names(IReadOnlyList<ModelDocument> documents)
    {
        string[] names = [.. documents.Select(document => Path.GetFileNameWithoutExtension(document.Name) is [_, ..] stem ? stem : document.Name)];
        return names.Distinct().Count() == names.Length ? names : [.. names.Select((name, index) => $"{name} ({index + 1})")];
    }

    // A file with no schedule of its own takes that of the first file that has one.
    private BacktestOptions OptionsOf(ModelDocument document, Invocation call)
    {
        Section? section = document.Backtest ?? call.Documents.Select(other => other.Backtest).FirstOrDefault(found => found is not null);
        BacktestOptions stated = section is not null ? BacktestReader.Read(section, call.Value(window))
            : call.Value(window) is int rows ? new BacktestOptions { Window = rows }
            : throw new ModelException($"{document.Name} has no 'backtest' section. Add one, such as 'backtest: {{window: 156, rebalance: 4}}', or give '--window'.");
        return stated with
        {
            Rebalance = call.Value(rebalance) ?? stated.Rebalance,
            Lag = call.Value(lag) ?? stated.Lag,
            Cost = call.Value(cost) is { } text ? ValueList.Number(text, cost.Name) : stated.Cost,
            Levered = stated.Levered && (document.Backtest is not null || document.Model.TargetVolatility is not null),
        };
    }
}
