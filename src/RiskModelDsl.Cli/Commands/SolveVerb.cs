using System.CommandLine;
using RiskModelDsl.Files;
using RiskModelDsl.Files.Outputs;

namespace RiskModelDsl.Cli.Commands;

internal sealed class SolveVerb() : Verb("solve", "Find the portfolio, and certify it.")
{
    private readonly Option<bool> explain =
        new("--explain") { Description = "Also give the compiled program, and why the backend was chosen." };

    public override IEnumerable<Option> Options => [explain];

    public override bool HasReport => true;

    public override bool IsOneSolve => true;

    public override Output Run(Invocation call)
    {
        // A report draws the trace. It is printed only if the file asks for it.
        Model model = call.Model;
        bool addsTrace = call.WantsReport && !model.Options.Trace;
        SolverOptions options = model.Options with { Trace = model.Options.Trace || addsTrace };
        Result result = call.Document.Locate(model.WithOptions(options).Solve(call.Cancellation));
        Result printed = addsTrace ? result with { Solver = result.Solver with { Trace = [] } } : result;
        return Output.Of(printed, call.Value(explain)) with { SaveReport = HtmlReport.Of(result, call.Title).Save };
    }
}
