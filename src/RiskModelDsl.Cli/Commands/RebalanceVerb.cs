using RiskModelDsl.Files;
using RiskModelDsl.Files.Outputs;

namespace RiskModelDsl.Cli.Commands;

internal sealed class RebalanceVerb() : Verb("rebalance", "List the orders that take the holdings nearest to the model's answer.")
{
    public override bool HasReport => true;

    public override bool IsOneSolve => true;

    public override Output Run(Invocation call)
    {
        OrderList orders = call.Model.Rebalance(call.Cancellation);
        return DeskOutput.Of(orders) with
        {
            Message = call.Document.Locate(orders.After).Message,
            SaveReport = HtmlReport.Of(orders, call.Title).Save,
        };
    }
}
