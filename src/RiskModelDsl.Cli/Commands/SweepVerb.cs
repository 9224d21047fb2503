using System.CommandLine;
using RiskModelDsl.Files.Outputs;

namespace RiskModelDsl.Cli.Commands;

internal sealed class SweepVerb() : FamilyVerb("sweep", "Solve at each value of one number in the model.", "The values.")
{
    private readonly Option<string> vary = Variation.Option("");

    public override IEnumerable<Option> Options => [vary, .. base.Options];

    protected override SweepOutput Solve(Invocation call, double[]? values, IProgress<double>? progress)
    {
        if (call.Value(vary) is not { } path || values is null)
        {
            throw new ModelException($"'sweep' needs '--vary' and '--values', as in: {Variation.Example}");
        }

        var variation = new Variation(path);
        if (variation.BacktestKey is not null)
        {
            throw new ModelException($"'{path}' changes no portfolio that 'sweep' solves for. Give the same options to 'backtest'.");
        }

        SweepResult sweep = Study.Sweep(values, value => call.ModelOf(call.Document.With(path, value)), progress, call.Cancellation);
        return new SweepOutput(sweep, variation.Name);
    }
}
