using RiskModelDsl.Files.Outputs;
using RiskModelDsl.Studies;

namespace RiskModelDsl.Files.Reports;

/// <summary>A cell of a page's table, with a line in small type under it.</summary>
internal sealed record Captioned(string Text, string Caption)
{
    public bool IsAlarm { get; init; }
}

/// <summary>The parts that pages are built from. A part with nothing to show is left out.</summary>
internal static class Blocks
{
    // The page has no script and may fetch nothing, whatever its names hold.
    public static Html Page(string kind, string title, StudyVerdict verdict, params IEnumerable<Html> sections) => Html.Of($"""
        <!DOCTYPE html>
        <html lang="en">
        <head>
        <meta charset="utf-8">
        <meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
        <meta name="viewport" content="width=device-width, initial-scale=1">
        <title>{title}</title>
        <style>
        {Html.StyleSheet()}</style>
        </head>
        <body>
        <header>
        <p class="kind">{kind}</p>
        <h1>{title}</h1>
        <p class="verdict">{Badge(verdict.Status)} {verdict.Message}</p>
        {Warnings(verdict.Warnings)}
        </header>
        <main>
        {sections}
        </main>
        <footer>Made with RiskModelDsl {typeof(Blocks).Assembly.GetName().Version!.ToString(3)}.
        Estimates and simulations are no promise of future returns.</footer>
        </body>
        </html>

        """);

    public static Html Section(string heading, string lead, params IEnumerable<Html> parts) => Html.Join(parts) is { IsEmpty: false } body
        ? Html.Of($"<section>\n<h2>{heading}</h2>\n{Note(lead)}\n{body}\n</section>")
        : Html.None;

    /// <summary>Two to a row where there is room, else one under the other.</summary>
    public static Html Beside(params IEnumerable<Html> parts) => parts.Where(part => !part.IsEmpty).ToArray() is [_, ..] shown
        ? Html.Of($"<div class=\"beside\">{shown.Select(part => Html.Of($"<div>{part}</div>"))}</div>")
        : Html.None;

    /// <summary>What only a reader who checks the work needs. On paper it starts a page.</summary>
    public static Html Appendix(params IEnumerable<Html> sections) => Html.Join(sections) is { IsEmpty: false } body
        ? Html.Of($"<div class=\"appendix\"><p class=\"kind\">Appendix</p>\n{body}</div>")
        : Html.None;

    public static Html Note(string text) => text.Length == 0 ? Html.None : Html.Of($"<p class=\"note\">{text}</p>");

    public static Html Badge(Status status) =>
        Html.Of($"<span class=\"badge {(IsGood(status) ? "good" : "bad")}\">{Text.Heading(Words.Of(status))}</span>");

    /// <summary>The headline figures, in large type.</summary>
    public static Html Tiles(IEnumerable<(string Name, string Value)> figures) =>
        Html.Of($"<dl class=\"tiles\">{figures.Select(figure => Html.Of($"<div>{Entry(figure.Name, figure.Value)}</div>"))}</dl>");

    public static Html Tiles(IEnumerable<Statistic> figures) => Tiles(Named(figures));

    public static IEnumerable<(string Name, string Value)> Named(IEnumerable<Statistic> figures) =>
        figures.Where(figure => figure.Value is not null).Select(
            figure => (Text.Heading(figure.Name), Text.Of(figure.Value, figure.Style)));

    /// <summary>A term and its value on each line.</summary>
    public static Html Facts(params IEnumerable<(string Term, string? Value)> facts) => Html.Of(
        $"<dl class=\"facts\">{facts.Where(fact => fact.Value is not null).Select(fact => Entry(fact.Term, fact.Value))}</dl>");

    /// <summary>A table whose headings are the program's own keys, and so are capitalised.</summary>
    public static Html KeyedTable(Sheet sheet) =>
        Table(sheet with { Columns = [.. sheet.Columns.Select(column => column with { Name = Text.Heading(column.Name) })] });

    public static Html Table(Sheet sheet)
    {
        object?[][] rows = [.. sheet.Rows];
        string[] classes =
            [.. sheet.Columns.Select((_, j) => Array.TrueForAll(rows, row => row[j] is string or Captioned or null) ? "text" : "number")];
        Html Cell(object? cell, int column) => cell is not Captioned captioned ? Breakable(Text.Of(cell, sheet.Columns[column].Style))
            : Html.Join(
                captioned.IsAlarm ? Html.Of($"<b class=\"alarm\">{captioned.Text}</b>") : Breakable(captioned.Text),
                captioned.Caption.Length == 0 ? Html.None : Html.Of($"<small>{Breakable(captioned.Caption)}</small>"));
        Html Row(object?[] row) =>
            Html.Of($"<tr>{row.Select((cell, j) => Html.Of($"<td class=\"{classes[j]}\">{Cell(cell, j)}</td>"))}</tr>");
        IEnumerable<Html> headings =
            sheet.Columns.Select((column, j) => Html.Of($"<th scope=\"col\" class=\"{classes[j]}\">{Breakable(column.Name)}</th>"));
        return rows.Length == 0 ? Html.None
            : Html.Join(
                Html.Of($"<div class=\"scroll\"><table><thead><tr>{headings}</tr></thead><tbody>{rows.Select(Row)}</tbody></table></div>"),
                Note(sheet.Note ?? ""));
    }

    private static bool IsGood(Status status) => status is Status.Optimal or Status.LocalOptimum or Status.Evaluated;

    private static Html Entry(string term, string? value) => Html.Of($"<dt>{term}</dt><dd>{value}</dd>");

    // A table is as wide as its longest words. Only those that would push the figures off a phone may break anywhere.
    private static Html Breakable(string text) =>
        text.Split(' ').Any(word => word.Length > 20) ? Html.Of($"<span class=\"long\">{text}</span>") : Html.Of($"{text}");

    private static Html Warnings(IReadOnlyList<string> warnings) => warnings.Count == 0 ? Html.None
        : Html.Of($"<ul class=\"warnings\" aria-label=\"Warnings\">{warnings.Select(warning => Html.Of($"<li>{warning}</li>"))}</ul>");
}
