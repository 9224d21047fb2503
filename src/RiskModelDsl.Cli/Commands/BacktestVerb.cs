using System.CommandLine;
using RiskModelDsl.Files;
using RiskModelDsl.Files.ModelFiles;
using RiskModelDsl.Files.Outputs;
using RiskModelDsl.Studies;

namespace RiskModelDsl.Cli.Commands;

internal sealed class BacktestVerb() : Verb("backtest", "Solve on a rolling window of the table, and hold each answer until the next.")
{
    private readonly Option<string> window = Setting("--window", "The returns that each decision sees: rows, or 26w, 36m, 3y");
    private readonly Option<string> rebalance = Setting("--rebalance", "Rows, or weekly, monthly, quarterly or yearly");
    private readonly Option<string> lag = Setting("--lag", "The rows from a decision to its trade");
    private readonly Option<string> vary = Variation.Option("The first file is run at each value.");
    private readonly Option<string[]> values = ValueList.Option("The values for --vary.");

    private readonly Option<string> cost = new("--cost")
    {
        Description = "The cost of trading, such as 0.1%, in place of the file's.",
        HelpName = "FRACTION",
    };

    public override IEnumerable<Option> Options => [window, rebalance, lag, cost, vary, values];

    public override bool TakesManyFiles => true;

    public override bool HasReport => true;

    // A row for each period after the first window, and four columns before the holdings.
    public override (long Rows, long Columns) LargestSheet(Invocation call) => (
        call.Documents.Max(file => file.Model.Market.History?.Count - OptionsOf(file, call).Window) ?? 0,
        4 + call.Documents.Max(file => file.Model.Market.Assets.Count));

    public override Output Run(Invocation call)
    {
        (string, Model, BacktestOptions)[] runs =
            [.. Candidates(call).Select(each => (each.Name, call.ModelOf(each.Document), OptionsOf(each.Document, call)))];
        IReadOnlyDictionary<string, BacktestResult> results =
            call.WithProgress("Backtesting", progress => Study.BacktestEach(runs, new Steps(progress, call.Cancellation)));
        return BacktestOutput.Of(results) with { SaveReport = HtmlReport.Of(results, call.Documents.Count == 1 ? call.Title : null).Save };
    }

    private static Option<string> Setting(string name, string meaning) =>
        new(name) { Description = $"{meaning}, in place of the file's.", HelpName = "ROWS" };

    // An option is read as its key in a model file is.
    private static Entry? EntryOf(Option<string> option, Invocation call) =>
        call.Value(option) is { } text ? new(option.Name, 0, new Scalar(0, text), new Origin(option.Name, new DataFiles(""))) : null;

    /// <summary>The files' names, numbered if two are alike.</summary>
    private static string[] Names(IReadOnlyList<ModelDocument> documents)
    {
        string[] names = [.. documents.Select(file => Path.GetFileNameWithoutExtension(file.Name) is [_, ..] stem ? stem : file.Name)];
        return names.Distinct().Count() == names.Length ? names : [.. names.Select((name, index) => $"{name} ({index + 1})")];
    }

    private IEnumerable<(string Name, ModelDocument Document)> Candidates(Invocation call)
    {
        IEnumerable<(string, ModelDocument)> files = Names(call.Documents).Zip(call.Documents);
        return (call.Value(vary), call.Value(values)) switch
        {
            (null, null or []) => files,
            ({ } path, [_, ..] words) => Varied(call, new Variation(path), ValueList.Parse(words)).Concat(files.Skip(1)),
            _ => throw new ModelException($"'--vary' and '--values' go together, as in: {Variation.Example}"),
        };
    }

    private IEnumerable<(string, ModelDocument)> Varied(Invocation call, Variation variation, double[] numbers)
    {
        object? overriding = variation.BacktestKey switch
        {
            "window" => call.Value(window),
            "rebalance" => call.Value(rebalance),
            "lag" => call.Value(lag),
            "cost" => call.Value(cost),
            _ => null,
        };
        return overriding is null
            ? numbers.Select(number => ($"{variation.Name} {SweepPoint.Spelt(number)}", call.Document.With(variation.Path, number)))
            : throw new ModelException($"'--{variation.BacktestKey}' and '--vary' both set '{variation.Path}'. Keep one.");
    }

    // A file with no schedule of its own takes that of the first file that has one.
    private BacktestOptions OptionsOf(ModelDocument document, Invocation call)
    {
        Section? section = document.Backtest ?? call.Documents.Select(other => other.Backtest).FirstOrDefault(found => found is not null);
        BacktestOptions stated = section is not null ? BacktestReader.Read(section, EntryOf(window, call))
            : EntryOf(window, call) is { } given ? BacktestReader.OfWindow(given)
            : throw new ModelException(
                $"{document.Name} has no 'backtest' section. Add one, as in 'backtest: {{window: 156}}', or give '--window'.");
        return BacktestReader.WithRebalance(stated, EntryOf(rebalance, call)) with
        {
            Lag = EntryOf(lag, call)?.Integer() ?? stated.Lag,
            Cost = call.Value(cost) is { } text ? ValueList.Number(text, cost.Name) : stated.Cost,
            Costs = call.Value(cost) is null ? stated.Costs : null,
            Levered = stated.Levered && (document.Backtest is not null || document.Model.TargetVolatility is not null),
        };
    }
}
