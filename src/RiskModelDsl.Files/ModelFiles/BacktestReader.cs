namespace RiskModelDsl.Files.ModelFiles;

/// <summary>Reads the <c>backtest</c> section.</summary>
internal static class BacktestReader
{
    /// <param name="section">The section.</param>
    /// <param name="window">A window that is given elsewhere, and so need not be here.</param>
    public static BacktestOptions Read(Section section, int? window = null)
    {
        var usual = new BacktestOptions { Window = window ?? section.Required("window").Integer() };
        BacktestOptions options = usual with
        {
            Rebalance = section["rebalance"]?.Integer() ?? usual.Rebalance,
            Lag = section["lag"]?.Integer() ?? usual.Lag,
            Cost = section["cost"]?.Number() ?? usual.Cost,
            Confidence = section["confidence"]?.Number() ?? usual.Confidence,
            Levered = section["levered"]?.Boolean() ?? usual.Levered,
        };
        return section.Entry.Blame(() =>
        {
            options.Check();
            return options;
        });
    }
}
