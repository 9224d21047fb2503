namespace RiskModelDsl;

/// <summary>What is held now, in money or in shares. For fractions of wealth, give a model the vector itself.</summary>
public sealed class Holdings
{
    private Holdings(string key, ModelVector amounts, double cash, ModelVector? prices) =>
        (Key, Amounts, Cash, Prices) = (key, amounts, cash, prices);

    /// <summary>What the amounts are, in the model file's word.</summary>
    internal string Key { get; }

    internal ModelVector Amounts { get; }

    internal double Cash { get; }

    internal ModelVector? Prices { get; }

    internal bool AreShares => Key == "shares";

    internal bool AreWeights => Key == "weights";

    /// <summary>The value of each position, and the cash beside them.</summary>
    public static Holdings OfValues(ModelVector values, double cash = 0) => new("values", values, cash, null);

    /// <summary>The number of shares in each position, and the cash beside them.</summary>
    /// <param name="shares">Negative for a short position.</param>
    /// <param name="cash">In the currency of the prices.</param>
    /// <param name="prices">An asset that has none here has that of the table's last row, up to <see cref="MarketOptions.To"/>.</param>
    public static Holdings OfShares(ModelVector shares, double cash = 0, ModelVector? prices = null) => new("shares", shares, cash, prices);

    internal static Holdings OfWeights(ModelVector weights) => new("weights", weights, 0, null);
}
