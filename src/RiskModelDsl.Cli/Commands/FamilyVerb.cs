using System.CommandLine;
using RiskModelDsl.Files;
using RiskModelDsl.Files.Outputs;
using RiskModelDsl.Invariances;
using RiskModelDsl.Studies;

namespace RiskModelDsl.Cli.Commands;

/// <summary>A command whose answer is a family of portfolios.</summary>
internal abstract class FamilyVerb(string name, string description, string valuesAre) : Verb(name, description)
{
    private readonly Option<bool> check = new("--check") { Description = "Also give each point's duplication sensitivity." };

    private readonly Option<string[]> values = ValueList.Option(valuesAre);

    public override IEnumerable<Option> Options => [values, check];

    public sealed override bool HasReport => true;

    // The value, the status and up to eight figures stand before the weights.
    public sealed override (long Rows, long Columns) LargestSheet(Invocation call) => (1, 10 + call.Model.Market.Assets.Count);

    public sealed override Output Run(Invocation call)
    {
        double[]? given = call.Value(values) is [_, ..] words ? ValueList.Parse(words) : null;
        if (Single(call, given, call.Value(check)) is { } one)
        {
            return one;
        }

        SweepOutput family = call.WithProgress("Solving", progress => Solve(call, given, progress));
        if (call.Value(check))
        {
            double?[] found =
                call.WithProgress("Checking", progress => Sensitivities(family.Sweep, new Steps(progress, call.Cancellation)));
            family = family with { Sensitivities = found };
        }

        return family.ToOutput() with { SaveReport = HtmlReport.Of(family, call.Title).Save };
    }

    /// <summary>The output, if the options ask for one portfolio of the family.</summary>
    protected virtual Output? Single(Invocation call, double[]? values, bool checks) => null;

    protected abstract SweepOutput Solve(Invocation call, double[]? values, IProgress<double>? progress);

    // One point after another, because each point's own solves use every core.
    private static double?[] Sensitivities(SweepResult sweep, Steps steps) => [.. sweep.Points.Select((point, done) =>
    {
        steps.Done(done, sweep.Points.Count);
        return point.Result.HasPortfolio ? InvarianceCheck.DuplicationSensitivity(point.Result, steps.Cancellation) : null;
    })];
}
