using RiskModelDsl.Expressions;
using RiskModelDsl.Modeling;

namespace RiskModelDsl;

// What a model needs to meet a real book: the holdings, the terms of trading, cash and stresses.
public sealed partial class Model
{
    /// <summary>What is held now. Its weights are <c>current</c>. What is not among the market's assets is sold, with a warning.</summary>
    public Model WithHoldings(Holdings holdings) => In(Scope.WithBook(Book.Of(holdings, Market)));

    /// <summary>What orders cost and must keep to. Give it after the holdings, if it names any that are not among the assets.</summary>
    public Model WithTrading(Trading trading)
    {
        trading.Check(Scope);
        return In(Scope.WithTrading(trading));
    }

    /// <summary>Replaces the budget by Σx + cash = 1. The rule's name is <c>cash</c>.</summary>
    /// <param name="min">The least cash. Below 0 it is borrowed.</param>
    /// <param name="max">The most.</param>
    /// <param name="borrowSpread">What borrowing costs a year above the risk-free rate, in the total return and in backtests.</param>
    public Model WithCash(double min = 0, double max = double.PositiveInfinity, double borrowSpread = 0)
    {
        Require.That(min <= max && max > double.NegativeInfinity, $"'cash' has a 'min' of {min} above its 'max' of {max}.");
        Require.That(
            min < 1, $"The 'min' of 'cash' is a fraction of wealth, below 100%, and cannot be {min}. Money goes under 'holdings'.");
        Require.That(
            borrowSpread is >= 0 and < 1,
            $"'borrow_spread' must be at least 0 and below 100%, not {borrowSpread}. Write 1% as 1% or 0.01.");
        return In(Scope.WithCash(new CashAccount(min, max, borrowSpread) { IsStated = true }));
    }

    /// <summary>
    /// Levers the model's risk budget: the most of the budgets' power mean with R(x) ≤ target. Constraints apply to what is held, and
    /// Σx is free unless a budget or cash is stated. The rule's name is <c>target</c>.
    /// </summary>
    public Model WithRiskTarget(double target)
    {
        RiskBudgetObjective budget = Objective as RiskBudgetObjective
            ?? throw new ModelException($"'target' goes with 'risk_budget'. With {Objective}, add the constraint risk <= … instead.");
        return In(Scope.WithCash(Scope.Cash ?? CashAccount.Implied))
            .WithObjective(budget with { Target = Require.Positive(target, "target") });
    }

    /// <summary>Names a stress. The result has the loss in it, and <see cref="Quantities.Loss"/> can limit that.</summary>
    public Model WithStress(string name, Stress stress) => In(Scope.WithStress(name, stress));

    /// <summary>The title of the model's reports, and paragraphs to stand under it.</summary>
    public Model WithReport(string? title, params IEnumerable<string> notes) => In(Scope.WithCover(new Cover(title, [.. notes])));

    /// <summary>The same model with cash between these bounds, if it states neither cash nor a budget.</summary>
    internal Model WithImpliedCash(double min, double max) =>
        Scope.Cash is { IsStated: true } ? this : In(Scope.WithCash(new CashAccount(min, max, 0)));
}
