using System.Globalization;
using RiskModelDsl.Files.Outputs;

namespace RiskModelDsl.Files.Reports;

/// <summary>Numbers and keys as a page shows them.</summary>
internal static class Text
{
    private const string Undefined = "–";

    public static string Of(object? cell, Style style = Style.General) => Sheet.Defined(cell) switch
    {
        null => Undefined,
        string text => text,
        Captioned captioned => captioned.Text,
        double change when style == Style.Change => (Math.Round(change, 4) > 0 ? "+" : "") + Percent(change),
        bool flag => flag ? "yes" : "no",
        Styled styled => Of(styled.Value, styled.Style),
        double number => Formatted(number, FormatOf(Math.Abs(number), style)),
        var count => Formatted((int)count, "#,0"),
    };

    public static string Percent(double? fraction) => Of(fraction, Style.Percent);

    /// <summary>With a true minus sign, and none before a number that rounds to 0.</summary>
    public static string Formatted(double number, string format)
    {
        string size = Math.Abs(number).ToString(format, CultureInfo.InvariantCulture).Replace('-', '−');
        return number < 0 && size.AsSpan().ContainsAnyInRange('1', '9') ? $"−{size}" : size;
    }

    /// <summary><c>sharpe_ratio</c> is "Sharpe ratio".</summary>
    public static string Heading(string key) => key switch
    {
        "cagr" => "CAGR",
        "cvar" => "CVaR",
        "max_sharpe" => "Max Sharpe",
        "t statistic" or "" => key,
        _ => char.ToUpperInvariant(key[0]) + key[1..].Replace('_', ' '),
    };

    public static string Counted(int count, string noun) => $"{Of(count)} {noun}{(count == 1 ? "" : "s")}";

    private static string FormatOf(double size, Style style) => (style, size) switch
    {
        (Style.Percent or Style.Bar, < 1e3) => "#,0.00%",
        (Style.Money, _) => "#,0.00",
        (Style.Price, _) => "#,0.00##",
        (Style.Count, _) => "#,0.####",
        (_, 0) => "0",
        (Style.General, >= 1e3 and < 1e7) => "#,0",
        (Style.General, >= 0.9995 and < 1e3) => "0.00",
        (Style.General, >= 0.1 and < 1) => "0.000",
        (Style.General, >= 1e-4 and < 0.1) => "0.0000",
        _ => "0.0e0",
    };
}
