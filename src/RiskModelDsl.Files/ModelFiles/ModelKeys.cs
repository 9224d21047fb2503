using RiskModelDsl.Expressions;
using RiskModelDsl.Modeling;
using RiskModelDsl.Programs;
using RiskModelDsl.Solvers;

namespace RiskModelDsl.Files.ModelFiles;

/// <summary>The keys at the top of a model file, from a model: the inverse of <see cref="ModelReader"/>.</summary>
internal static class ModelKeys
{
    /// <param name="model">The model.</param>
    /// <param name="withTable">Whether a market is written as its table, or else as its estimate.</param>
    public static Keys Of(ModelState model, Func<Market, bool> withTable)
    {
        (Scope scope, Market market) = (model.Scope, model.Market);
        Scope[] scopes = scope.Underlying is { } inner ? [scope, inner] : [scope];
        return new()
        {
            { "version", ModelReader.Version },
            {
                "report",
                new Keys { { "title", scope.Cover.Title }, { "notes", scope.Cover.Notes.Count > 0 ? scope.Cover.Notes : null } }.IfAny
            },
            { "assets", MarketText.BasisOf(market).Assets },
            { "objective", ModelText.Of(model.Objective) },
            { "risk", RiskText.Of(model.Risk.Stated ?? throw Callback(model.Risk.ToString())) },
            { "long_only", model.StatedLongOnly },
            { "constraints", model.Constraints.IsEmpty ? null : new Lines(ModelText.Stated(model)) },
            { "cash", scope.Cash is { IsStated: true } cash ? Of(cash) : null },
            { "normalize", model.Normalizes ? true : null },
            { "leverage", new Keys { { "volatility", model.TargetVolatility } }.IfAny },
            { "solver", Solver(model) },
            { "parameters", Keys.Of(scope.Parameters, each => each.Key, each => each.Value).IfAny },
            { "variables", Keys.Of(scope.Variables, each => each.Name, Of).IfAny },
            { "define", Keys.Of(scope.Definitions, each => each.Name, each => each.Formula.ToString()).IfAny },
            { "groups", Keys.Of(scopes.SelectMany(Groups), each => each.Name, each => each.Members).IfAny },
            {
                "clusters",
                scope.Clustering is { } tree ? new Keys { { "count", tree.Count }, { "linkage", Words.Of(tree.Linkage) } } : null
            },
            { "attributes", Keys.Of(scopes.SelectMany(Attributes), each => each.Name, each => each.Values).IfAny },
            { "benchmark", (object?)model.Benchmark ?? (withTable(market) ? market.Benchmark?.Name : null) },
            { "holdings", scope.Book is { } book ? Of(book) : new Keys { { "weights", scope.Holdings } }.IfAny },
            { "trading", scope.Trading is { } trading ? Of(trading) : null },
            { "stresses", Keys.Of(scope.Stresses, each => each.Name, each => new Keys { { "returns", each.Returns } }).IfAny },
            { "funds", market.LookThrough is { } funds ? Funds(market, funds) : null },
            { "market", MarketText.Of(market, withTable(market)) },
            { "markets", Keys.Of(scope.Markets, each => each.Key, each => MarketText.Of(each.Value, withTable(each.Value))).IfAny },
        };
    }

    public static ModelException Callback(string name) =>
        new($"The model cannot be saved: '{name}' is a function in code, which no file can hold. State it as a formula.");

    private static IEnumerable<(string Name, IEnumerable<string> Members)> Groups(Scope scope) => scope.Groups
        .Where(group => !group.IsCluster)
        .Select(group => (group.Name, group.Members.Select(i => (group.OfFactors ? scope.Market.Factors!.Labels : scope.Assets)[i])));

    private static IEnumerable<(string Name, Keys Values)> Attributes(Scope scope) => scope.Attributes.Select(column => (
        column.Name,
        Keys.Of(
            scope.Assets.Zip(column.Values).Where(each => !double.IsNaN(each.Second)),
            each => each.First,
            each => column.Classes is { } labels ? labels[(int)each.Second] : each.Second)));

    private static Keys Funds(Market market, LookThrough seen) => Keys.Of(
        market.Assets.Zip(seen.Funds),
        fund => fund.First,
        fund => Keys.Of(Enumerable.Range(0, fund.Second.Count), k => seen.Names[fund.Second.Indices[k]], k => fund.Second.Values[k]));

    private static Keys Of(Declaration variable) => new()
    {
        { "type", Words.Of(variable.Type) },
        { "each", variable.IsPerAsset ? "asset" : null },
        { "min", variable.Min?.Uniform is double.NegativeInfinity ? null : variable.Min },
        { "max", variable.Max?.Uniform is double.PositiveInfinity ? null : variable.Max },
    };

    private static Keys Of(CashAccount cash) => new() { { "min", cash.Min }, { "max", cash.Max }, { "borrow_spread", cash.BorrowSpread } };

    // Prices that came from the table are stated, since the saved table holds returns.
    private static Keys Of(Book book) => new()
    {
        { book.Given.Key, book.Given.Amounts },
        {
            "prices",
            book.Given.AreShares ? Keys.Of(book.Names.Zip(book.Prices), each => each.First, each => Figure.Of(each.Second)) : null
        },
        { "cash", book.Given.AreWeights ? null : book.Given.Cash },
    };

    private static Keys Of(Trading trading) => new()
    {
        { "cost", trading.Cost },
        { "fee", trading.Fee },
        { "lot", trading.Lot },
        { "min_trade", trading.MinTrade },
        { "band", trading.Band },
        { "max_trades", trading.MaxTrades },
        { "min_cash", trading.MinCash },
        { "max_nodes", trading.MaxNodes },
    };

    private static Keys Solver(ModelState model)
    {
        (SolverOptions options, SolverOptions usual) = (model.Options, new());
        return new()
        {
            { "backend", model.Solver is { } own and not FixedPointSolver && !IsKnown(own) ? throw Unknown(own) : model.Backend },
            { "method", model.Solver is FixedPointSolver { Method: var method } ? Words.Of(method) : null },
            { "tolerance", options.Tolerance },
            { "gap", options.Gap == usual.Gap ? null : options.Gap },
            { "time_limit", options.TimeLimit?.TotalSeconds },
            { "max_iterations", options.MaxIterations },
            { "start", options.Start is { } start ? model.Scope.Held(start) : null },
            { "trace", options.Trace ? true : null },
            { "nonconvex", options.Nonconvex == usual.Nonconvex ? null : Words.Of(options.Nonconvex) },
            { "starts", options.Starts },
        };
    }

    /// <summary>Whether the backend's name gives one of the same type, with the same settings.</summary>
    private static bool IsKnown(ISolver solver) =>
        solver.Name != Backends.Auto && Backends.Names.Contains(solver.Name) && Backends.Get(solver.Name) is var named
        && named.GetType() == solver.GetType()
        && solver.GetType().GetProperties().All(setting => Equals(setting.GetValue(solver), setting.GetValue(named)));

    private static ModelException Unknown(ISolver solver) =>
        new($"The model cannot be saved: its backend '{solver.Name}' is an object in code. Choose a backend by its name.");
}
