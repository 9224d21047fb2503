using System.CommandLine;
using RiskModelDsl.Files.Outputs;

namespace RiskModelDsl.Cli.Commands;

internal sealed class SolveVerb() : Verb("solve", "Find the portfolio, and certify it.")
{
    private readonly Option<bool> explain = new("--explain") { Description = "Also give the compiled program, and why the backend was chosen." };

    public override IEnumerable<Option> Options => [explain];

    public override Output Run(Invocation call) => Output.Of(call.Document.Locate(call.Model.Solve(call.Cancellation)), call.Value(explain));
}
