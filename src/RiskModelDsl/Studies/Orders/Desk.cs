using RiskModelDsl.Studies;

namespace RiskModelDsl;

/// <summary>What can be done with a model that has holdings. Every outcome is a value, and only cancellation throws.</summary>
public static class Desk
{
    /// <summary>
    /// Solves the model, and finds the orders with the least Σ (x − target)² under its trading and every hard rule but the budget. If
    /// the model states no budget, that is 1 less the least cash. The search stops by a count of nodes, never by the clock.
    /// </summary>
    public static OrderList Rebalance(this Model model, CancellationToken cancellation = default) => Rebalancer.Run(model, cancellation);

    /// <summary>Holds the holdings against every rule. If the model states no budget, their own total is the budget.</summary>
    public static Audit Audit(this Model model, CancellationToken cancellation = default) => Auditor.Run(model, cancellation);
}
