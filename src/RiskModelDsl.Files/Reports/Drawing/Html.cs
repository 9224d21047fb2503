using System.Globalization;
using System.Net;
using System.Runtime.CompilerServices;
using System.Text;

namespace RiskModelDsl.Files.Reports;

/// <summary>
/// Markup that is safe to put in a page. It is made from an interpolated string only, and whatever fills a hole stays text.
/// </summary>
internal readonly struct Html
{
    private readonly string? markup;

    private Html(string markup) => this.markup = markup;

    public static Html None => default;

    public bool IsEmpty => string.IsNullOrEmpty(markup);

    public static Html Of(Template template) => new(template.Markup.ToString());

    public static Html Join(params IEnumerable<Html> parts) => new(string.Join('\n', parts.Where(part => !part.IsEmpty)));

    /// <summary>The page's own style sheet, which is built into this assembly.</summary>
    public static Html StyleSheet()
    {
        using var reader = new StreamReader(typeof(Html).Assembly.GetManifestResourceStream("report.css")!);
        return new(reader.ReadToEnd());
    }

    public override string ToString() => markup ?? "";

    [InterpolatedStringHandler]
    public readonly struct Template(int literalLength, int formattedCount)
    {
        public StringBuilder Markup { get; } = new(literalLength + (16 * formattedCount));

        public void AppendLiteral(string markup) => Markup.Append(markup);

        public void AppendFormatted(Html html) => Markup.Append(html.markup);

        public void AppendFormatted(IEnumerable<Html> parts) => AppendFormatted(Join(parts));

        public void AppendFormatted(string? text) =>
            Markup.Append(WebUtility.HtmlEncode(text is not null && text.Any(Steers) ? string.Concat(text.Select(Visible)) : text));

        public void AppendFormatted(double number, string format = "0.##") =>
            Markup.Append(number.ToString(format, CultureInfo.InvariantCulture));

        // A control character is not allowed in a page, and a change of writing direction would reorder the figures after a name.
        private static bool Steers(char letter) =>
            (char.IsControl(letter) && letter != '\n') || letter is (>= '\u202A' and <= '\u202E') or (>= '\u2066' and <= '\u2069');

        private static char Visible(char letter) => Steers(letter) ? '\uFFFD' : letter;
    }
}
