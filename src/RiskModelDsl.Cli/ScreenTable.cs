using RiskModelDsl.Files.Outputs;

namespace RiskModelDsl.Cli;

/// <summary>Draws a table in aligned columns. A row is one line and nothing is cut, so the text can be searched and pasted.</summary>
internal static class ScreenTable
{
    private const string Gap = "  ";
    private const int BarCells = 10;

    /// <summary>A longer text runs on past its column rather than widen every row.</summary>
    private const int WidestColumn = 48;

    public static string Draw(Sheet sheet, Ink ink)
    {
        object?[][] rows = [.. sheet.Rows];
        string[][] columns = [.. sheet.Columns.Select((column, j) => DrawColumn(column, Array.ConvertAll(rows, row => row[j]), ink))];
        IEnumerable<string> lines =
            Enumerable.Range(0, rows.Length + 2).Select(i => string.Join(Gap, columns.Select(column => column[i])).TrimEnd());
        return string.Join('\n', sheet.Note is null ? lines : lines.Append(ink.Faint(ScreenText.Harmless(sheet.Note))));
    }

    /// <summary>The heading, its rule and the cells, all of one width.</summary>
    private static string[] DrawColumn(Column column, object?[] cells, Ink ink)
    {
        string heading = ScreenText.Harmless(column.Name);
        string[] texts = Array.ConvertAll(cells, cell => ScreenText.Of(cell, column.Style));
        bool isText = Array.TrueForAll(cells, cell => cell is string or null);
        int width = Math.Min(texts.Append(heading).Max(ScreenText.Width), WidestColumn);
        string Padding(string text) => new(' ', Math.Max(width - ScreenText.Width(text), 0));
        string Aligned(string text, string inked) => isText ? inked + Padding(text) : Padding(text) + inked;

        string[] lines =
            [Aligned(heading, ink.Bold(heading)), ink.Faint(new string('─', width)), .. texts.Select(text => Aligned(text, text))];
        if (column.Style == Style.Bar)
        {
            AddBars(lines, Array.ConvertAll(cells, cell => Sheet.Defined(cell) as double? ?? 0), ink);
        }

        return lines;
    }

    private static void AddBars(string[] lines, double[] values, Ink ink)
    {
        double largest = values.Aggregate(double.Epsilon, (most, value) => Math.Max(most, Math.Abs(value)));
        int firstRow = lines.Length - values.Length;
        for (int i = 0; i < lines.Length; i++)
        {
            double value = i < firstRow ? 0 : values[i - firstRow];
            int eighths = (int)Math.Round(8 * BarCells * (Math.Abs(value) / largest));
            string bar = value < 0
                ? new string('░', (eighths + 4) / 8)
                : new string('█', eighths / 8) + " ▏▎▍▌▋▊▉"[eighths % 8].ToString().Trim();
            lines[i] += $" {ink.Bar(bar, value < 0)}{new string(' ', BarCells - bar.Length)}";
        }
    }
}
