using RiskModelDsl.Expressions;
using RiskModelDsl.Modeling;

namespace RiskModelDsl.Studies;

/// <summary>
/// Checks orders apart from the search that found them: in decimal arithmetic on shares and money, and each rule by its definition.
/// </summary>
/// <param name="terms">What the orders must keep to.</param>
/// <param name="tolerance">That of the rules.</param>
internal sealed class Ledger(OrderTerms terms, double tolerance)
{
    /// <summary>
    /// Money is held to this share of the book's value, which is the rounding of its own sum, and always to a tenth of a cent.
    /// </summary>
    private const decimal Rounding = 1e-12m, TenthOfCent = 0.001m;

    /// <summary>An order this share of a lot from a multiple of it is one.</summary>
    private const double WholeLot = 1e-6;

    /// <summary>A fractional order of less than this weight is a solver's rounding.</summary>
    private const double Negligible = 1e-10;

    private Book Book => terms.Book;

    private decimal Allowance => Math.Min(Rounding * (decimal)terms.Wealth, TenthOfCent);

    /// <summary>With the sales of what is not among the assets.</summary>
    public double[] AllTrades(double[] trades) => [.. trades, .. Book.Units.Skip(trades.Length).Select(held => -held)];

    public decimal ValueOf(int position, double units) => (decimal)units * (decimal)Book.Prices[position];

    public decimal CostOf(int position, double units) =>
        units == 0 ? 0 : (Math.Abs(ValueOf(position, units)) * (decimal)terms.Costs[position]) + (decimal)terms.Trading.Fee;

    public decimal CashAfter(double[] trades) =>
        (decimal)Book.Cash - AllTrades(trades).Select((units, i) => ValueOf(i, units) + CostOf(i, units)).Sum();

    /// <summary>The trades, with fractions tidied, if they keep to everything; else null.</summary>
    public double[]? Accepted(double[] trades, IReadOnlyDictionary<string, double[]>? variables = null)
    {
        trades = Tidied(trades);
        var at = new Valuation(terms.Target.Scope, terms.Target.Measure, terms.Weights(trades))
        {
            Variables = variables ?? terms.Target.Variables,
        };
        Valuation afterCosts = at.Scaled(1 / (1 - terms.CostOf(trades)));
        bool Holds(Rule rule) =>
            rule.Evaluate(at).Holds(tolerance) && (!terms.AfterCosts.Contains(rule) || rule.Evaluate(afterCosts).Holds(tolerance));
        return Shortfall(trades) <= Allowance && !(AllTrades(trades).Count(units => units != 0) > terms.Trading.MaxTrades)
            && trades.Index().All(trade => IsAllowed(trade.Index, trade.Item)) && Array.TrueForAll(terms.Rules, Holds) ? trades : null;
    }

    private decimal Shortfall(double[] trades) =>
        double.IsFinite(terms.Floor) ? ((decimal)terms.Floor * (decimal)terms.Wealth) - CashAfter(trades) : 0;

    private bool IsAllowed(int i, double units)
    {
        bool IsInBand() => terms.Trading.Band > 0 && Math.Abs(terms.Target.Weights[i] - terms.Current[i]) <= terms.Trading.Band;
        bool IsLargeEnough() => Math.Abs(ValueOf(i, units)) >= (decimal)terms.Trading.MinTrade - Allowance;
        bool IsInLots() => terms.Lots[i] == 0 || Math.Abs(Math.IEEERemainder(units, terms.Lots[i])) <= WholeLot * terms.Lots[i];
        return units == 0 || (!IsInBand() && (units == -Book.Units[i] || (IsLargeEnough() && IsInLots())));
    }

    // A solver's tolerance can be more than a cent. What it leaves of a position or an order goes, and one order makes up the cash.
    private double[] Tidied(double[] trades)
    {
        bool IsNothing(int i, double units) => terms.Lots[i] == 0 ? Math.Abs(units * Book.Prices[i]) < Negligible * terms.Wealth
            : Math.Abs(units) < Negligible * terms.Lots[i];
        trades = [.. trades.Select((units, i) => IsNothing(i, units) ? 0 : IsNothing(i, units + Book.Units[i]) ? -Book.Units[i] : units)];
        double shortfall = (double)Shortfall(trades);
        int[] open =
            [.. Enumerable.Range(0, trades.Length).Where(i => terms.Lots[i] == 0 && trades[i] != 0 && trades[i] != -Book.Units[i])];
        if (shortfall > 0 && shortfall < tolerance * terms.Wealth && open.Length > 0)
        {
            int i = open.MaxBy(each => Math.Abs(trades[each]) * Book.Prices[each]);
            trades[i] -= shortfall / (Book.Prices[i] * (1 + (Math.Sign(trades[i]) * terms.Costs[i])));
        }

        return trades;
    }
}
