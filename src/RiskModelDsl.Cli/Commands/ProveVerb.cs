using System.CommandLine;
using RiskModelDsl.Files.Outputs;

namespace RiskModelDsl.Cli.Commands;

internal sealed class ProveVerb() : Verb("prove", "Prove that every allowed portfolio meets a claim, or find one that does not.")
{
    private const string Example = "'weight(equity) <= 60%'";

    private readonly Option<string> claim = new("--claim")
    {
        Description = $"A constraint as the model file writes it, such as {Example}.",
        HelpName = "CONSTRAINT",
    };

    public override IEnumerable<Option> Options => [claim];

    public override bool IsOneSolve => true;

    public override Output Run(Invocation call)
    {
        string? text = call.Value(claim);
        if (string.IsNullOrWhiteSpace(text))
        {
            throw new ModelException($"'prove' needs a claim, as in {claim.Name} {Example}.");
        }

        return ProofOutput.Of(call.Model.Prove(call.Document.ParseConstraint(text, claim.Name), call.Cancellation));
    }
}
