using RiskModelDsl.Modeling;

namespace RiskModelDsl.Studies;

/// <summary>When a backtest decides and trades. A row is a row of returns, and all that happens in it happens at its close.</summary>
/// <param name="History">The returns.</param>
/// <param name="Options">The user's settings.</param>
internal sealed record Schedule(History History, BacktestOptions Options)
{
    /// <summary>The number of decisions. One that no return would follow is not made.</summary>
    public int Count => ((History.Count - 1 - Options.Window - Options.Lag) / Options.Rebalance) + 1;

    public static Schedule For(Model model, BacktestOptions options)
    {
        options.Check();
        History history =
            model.Market.History ?? throw new ModelException("A backtest needs a market with a table of 'prices' or 'returns'.");
        long needed = (long)options.Window + options.Lag + 1;
        Require.That(
            history.Count >= needed,
            $"This 'window' and 'lag' need {needed} returns, but the table has {history.Count}, {history.Table.Extent()}.");
        Require.That(!options.Levered || model.TargetVolatility is not null, $"A 'levered' backtest needs the model's 'leverage'.");
        return new(history, options);
    }

    /// <summary>The first row that a decision sees.</summary>
    public int FirstRow(int decision) => decision * Options.Rebalance;

    /// <summary>The last row that a decision sees, at whose close it is made.</summary>
    public int DecisionRow(int decision) => FirstRow(decision) + Options.Window - 1;

    public int TradeRow(int decision) => DecisionRow(decision) + Options.Lag;

    public string Date(int row) => History.Table.LabelOf(row);
}
