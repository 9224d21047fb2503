using RiskModelDsl.Expressions;

namespace RiskModelDsl;

/// <summary>What orders cost, and what they must keep to. Money is in the currency of the holdings.</summary>
public sealed record Trading
{
    /// <summary>The fraction of the value traded that is paid.</summary>
    public ModelVector Cost { get; init; } = 0;

    /// <summary>The money that is paid for each order.</summary>
    public double Fee { get; init; }

    /// <summary>
    /// Orders are multiples of this many shares, or of this much money if the holdings are no shares. 0 allows fractions. If null, 1
    /// with shares and else 0; so it is for a name that a map leaves out. A whole position may always be sold.
    /// </summary>
    public ModelVector? Lot { get; init; }

    /// <summary>The least value of an order, unless it sells a whole position.</summary>
    public double MinTrade { get; init; }

    /// <summary>An asset whose weight is this near its target is not traded.</summary>
    public double Band { get; init; }

    /// <summary>The most orders; no limit if null.</summary>
    public int? MaxTrades { get; init; }

    /// <summary>
    /// The fraction of the book's value that must be left in cash after costs. If null, the least cash of the model, or 0.
    /// </summary>
    public double? MinCash { get; init; }

    /// <summary>The nodes that the search for better orders may take. If null, fewer the larger the book is.</summary>
    public int? MaxNodes { get; init; }

    /// <summary>Throws if a setting is at fault. A vector may name what is held beside the market's assets.</summary>
    internal void Check(Scope scope)
    {
        Require.NonNegative(Fee, "fee");
        Require.NonNegative(MinTrade, "min_trade");
        Require.That(Band is >= 0 and < 1, $"'band' must be at least 0 and below 100%, not {Band}. Write 1% as 1% or 0.01.");
        Require.That(MaxTrades is not < 0, $"'max_trades' cannot be negative.");
        Require.That(MaxNodes is not < 0, $"'max_nodes' cannot be negative.");
        Require.That(
            MinCash is null or (> double.NegativeInfinity and < 1),
            $"'min_cash' is a fraction of the book's value, below 100%, and cannot be {MinCash}. Write 2% as 2% or 0.02.");
        Require.That(Costs(scope).Max() < 1, $"'cost' is a fraction of the value traded, below 100%. Write 0.1% as 0.1%, 10bp or 0.001.");
        _ = Lots(scope);
    }

    /// <summary>For each position of the book. A list says nothing of those beside the market's assets, which pay its highest.</summary>
    internal double[] Costs(Scope scope) => ByPosition(Cost, scope, "cost", 0, costs => costs.Max());

    internal double[] Lots(Scope scope) =>
        (scope.Book?.Given.AreShares == true ? 1.0 : 0.0) is var usual ? ByPosition(Lot ?? usual, scope, "lot", usual, _ => usual) : [];

    private static double[] ByPosition(ModelVector vector, Scope scope, string what, double absent, Func<double[], double> ofOthers)
    {
        Labels all = scope.Book?.Names ?? scope.Assets, names = vector.IsList ? scope.Assets : all;
        double[] values = vector.Resolve(names, what, absent);
        int bad = Array.FindIndex(values, value => value < 0);
        return bad < 0 ? [.. values, .. Enumerable.Repeat(ofOthers(values), all.Count - names.Count)]
            : throw new ModelException(FormattableString.Invariant(
                $"'{what}' cannot be negative, but {(vector.Uniform is null ? $"asset '{names[bad]}' has" : "it is")} {values[bad]}."));
    }
}
