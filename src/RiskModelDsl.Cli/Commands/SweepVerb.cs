using System.CommandLine;
using System.Diagnostics.CodeAnalysis;
using RiskModelDsl.Files.Outputs;

namespace RiskModelDsl.Cli.Commands;

internal sealed class SweepVerb() : FamilyVerb("sweep", "Solve at each value of one number in the model.", "The values.")
{
    private readonly Option<string> vary = Variation.Option("");
    private readonly Option<string> seek = Seek.Option();

    public override IEnumerable<Option> Options => [vary, .. base.Options, seek];

    protected override Output? Single(Invocation call, double[]? values, bool checks) =>
        call.Value(seek) is { } goal ? Seek.Parse(goal).Run(call, Varied(call, values), values, checks) : null;

    protected override SweepOutput Solve(Invocation call, double[]? values, IProgress<double>? progress)
    {
        Variation variation = Varied(call, values);
        SweepResult sweep =
            Study.Sweep(values, value => call.ModelOf(call.Document.With(variation.Path, value)), progress, call.Cancellation);
        return new SweepOutput(sweep, variation.Name);
    }

    private Variation Varied(Invocation call, [NotNull] double[]? values)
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

        return variation;
    }
}
