using RiskModelDsl.Files;
using RiskModelDsl.Files.Outputs;

namespace RiskModelDsl.Cli.Commands;

internal sealed class AuditVerb() : Verb("audit", "Hold the holdings against every rule, and find the least trade that cures them.")
{
    public override bool HasReport => true;

    public override bool IsOneSolve => true;

    public override Output Run(Invocation call)
    {
        Audit audit = call.Model.Audit(call.Cancellation);
        return DeskOutput.Of(audit) with
        {
            Message = call.Document.Locate(audit.Held).Message,
            SaveReport = HtmlReport.Of(audit, call.Title).Save,
        };
    }
}
