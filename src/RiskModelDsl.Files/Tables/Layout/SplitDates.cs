using System.Text;

namespace RiskModelDsl.Files.Tables;

/// <summary>Dates that stand in neighbouring columns: Year, Month and Day, or Date and Time.</summary>
internal static class SplitDates
{
    /// <summary>
    /// The sheet with each date whole in the first of its columns, and every line where it was; null if dates are not split.
    /// </summary>
    public static Sheet? Joined(Sheet sheet, TableLayout layout)
    {
        int first = layout.LabelColumn;
        string Heading(int offset) => Words.Key(layout.Headings[first + offset]);
        (int count, char joint) = (Heading(0), Heading(1)) switch
        {
            ("YEAR", "MONTH") when !layout.HasDates => (Heading(2) == "DAY" ? 3 : 2, '-'),
            _ when layout.Headings.Line is not null && layout.FirstCells(first + 1) is [var cell, ..] && TimeText.IsClock(cell) => (2, ' '),
            _ => (1, ' '),
        };
        return count == 1 ? null : sheet.WithText(Rewritten(sheet, layout, count, joint));
    }

    private static byte[] Rewritten(Sheet sheet, TableLayout layout, int count, char joint)
    {
        var text = new MemoryStream(sheet.Length);
        RowReader reader = sheet.Reader();
        for (int line = 1, first = layout.LabelColumn; reader.Next(); line = reader.Line)
        {
            string[] cells = reader.Texts();
            bool isJoined = reader.Line >= layout.Headings.Line && cells.Length >= first + count;
            if (isJoined)
            {
                cells[first] = reader.Line == layout.Headings.Line ? "Date" : string.Join(joint, cells, first, count).Trim(joint);
                Array.Fill(cells, "", first + 1, count - 1);
            }

            IEnumerable<string> quoted = cells.Select((cell, column) =>
                reader.IsNumberCell(column) && !(isJoined && column >= first && column < first + count)
                    ? Encoding.UTF8.GetString(reader[column])
                    : $"\"{cell.Replace("\"", "\"\"", StringComparison.Ordinal)}\"");
            text.Write(Encoding.UTF8.GetBytes(new string('\n', reader.Line - line) + string.Join((char)sheet.Separator, quoted)));
        }

        return text.ToArray();
    }
}
