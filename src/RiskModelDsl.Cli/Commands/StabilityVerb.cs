using System.CommandLine;
using RiskModelDsl.Files;
using RiskModelDsl.Files.Outputs;

namespace RiskModelDsl.Cli.Commands;

internal sealed class StabilityVerb() : Verb("stability", "Solve on resampled markets, to see how far the weights move.")
{
    private static readonly StabilityOptions Usual = new();

    private readonly Option<int?> samples = Whole("--samples", $"How many markets to draw. [default: {Usual.Samples}]");
    private readonly Option<int?> block =
        Whole("--block", $"With a table, the periods in each run that is drawn. [default: {Usual.Block}]");
    private readonly Option<int?> seed = Whole("--seed", $"The same seed gives the same bands. [default: {Usual.Seed}]");
    private readonly Option<int?> periods =
        Whole("--periods", "With no table, the months of normal returns in each sample. [default: 120]");

    public override IEnumerable<Option> Options => [samples, block, seed, periods];

    public override bool HasReport => true;

    public override Output Run(Invocation call)
    {
        var options = new StabilityOptions
        {
            Samples = call.Value(samples) ?? Usual.Samples,
            Block = call.Value(block) ?? Usual.Block,
            Seed = call.Value(seed) ?? Usual.Seed,
            Periods = call.Value(periods),
        };
        StabilityResult study = call.WithProgress("Solving", progress => call.Model.Stability(options, progress, call.Cancellation));
        Output output = study.Result.HasPortfolio ? StabilityOutput.Of(study) : Output.Of(call.Document.Locate(study.Result));
        return output with { SaveReport = HtmlReport.Of(study, call.Title).Save };
    }

    private static Option<int?> Whole(string name, string description) => new(name)
    {
        Description = description,
        HelpName = "N",
        CustomParser = given =>
        {
            if (int.TryParse(given.Tokens[0].Value, System.Globalization.CultureInfo.InvariantCulture, out int number))
            {
                return number;
            }

            given.AddError($"'{name}' must be a whole number, not '{given.Tokens[0].Value}'.");
            return null;
        },
    };
}
