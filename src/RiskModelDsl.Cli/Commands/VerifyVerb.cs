using System.CommandLine;
using RiskModelDsl.Files.ModelFiles;
using RiskModelDsl.Files.Outputs;
using RiskModelDsl.Studies;

namespace RiskModelDsl.Cli.Commands;

internal sealed class VerifyVerb() : Verb("verify", "Hold a stored result, or weights from another tool, against the model.")
{
    private readonly Argument<string> result = new("RESULT")
    {
        Description = "A result in JSON, or a file of weights.",
        Arity = ArgumentArity.ZeroOrOne,
    };

    private readonly Option<string> tolerance = new("--tolerance")
    {
        Description = "The relative violation and shortfall that count as rounding. [default: 1e-6]",
        HelpName = "NUMBER",
    };

    public override IEnumerable<Option> Options => [tolerance];

    public override Argument Operand => result;

    public override bool IsOneSolve => true;

    public override Output Run(Invocation call)
    {
        string path = call.Value(result) is { Length: > 0 } given
            ? given
            : throw new ModelException("'verify' needs the weights too, as in 'riskmodel verify model.yaml result.json'.");
        double allowed = call.Value(tolerance) is not { } text ? Verifier.UsualTolerance
            : YamlNumber.TryParse(text, out double number) ? number
            : throw new ModelException($"{tolerance.Name} must be a number, such as 1e-4, not '{text}'.");
        if (call.Out is { } target)
        {
            OutputFile.Check(target, [Path.GetFullPath(path)]);
        }

        List<string> warnings = [];
        Output output = VerificationOutput.Of(call.Model.Verify(WeightsFile.Read(path, warnings), allowed, call.Cancellation));
        return output with { Warnings = [.. warnings, .. output.Warnings] };
    }
}
