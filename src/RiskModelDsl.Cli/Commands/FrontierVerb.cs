using System.CommandLine;
using RiskModelDsl.Files.Outputs;
using RiskModelDsl.Studies;

namespace RiskModelDsl.Cli.Commands;

internal sealed class FrontierVerb() : FamilyVerb(
    "frontier", "Find the least risk at each expected return, under the model's constraints.", "Target returns, in place of --points.")
{
    private readonly Option<int?> points = new("--points")
    {
        Description = $"How many portfolios, from the least risk to the most return. [default: {EfficientFrontier.UsualPoints}]",
        HelpName = "COUNT",
    };

    public override IEnumerable<Option> Options => [points, .. base.Options];

    protected override SweepOutput Solve(Invocation call, double[]? values, IProgress<double>? progress) =>
        new(Frontier(call, values, progress));

    private SweepResult Frontier(Invocation call, double[]? values, IProgress<double>? progress) => (values, call.Value(points)) switch
    {
        (null, var count) => call.Model.Frontier(count ?? EfficientFrontier.UsualPoints, progress, call.Cancellation),
        (_, null) => call.Model.FrontierAt(values, progress, call.Cancellation),
        _ => throw new ModelException("'--points' and '--values' both choose the target returns. Keep one."),
    };
}
