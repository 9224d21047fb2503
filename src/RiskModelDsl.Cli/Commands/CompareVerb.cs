using System.CommandLine;
using RiskModelDsl.Files;
using RiskModelDsl.Files.Outputs;

namespace RiskModelDsl.Cli.Commands;

internal sealed class CompareVerb()
    : Verb("compare", "Solve on every backend: time, residuals and the distance between the answers, or why one refuses.")
{
    private const double UsualSeconds = 60;
    private const double MostSeconds = 1e6;

    private readonly Option<double?> timeLimit = new("--time-limit")
    {
        Description = $"What each backend may take. [default: the file's time_limit, else {UsualSeconds}]",
        HelpName = "SECONDS",
    };

    public override IEnumerable<Option> Options => [timeLimit];

    public override bool HasReport => true;

    public override Output Run(Invocation call)
    {
        SolverOptions options = call.Model.Options;
        TimeSpan limit = call.Value(timeLimit) switch
        {
            null => options.TimeLimit ?? TimeSpan.FromSeconds(UsualSeconds),
            > 0 and double seconds => TimeSpan.FromSeconds(Math.Min(seconds, MostSeconds)),
            _ => throw new ModelException($"'{timeLimit.Name}' must be a positive number of seconds."),
        };
        Model model = call.Model.WithOptions(options with { TimeLimit = limit, Trace = options.Trace || call.WantsReport });
        Comparison comparison = call.WithProgress("Comparing", progress => model.Compare(progress, call.Cancellation));
        return ComparisonOutput.Of(comparison) with { SaveReport = HtmlReport.Of(comparison, call.Title).Save };
    }
}
