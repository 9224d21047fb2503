using System.Diagnostics;
using RiskModelDsl.Expressions;
using RiskModelDsl.Modeling;
using RiskModelDsl.Numerics;
using RiskModelDsl.Results;
using static System.FormattableString;

namespace RiskModelDsl.Studies;

/// <summary>
/// From holdings to orders in two steps: the model's answer is the target, and the orders come as near to it as they may.
/// </summary>
internal sealed class Rebalancer(Model model, Book book, CancellationToken cancellation)
{
    /// <summary>Decimal arithmetic holds every cent of a larger book, but the doubles that it is given do not.</summary>
    private const double MostWealth = 1e15;

    /// <summary>A target that spends this much more than there is does so by more than rounding.</summary>
    private const double Overspent = 1e-6;

    private readonly long started = Stopwatch.GetTimestamp();
    private readonly Trading trading = model.Scope.Trading ?? new();

    private TimeSpan TimeSpent => model.Options.TimeSpent + Stopwatch.GetElapsedTime(started);

    private bool IsOutOfTime => TimeSpent >= model.Options.TimeLimit;

    private double Floor =>
        model.Scope.Cash is { IsStated: true } cash ? Math.Max(cash.Min, trading.MinCash ?? cash.Min) : trading.MinCash ?? 0;

    public static OrderList Run(Model model, CancellationToken cancellation)
    {
        cancellation = cancellation.CanBeCanceled ? cancellation : LongWork.Cancellation;
        try
        {
            return new Rebalancer(model, model.Scope.Book ?? throw new ModelException(Auditor.NeedsHoldings("rebalance")), cancellation)
                .Run();
        }
        catch (ModelException error)
        {
            var invalid = new Result(Status.Invalid, error.Message);
            return new OrderList(invalid, invalid, null);
        }
    }

    private OrderList Run()
    {
        book.RequirePrices(model.Market, _ => true);
        (double[] costs, double[] lots) = (trading.Costs(model.Scope), trading.Lots(model.Scope));
        Require.That(
            !book.Given.AreWeights || (trading is { Fee: < 1, MinTrade: < 1 } && lots.Max() < 1),
            $"In 'trading', 'fee', 'lot' and 'min_trade' are money or shares, and the 'holdings' are weights. Give 'values' or 'shares'.");
        Require.That(
            Math.Max(Vectors.MaxMagnitude(book.Units), Math.Max(book.Wealth, trading.Fee + trading.MinTrade)) <= MostWealth,
            $"The 'holdings' or the 'trading' have amounts above {MostWealth:0e0}. Give them in thousands or millions.");
        Model funded = model.Scope.Cash is { IsStated: true } cash
            ? model.WithCash(Floor, cash.Max, cash.BorrowSpread)
            : model.WithImpliedCash(Floor, double.PositiveInfinity);
        Result target = funded.Solve(cancellation);
        if (target.Valuation is not { } aim)
        {
            return new OrderList(target, target, book);
        }

        Rule[] rules = [.. funded.Mandate.Where(rule => rule.Kind != RuleKind.Budget && !rule.OnlySetsScale)];
        var terms = new OrderTerms(book, aim, rules, trading, costs, lots, Floor)
        {
            Mandate = funded.Mandate,

            // An audit measures from the new holdings, so to it a rule on the trade says nothing of these orders.
            AfterCosts =
                rules.Where(rule => OrderTerms.IsLinear(rule) && !WindowRebinding.MeetsCurrent(model.Scope, rule.Constraint)).ToHashSet(),
        };
        FoundOrders found = Search(terms, isFirstOfTwo: funded.Mandate.IsInteger);
        if (!found.IsImpossible && !found.IsWithin(model.Options.Gap) && funded.Mandate.IsInteger)
        {
            FoundOrders onNames = Search(terms with { Rules = [.. rules, .. TargetNames.RulesOf(target, funded.Mandate)] });
            found = (onNames.Distance < found.Distance ? onNames : found) with { Bound = found.Bound, Nodes = found.Nodes + onNames.Nodes };
        }

        // Orders that were found are checked, however little time is left.
        Model unhurried = funded.WithOptions(funded.Options with { TimeLimit = null });
        return found.Trades is not null
            ? Listed(terms, found, target, Auditor.Examine(unhurried, terms.Weights(found.Trades), cancellation))
            : new OrderList(target, Failure(terms, found) with { Warnings = target.Warnings, State = target.State }, book);
    }

    private FoundOrders Search(OrderTerms terms, bool anyWillDo = false, bool isFirstOfTwo = false)
    {
        SolverOptions options = model.Options with { TimeLimit = model.Options.TimeLimit - TimeSpent };
        return new OrderSearch(terms, options, cancellation) { IsFirstOfTwo = isFirstOfTwo }.Run(anyWillDo);
    }

    private FoundOrders? AnyUnlessStopped(OrderTerms terms)
    {
        try
        {
            return IsOutOfTime ? null : Search(terms, anyWillDo: true);
        }
        catch (OperationCanceledException) when (model.Options.AnswersWhenCancelled)
        {
            return null;
        }
    }

    private Result Failure(OrderTerms terms, FoundOrders found) => found.IsImpossible ? OrderConflict.Of(terms, AnyUnlessStopped)
        : IsOutOfTime ? new Result(Status.LimitReached, Invariant(
            $"The 'time_limit' of {model.Options.TimeLimit?.TotalSeconds:G4} s ran out before orders that meet every rule were found."))
        : new Result(
            Status.LimitReached,
            Invariant($"No orders that meet every rule were found in {found.Nodes} nodes, and none were ruled out. ")
            + "Raise 'max_nodes' under 'trading', or loosen 'lot', 'min_trade', 'band' or 'max_trades'.");

    private OrderList Listed(OrderTerms terms, FoundOrders found, Result target, Result examined)
    {
        var ledger = new Ledger(terms, model.Options.Tolerance);
        (double[] trades, bool areShares) = (ledger.AllTrades(found.Trades!), book.Given.AreShares);
        Order[] orders = [.. trades.Index().Where(trade => trade.Item != 0)
            .Select(trade => new Order(
                book.Names[trade.Index],
                areShares ? trade.Item : null,
                areShares ? book.Prices[trade.Index] : null,
                (double)ledger.ValueOf(trade.Index, trade.Item),
                (double)ledger.CostOf(trade.Index, trade.Item)))
            .OrderBy(order => order.Value > 0).ThenByDescending(order => Math.Abs(order.Value))];
        double distance = terms.Weights(found.Trades!).Zip(terms.Target.Weights, (weight, aim) => (weight - aim) * (weight - aim)).Sum();
        double gap = found.IsWithin(0) ? 0 : 1 - (found.Bound / found.Distance);
        ConstraintReport[] reports = [.. examined.Constraints.Where(report => report.Name != terms.Mandate.Budget?.Name)];
        string count = orders.Length == 0
            ? "No orders."
            : Invariant($"{orders.Length} order{(orders.Length == 1 ? "" : "s")}, checked against every hard rule.");
        string nearness = gap == 0
            ? "No allowed orders come nearer to the target."
            : Invariant($"The best possible are at most {100 * gap:0.##}% nearer to the target, in squared distance.");
        Result after = !examined.HasPortfolio ? examined : examined with
        {
            Status = gap == 0 ? target.Status : Status.LocalOptimum,
            Message = $"{count} {nearness}",
            Warnings = [.. target.Warnings, .. Warnings(terms, found.Trades!)],
            Conflict = [],
            Details = new(() => (distance, reports)),
            Bound = distance * (1 - gap),
            BoundIsChecked = true,
            Gap = gap,
            Certificate = target.Certificate,
            Solver = new SolverReport(Backends.BranchAndBound, found.Nodes, Stopwatch.GetElapsedTime(started).TotalSeconds, [], []),
            State = target.State,
        };
        return new OrderList(target, after, book)
        {
            Orders = orders,
            Shares = areShares ? new ByName(model.Market.Labels, [.. found.Trades!.Select((units, i) => book.Units[i] + units + 0.0)])
                : null,
            Cash = (double)ledger.CashAfter(found.Trades!),
            Distance = distance,
        };
    }

    private IEnumerable<string> Warnings(OrderTerms terms, double[] trades)
    {
        if (Vectors.Sum(terms.Target.Weights) is var spent && spent > 1 - Floor + Overspent)
        {
            yield return Invariant($"The target's weights sum to {100 * spent:G4}%, and orders may spend {100 * (1 - Floor):G4}%. ")
                + "Set 'min_cash' under 'trading' lower; below 0 it borrows.";
        }

        Valuation afterCosts = terms.At(terms.Weights(trades)).Scaled(1 / (1 - terms.CostOf(trades)));
        string[] broken = [.. terms.OtherRules
            .Where(rule => model.Scope.Variables.IsEmpty && !WindowRebinding.MeetsCurrent(model.Scope, rule.Constraint))
            .Where(rule => !rule.Evaluate(afterCosts).Holds(model.Options.Tolerance))
            .Select(rule => Invariant($"'{rule.Name}' by {rule.Evaluate(afterCosts).Violation:G2}"))];
        if (broken.Length > 0)
        {
            yield return "Rules that are not linear hold before costs shrink the book. "
                + $"An audit afterwards finds {Spelling.List(broken)} broken.";
        }

        string[] stale = [.. model.Market.Standstills
            .Where(still =>
                book.Given is { AreShares: true, Prices: null } && still.End == model.Market.History!.Count && trades[still.Asset] != 0)
            .Select(still => $"'{model.Market.Assets[still.Asset]}'")];
        if (stale.Length > 0)
        {
            yield return $"The orders for {Spelling.List(stale)} are at a price that has stopped moving, and may be stale. "
                + "Give 'prices' in 'holdings'.";
        }
    }
}
