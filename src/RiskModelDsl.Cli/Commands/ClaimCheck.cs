using System.CommandLine;
using RiskModelDsl.Files.Outputs;

namespace RiskModelDsl.Cli.Commands;

/// <summary>The options of <c>check</c> that turn it into a search of nearby markets.</summary>
internal sealed class ClaimCheck
{
    private const int UsualSamples = 100;

    private readonly Option<string> claim = new("--claim")
    {
        Description = "Instead, search nearby markets for one where the answer breaks this comparison, or where there is no portfolio.",
        HelpName = "FORMULA",
    };

    private readonly Option<int?> samples = new("--samples") { Description = "How many markets to try. [default: 100]", HelpName = "N" };
    private readonly Option<int?> seed =
        new("--seed") { Description = "The same seed gives the same markets. [default: 0]", HelpName = "N" };
    private readonly Option<string> save =
        new("--save") { Description = "Write the market that is found as a model file.", HelpName = "PATH.yaml" };

    public IEnumerable<Option> Options => [claim, samples, seed, save];

    /// <summary>Null if there is no claim.</summary>
    public Output? Run(Invocation call)
    {
        string? path = call.Value(save);
        if (call.Value(claim) is not { } text)
        {
            return (call.Value(samples) ?? call.Value(seed), path) is (null, null)
                ? null
                : throw new ModelException($"--samples, --seed and --save go with a claim, as in {claim.Name} 'max(w) <= 40%'.");
        }

        if (path is not null)
        {
            ModelWriter.Check(path, call.Inputs);
        }

        int count = call.Value(samples) ?? UsualSamples;
        ClaimReport report = call.WithProgress(
            "Searching",
            progress => call.Model.CheckClaim(Constraint.Parse(text), count, call.Value(seed) ?? 0, progress, call.Cancellation));
        string? saved = report.Counterexample is null ? null : path;
        if (saved is not null)
        {
            ModelWriter.Write(report.Counterexample!, saved, call.Inputs);
        }

        string sequel = saved is not null ? $" That model is in '{saved}'."
            : report.Counterexample is not null ? $" To keep that model, add {save.Name} PATH.yaml."
            : "";
        var summary = new Sheet(
            "summary",
            ["holds", "samples", "broken", "undecided", "counterexample"],
            [[report.Holds, count, report.Broken, report.Undecided, saved]]);
        return new Output(Status.Evaluated, report.Message + sequel, call.Model.Market.Warnings)
        {
            StatusWord = report.Holds ? "holds" : report.Counterexample is null ? "undecided" : "refuted",
            ExitCode = report.Holds ? 0 : report.Counterexample is null ? 3 : 1,
            Fields = json => json.WriteRow(summary),
            Sheets = () => [summary],
            Screen = () => [],
        };
    }
}
