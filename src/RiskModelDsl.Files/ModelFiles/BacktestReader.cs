using System.Globalization;

namespace RiskModelDsl.Files.ModelFiles;

/// <summary>Reads the <c>backtest</c> section.</summary>
internal static class BacktestReader
{
    private const string Lengths = "a whole number of rows, or weeks, months or years such as 26w, 36m or 3y";

    /// <param name="section">The section.</param>
    /// <param name="window">A window that is given elsewhere, and so need not be here.</param>
    public static BacktestOptions Read(Section section, Entry? window = null)
    {
        bool expands = section["window"]?.Is("expanding") == true || window?.Is("expanding") == true;
        section.Refuse("goes with 'window: expanding' only", expands ? [] : ["min_window"]);
        BacktestOptions usual = WithRebalance(OfWindow(window ?? section.Required("window"), section["min_window"]), section["rebalance"]);
        ModelVector? costs = Costs(section);
        BacktestOptions options = usual with
        {
            Lag = section["lag"]?.Integer() ?? usual.Lag,
            Cost = costs?.Uniform ?? usual.Cost,
            Costs = costs?.Uniform is null ? costs : null,
            Confidence = section["confidence"]?.Number() ?? usual.Confidence,
            Levered = section["levered"]?.Boolean() ?? usual.Levered,
        };
        return section.Entry.Blame(() =>
        {
            options.Check();
            return options;
        });
    }

    /// <summary>One cost for all, or one for each asset.</summary>
    public static ModelVector? Costs(Section section) => section["cost"] is { } cost
        ? cost.Is("equal") ? throw cost.Expected("a number, or one for each asset") : cost.Vector()
        : null;

    /// <summary>The usual settings with this window.</summary>
    public static BacktestOptions OfWindow(Entry window, Entry? least = null)
    {
        bool expands = window.Is("expanding");
        Entry length = !expands ? window : least ?? throw window.Error(
            "'window: expanding' needs 'min_window', the returns that the first decision sees, as in 'min_window: 3y'.");
        string text = length.Word?.ToLowerInvariant() ?? "";
        string digits = string.Concat(text.TakeWhile(char.IsAsciiDigit));
        WindowUnit? unit = text[digits.Length..].Trim() switch
        {
            "w" or "week" or "weeks" => WindowUnit.Weeks,
            "m" or "month" or "months" => WindowUnit.Months,
            "y" or "year" or "years" => WindowUnit.Years,
            _ => null,
        };
        int count = unit is not null && int.TryParse(digits, CultureInfo.InvariantCulture, out int periods) ? periods
            : YamlNumber.TryParse(text, out _) ? length.Integer()
            : throw length.Expected(expands ? Lengths : $"{Lengths}, or 'expanding'");
        return new BacktestOptions { Window = count, WindowUnit = unit ?? WindowUnit.Rows, Expanding = expands };
    }

    /// <summary>The settings with a number of rows between decisions, or a period of the calendar.</summary>
    public static BacktestOptions WithRebalance(BacktestOptions options, Entry? rebalance) => rebalance switch
    {
        null => options,
        { Word: [var first, ..] word } when char.IsLetter(first) && !YamlNumber.TryParse(word, out _) =>
            options with { Rebalance = 1, RebalancePeriod = rebalance.Choice<CalendarPeriod>() },
        _ when YamlNumber.TryParse(rebalance.Word ?? "", out _) => options with { Rebalance = rebalance.Integer(), RebalancePeriod = null },
        _ => throw rebalance.Expected("a whole number of rows, or weekly, monthly, quarterly or yearly"),
    };
}
