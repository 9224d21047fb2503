using RiskModelDsl.Expressions;

namespace RiskModelDsl;

/// <summary>One order. A purchase is positive, and a sale negative.</summary>
public sealed record Order
{
    internal Order(string name, double? shares, double? price, double value, double cost) =>
        (Name, Shares, Price, Value, Cost) = (name, shares, price, value, cost);

    /// <summary>The asset.</summary>
    public string Name { get; }

    /// <summary>The shares to trade; null if the holdings are no shares.</summary>
    public double? Shares { get; }

    /// <summary>The price of a share; null if the holdings are no shares.</summary>
    public double? Price { get; }

    /// <summary>The money that is traded, before costs. If the holdings are weights, it is a weight.</summary>
    public double Value { get; }

    /// <summary>The cost and the fee.</summary>
    public double Cost { get; }
}

/// <summary>The orders that take the holdings nearest to a model's answer, or the reason why there are none.</summary>
public sealed class OrderList
{
    internal OrderList(Result target, Result after, Book? book) => (Target, After, Book) = (target, after, book);

    /// <summary>
    /// Optimal if no orders come nearer to an optimal target. A local optimum if the search stopped with a <see cref="Gap"/>.
    /// </summary>
    public Status Status => After.Status;

    /// <summary>The outcome in words.</summary>
    public string Message => After.Message;

    /// <summary>What the user should know about the data, the target and the orders.</summary>
    public IReadOnlyList<string> Warnings => After.Warnings;

    /// <summary>The model's own answer.</summary>
    public Result Target { get; }

    /// <summary>
    /// The portfolio after trading, with each rule's value. Its weights are values over the book's value before. Without orders it has
    /// the conflict, in which the keys of <see cref="Trading"/> are names.
    /// </summary>
    public Result After { get; }

    /// <summary>Sales first, since they pay for the purchases, and the largest of each kind first.</summary>
    public IReadOnlyList<Order> Orders { get; internal init; } = [];

    /// <summary>The shares of each asset afterwards; null if the holdings are no shares, or without a portfolio.</summary>
    public IReadOnlyDictionary<string, double>? Shares { get; internal init; }

    /// <summary>The money that is left afterwards.</summary>
    public double? Cash { get; internal init; }

    /// <summary>The book's value V before trading.</summary>
    public double? Wealth => Book?.Wealth;

    /// <summary>What all orders cost.</summary>
    public double Cost => Orders.Sum(order => order.Cost);

    /// <summary>Σ (xᵢ − targetᵢ)².</summary>
    public double? Distance { get; internal init; }

    /// <summary>No allowed orders have a smaller <see cref="Distance"/>.</summary>
    public double? Bound => After.Bound;

    /// <summary>The distance less the bound, over the distance.</summary>
    public double? Gap => After.Gap;

    internal Book? Book { get; }

    /// <summary>The status, the message, the warnings and a line for each order.</summary>
    public override string ToString() => string.Join('\n', [
        $"{Words.Of(Status)}: {Message}",
        .. Warnings.Select(warning => $"warning: {warning}"),
        .. Orders.Select(order => FormattableString.Invariant(
            $"{(order.Value < 0 ? "sell" : "buy")} {Math.Abs(order.Shares ?? order.Value):0.######} {order.Name}"))]);
}
