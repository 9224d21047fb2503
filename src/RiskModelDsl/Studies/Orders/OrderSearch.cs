using System.Diagnostics;
using RiskModelDsl.Programs;
using RiskModelDsl.Solvers;

namespace RiskModelDsl.Studies;

/// <summary>What a search for orders came to.</summary>
/// <param name="Trades">The units to trade of each asset; null if no orders were found.</param>
/// <param name="Distance">Their distance from the target.</param>
/// <param name="Bound">No orders come nearer than this. It is +∞ if it is proved that there are none.</param>
internal sealed record FoundOrders(double[]? Trades, double Distance, double Bound)
{
    /// <summary>The share of the distance within which a bound counts as reached, as for any integer model.</summary>
    private const double Closed = 1e-6;

    /// <summary>The square of the rounding of a weight, summed over many.</summary>
    private const double Rounding = 1e-24;

    /// <summary>No orders were found, and none were ruled out.</summary>
    public static FoundOrders Nothing { get; } = new(null, double.PositiveInfinity, 0);

    public int Nodes { get; init; }

    public bool IsImpossible => double.IsPositiveInfinity(Bound);

    public bool IsWithin(double gap) => Trades is not null && Distance - Bound <= (Math.Max(gap, Closed) * Distance) + Rounding;
}

/// <summary>
/// Finds first orders and a bound, drops every trade that cannot beat them, and gives the rest to branch_and_bound for a count of nodes.
/// </summary>
internal sealed class OrderSearch(OrderTerms terms, SolverOptions options, CancellationToken cancellation)
{
    /// <summary>The nodes of a search are this over its size. A node of the active-set method takes time in proportion to that.</summary>
    private const double Work = 2e6;

    /// <summary>A node with curved rules takes the interior-point method, which is about this many times slower.</summary>
    private const double CurvedWork = 12;

    /// <summary>Fewer nodes than this seldom better any orders. Where there are none yet, it takes so many whatever its size.</summary>
    private const int LeastNodes = 10;

    /// <summary>
    /// Trades are dropped only if they miss by this share more than the best orders do, so that rounding drops none of those.
    /// </summary>
    private const double Margin = 1e-7;

    private readonly Ledger ledger = new(terms, options.Tolerance);
    private readonly long started = Stopwatch.GetTimestamp();
    private FoundOrders soFar = FoundOrders.Nothing;

    /// <summary>Whether another search follows if this one finds nothing, so that it need not try hard.</summary>
    public bool IsFirstOfTwo { get; init; }

    /// <param name="anyWillDo">Whether the question is only if there are any orders.</param>
    public FoundOrders Run(bool anyWillDo = false)
    {
        using LongWork? step = LongWork.Step("choosing orders");
        try
        {
            using LongWork? stoppable = LongWork.Under(cancellation, options.TimeLimit);
            return Search(anyWillDo, step);
        }
        catch (TimeLimitException) when (options.TimeLimit is not null)
        {
            return soFar;
        }
    }

    private FoundOrders Search(bool anyWillDo, LongWork? step)
    {
        TradeProblem problem = terms.ToProblem(0);
        if (problem.IsPlainlyInfeasible())
        {
            return new(null, double.PositiveInfinity, double.PositiveInfinity);
        }

        var prices = new TradePrices(problem);
        (double[]? first, bool metCurves) = FirstOrders.Find(terms, prices, ledger);
        var found = new FoundOrders(first, first is null ? double.PositiveInfinity : problem.Distance(first), Math.Max(prices.Bound, 0));
        soFar = found;
        step?.Tell(first is null ? "none yet" : FormattableString.Invariant($"distance {found.Distance:G4}, bound {found.Bound:G4}"));
        if (found.IsWithin(anyWillDo ? 1 : options.Gap))
        {
            return found;
        }

        // Rules that are not linear are slow, and are left out until orders break one.
        (found, bool wasRefused) = Improve(found, problem, prices, metCurves, anyWillDo);
        soFar = found;
        return wasRefused && !metCurves && terms.OtherRules.Any() ? Improve(found, problem, prices, true, anyWillDo).Found : found;
    }

    private (FoundOrders Found, bool WasRefused) Improve(
        FoundOrders found, TradeProblem problem, TradePrices prices, bool withCurves, bool anyWillDo)
    {
        TradeMenu[] menus = found.Trades is null ? problem.Menus : prices.Within(found.Distance * (1 + Margin));
        if (Array.Exists(menus, menu => menu.Runs.Length == 0))
        {
            return (found, false);
        }

        double size = found.Trades is not null ? found.Distance : Math.Max(problem.Distance(new double[menus.Length]), 1e-4 / menus.Length);
        var program = new OrderProgram(terms, terms.ToProblem(0, keepsCaps: true) with { Menus = menus }, size, withCurves);
        int nodes = terms.Trading.MaxNodes ?? NodesFor(program, isNeeded: found.Trades is null && !IsFirstOfTwo);
        if (nodes == 0)
        {
            return (found, false);
        }

        var settings = new SolveSettings
        {
            MaxIterations = nodes,
            TimeLimit = options.TimeLimit - Stopwatch.GetElapsedTime(started),
            Gap = anyWillDo ? 1 : options.Gap,
            Start = found.Trades is null ? null : program.PointAt(found.Trades),
        };
        Solution solution = new BranchAndBoundSolver().Solve(program.Program, settings, cancellation);
        double bound = solution.Reason == StopReason.Infeasible && found.Trades is null ? double.PositiveInfinity
            : solution.ObjectiveBound * size ?? 0;
        found = found with { Bound = Math.Max(found.Bound, Math.Min(bound, found.Distance)), Nodes = found.Nodes + solution.Iterations };
        double[]? trades = solution.HasPoint ? ledger.Accepted(program.TradesAt(solution.Point), program.VariablesAt(solution.Point))
            : null;
        return trades is not null && problem.Distance(trades) is var distance && distance < found.Distance
            ? (found with { Trades = trades, Distance = distance }, false)
            : (found, solution.HasPoint && trades is null);
    }

    private static int NodesFor(OrderProgram orders, bool isNeeded)
    {
        double variables = orders.Program.VariableCount, rows = orders.Program.Rows.Count;
        int nodes = (int)(Work / ((orders.HasCurves ? CurvedWork : 1) * (variables + rows + (variables * rows / 4) + 10)));
        return nodes >= LeastNodes ? nodes : isNeeded || orders.IsContinuous ? LeastNodes : 0;
    }
}
