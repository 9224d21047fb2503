using RiskModelDsl.Numerics;

namespace RiskModelDsl.Files.Tables;

/// <summary>Reads a table in which each asset has a column of dates of its own, as terminals export them, and joins them.</summary>
internal sealed class SideBySideTable(Sheet sheet, TableLayout layout, DatedColumn[] assets)
{
    private readonly Interner labels = new();
    private readonly List<bool> isDate = [];
    private readonly List<RowStart> rows = [];

    // For each row and asset, the label of its date; −1 where it has none.
    private readonly List<int> labelIds = [];

    public Table Read()
    {
        FindRows();
        int[] used = [.. labelIds.Where(id => id >= 0).Distinct()];
        string[] texts = Array.ConvertAll(used, id => labels.Texts[id]);
        WrittenDate[] written = NumericDates.Parse(texts, isNamed: true, sheet.Uses1904)
            ?? [.. used.Select(id => DateText.Parse(labels.Texts[id]) ?? NumericDates.Parse([labels.Texts[id]], true, sheet.Uses1904)![0])];
        DateTime[] days = new DateOrders(sheet, written, i => (texts[i], labels.Lines[used[i]])).Days();

        // As in a plain table, rows are intraday when many of an asset's share their day.
        bool isIntraday = written.Any(date => date.Time != TimeSpan.Zero) && days.Distinct().Count() < 0.75 * rows.Count;
        DateTime[] moments = isIntraday ? [.. days.Select((day, i) => day + written[i].Time - written[i].Offset)] : days;
        DateTime[] dates = [.. moments.Distinct().Order()];
        int[] rowOfLabel = new int[labels.Texts.Count];
        Array.ForEach(Vectors.Range(used.Length), i => rowOfLabel[used[i]] = Array.BinarySearch(dates, moments[i]));

        (Matrix values, int[] lines) = Spread(rowOfLabel, dates.Length);
        (string file, int width) = (sheet.Name, assets.Length);
        return new(new("column", assets.Select(asset => asset.Name)), values, dates, null)
        {
            Origin = (row, column) => lines[(row * width) + column] is > 0 and var line ? $"line {line} of {file}" : $"no line of {file}",
            Warnings = sheet.Warnings.AsReadOnly(),
            HasNames = layout.Above.Count > 0,
        };
    }

    private void FindRows()
    {
        RowReader reader = sheet.Reader();
        int[] ids = new int[assets.Length];
        (string Text, int Line)? stray = null;
        reader.Seek(layout.FirstRow);
        while (reader.Next())
        {
            for (int k = 0; k < ids.Length; k++)
            {
                ids[k] = DateId(reader, assets[k].DateColumn);
            }

            // Numbers with no date are a footer, unless more dates follow or they were meant to have one.
            bool isDated = ids.AsSpan().ContainsAnyExcept(-1);
            foreach (DatedColumn asset in assets.Where((each, k) => ids[k] < 0 && Cells.IsNumber(reader[each.ValueColumn])))
            {
                string label = reader.Text(asset.DateColumn);
                stray ??= reader[0] is [(byte)'#', ..] && !isDated ? null : (label, reader.Line);
                isDated |= label is [>= '0' and <= '9', ..];
            }

            if (isDated)
            {
                Add(reader.Start, ids, stray);
            }
        }

        if (rows.Count == 0)
        {
            throw new ModelException($"{sheet.Name} has no dates under its headings. Write them as 2024-01-31.");
        }

        if (stray is var (text, line) && !Words.IsSummary(text))
        {
            sheet.Warn($"The numbers from {sheet.Place(line)} on ({Words.Quoted(text)}) have no date, and are left out as a footer.");
        }
    }

    private void Add(RowStart start, int[] ids, (string Text, int Line)? stray)
    {
        if (stray is var (text, line))
        {
            throw new ModelException(text == ""
                ? $"A value on {sheet.Place(line)} has no date beside it."
                : $"A value on {sheet.Place(line)} stands beside {Words.Quoted(text)}, which is not a date. Correct it, or remove both.");
        }

        rows.Add(start);
        Limits.RequireCells(sheet, rows.Count, assets.Length);
        labelIds.AddRange(ids);
    }

    private int DateId(RowReader row, int column)
    {
        int id = labels.IdOf(row, column);
        if (id == isDate.Count)
        {
            Limits.RequirePeriods(sheet, id);
            isDate.Add(DateText.Parse(labels.Texts[id]) is not null || NumericDates.Parse([labels.Texts[id]], isNamed: true) is not null);
        }

        return isDate[id] ? id : -1;
    }

    private (Matrix Values, int[] Lines) Spread(int[] rowOfLabel, int periods)
    {
        Limits.RequireCells(sheet, periods, assets.Length);
        Dictionary<int, string> headings = assets.ToDictionary(asset => asset.ValueColumn, asset => asset.Heading);
        var numbers = new NumberReader(sheet, rows, [.. headings.Keys], column => headings[column]) { IsHistory = true };
        var values = new Matrix(periods, assets.Length);
        values.Entries.Fill(double.NaN);
        int[] lines = new int[periods * assets.Length];
        RowReader reader = sheet.Reader();
        for (int cell = 0; cell < labelIds.Count; cell++)
        {
            (int row, int k) = Math.DivRem(cell, assets.Length);
            reader = k == 0 ? reader.At(rows[row]) : reader;
            if (labelIds[cell] < 0)
            {
                continue;
            }

            int period = rowOfLabel[labelIds[cell]];
            ref int line = ref lines[(period * assets.Length) + k];
            line = line == 0 ? reader.Line : throw new ModelException(
                $"The date {Words.Quoted(labels.Texts[labelIds[cell]])} is repeated for {Words.Quoted(assets[k].Name)} "
                + $"on {sheet.Place(reader.Line)}: it is on line {line} too. Remove one of them.");
            values[period, k] = numbers.TryRead(reader, assets[k].ValueColumn, out double value)
                ? value
                : throw numbers.Refusal(reader, assets[k].ValueColumn, Words.Quoted(assets[k].Name));
        }

        return (values, lines);
    }
}
