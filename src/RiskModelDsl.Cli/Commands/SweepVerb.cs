using System.CommandLine;
using RiskModelDsl.Files.ModelFiles;
using RiskModelDsl.Files.Outputs;

namespace RiskModelDsl.Cli.Commands;

internal sealed class SweepVerb() : FamilyVerb("sweep", "Solve at each value of one number in the model.", "The values.")
{
    private readonly Option<string> vary = new("--vary")
    {
        Description = "The number to vary, such as objective.risk_budget.alpha or constraints.0.max.",
        HelpName = "KEY.PATH",
    };

    public override IEnumerable<Option> Options => [vary, .. base.Options];

    protected override SweepOutput Solve(Invocation call, double[]? values, IProgress<double>? progress)
    {
        if (call.Value(vary) is not { } path || values is null)
        {
            throw new ModelException("'sweep' needs '--vary' and '--values', as in: --vary objective.risk_budget.alpha --values -5 -1 0 1");
        }

        string[] keys = path.Split('.');
        if (Entry.Fold(keys[0]) == "backtest")
        {
            throw new ModelException($"'{path}' changes no portfolio that 'sweep' solves for. To compare schedules, give 'backtest' a file for each.");
        }

        // 'max' alone would not say whose it is.
        string varied = keys.Length > 1 && Entry.Fold(keys[0]) is "objective" or "risk" && keys[^1] is [var first, _, _, _, ..] && char.IsLetter(first) ? keys[^1] : path;
        return new SweepOutput(Study.Sweep(values, value => call.ModelOf(call.Document.With(path, value)), progress, call.Cancellation), varied);
    }
}
