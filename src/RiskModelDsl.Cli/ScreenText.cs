using System.Globalization;
using System.Text;
using RiskModelDsl.Files.Outputs;
using Spectre.Console;
using Style = RiskModelDsl.Files.Outputs.Style;

namespace RiskModelDsl.Cli;

/// <summary>Text and numbers as a terminal shows them.</summary>
internal static class ScreenText
{
    /// <summary>The text with the characters that would steer a terminal, or reorder its line, spelt out as \u001B is.</summary>
    public static string Harmless(string text) =>
        text.Any(Steers) ? string.Concat(text.Select(letter => Steers(letter) ? $"\\u{(int)letter:X4}" : $"{letter}")) : text;

    /// <summary>The number of cells that the text fills. A Chinese character fills two.</summary>
    public static int Width(string text) => Ascii.IsValid(text) ? text.Length : WidthOfLetters(text);

    public static string Of(object? cell, Style style) => Sheet.Defined(cell) switch
    {
        null => "-",
        string text => Harmless(text),
        bool flag => flag ? "yes" : "no",
        Styled styled => Of(styled.Value, styled.Style),
        double number => Of(number, style),
        var other => Convert.ToString(other, CultureInfo.InvariantCulture) ?? "",
    };

    // A number too small or too large for two decimals of a percent keeps its digits, so that nothing held looks like 0.
    private static string Of(double number, Style style) => number.ToString((style, Math.Abs(number)) switch
    {
        (Style.Money, _) => "#,0.00",
        (Style.Price, _) => "#,0.00##",
        (Style.Count, _) => "#,0.####",
        (_, 0) => "0",
        (Style.Exact, _) => "R",
        (Style.Percent or Style.Bar, >= 5e-5 and < 1e3) => "0.00%",
        (Style.General, >= 1e4 and < 1e7) => "0",
        (Style.General, >= 1e-4 and < 1e4) => "G4",
        (Style.General, _) => "0.###e0",
        _ => "0.0e0",
    }, CultureInfo.InvariantCulture);

    private static bool Steers(char letter) =>
        char.IsControl(letter) || letter is (>= '\u2028' and <= '\u202E') or (>= '\u2066' and <= '\u2069');

    // Apart, so that the tables of widths are loaded only for a name that needs them.
    private static int WidthOfLetters(string text) => text.GetCellWidth();
}
