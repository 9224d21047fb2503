using System.Runtime.CompilerServices;

namespace RiskModelDsl.Files.Tables;

/// <summary>The rows of values of a table with their labels, without empty rows, comments, repeated headings and the footer.</summary>
internal sealed class TableBody
{
    private readonly Sheet sheet;
    private readonly TableLayout layout;
    private readonly Interner interner = new();
    private readonly List<WrittenDate?> dates = [];
    private readonly List<bool> isLabel = [];
    private readonly bool labelsAreNumbers;
    private RowStart? stray;
    private bool strayHasNumbers;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public TableBody(Sheet sheet, TableLayout layout)
    {
        (this.sheet, this.layout) = (sheet, layout);
        RowReader reader = sheet.Reader(), whole = sheet.Reader();
        labelsAreNumbers = !layout.HasDates && Cells.IsNumber(reader.At(layout.FirstRow)[layout.LabelColumn]);
        reader.Seek(layout.FirstRow);
        while (reader.Next(layout.LabelColumn + 1))
        {
            int id = interner.IdOf(reader, layout.LabelColumn);
            if (id == isLabel.Count)
            {
                Judge(reader, interner.Texts[id]);
            }

            if (isLabel[id] && (layout.HasDates || labelsAreNumbers || HoldsValues(whole.At(reader.Start))))
            {
                Add(reader.Start, id);
            }
            else
            {
                PassOver(whole.At(reader.Start));
            }
        }

        DropDatedNotes(whole);
        CloseFooter();
    }

    public List<RowStart> Rows { get; } = [];

    /// <summary>For each row, the index of its label among <see cref="Labels"/>.</summary>
    public List<int> LabelIds { get; } = [];

    /// <summary>The distinct texts of the label column, among them those of rows that were passed over.</summary>
    public List<string> Labels => interner.Texts;

    /// <summary>The parts of each label that is a date.</summary>
    public List<WrittenDate?> Dates => dates;

    public int LineOf(int labelId) => interner.Lines[labelId];

    private void Judge(RowReader row, string label)
    {
        Limits.RequirePeriods(sheet, isLabel.Count);
        dates.Add(layout.HasDates ? DateText.Parse(label) : null);
        isLabel.Add(layout.HasDates ? dates[^1] is not null
            : labelsAreNumbers ? Cells.IsNumber(row[layout.LabelColumn])
                || (Words.IsMissing(label) && !Words.IsLabelHeading(layout.Headings[layout.LabelColumn]) && label != "")
            : label is not ("" or ['#', ..]) && !Words.IsSummary(label));
    }

    private bool HoldsValues(RowReader row) =>
        Enumerable.Range(0, row.Count)
            .Any(column => column != layout.LabelColumn && Cells.KindOf(row, column) is CellKind.Number or CellKind.Missing);

    private void Add(RowStart start, int id)
    {
        if (stray is { } inside)
        {
            throw NoLabel(inside);
        }

        Rows.Add(start);
        LabelIds.Add(id);
    }

    // A row with no label is harmless if it has one cell. A fuller one is a footer, unless more rows of values follow it.
    private void PassOver(RowReader row)
    {
        var sketch = new RowSketch(row);
        bool harmless = sketch.IsComment
            || (sketch.Numbers == 0 && (sketch.Texts + sketch.Dates <= 1 || row.Texts().SequenceEqual(layout.Headings.Written)));
        if (harmless)
        {
            return;
        }

        if (!layout.HasDates && !labelsAreNumbers && sketch.Numbers == 0 && sketch.Filled >= layout.Headings.Count && stray is null)
        {
            throw NoLabel(row.Start);
        }

        if (sketch.Numbers > 0 && row.Text(layout.LabelColumn) is [>= '0' and <= '9', ..])
        {
            throw NoLabel(row.Start);
        }

        stray = stray is null || (sketch.Numbers > 0 && !strayHasNumbers) ? row.Start : stray;
        strayHasNumbers |= sketch.Numbers > 0;
    }

    // Such as "2024-11-05 09:00, exported by the back office": a date, but words and too few cells for a row of the table.
    private void DropDatedNotes(RowReader reader)
    {
        while (Rows.Count > 1 && new RowSketch(reader.At(Rows[^1])) is { Numbers: 0, Texts: > 0 } note && note.End < layout.Headings.Count
            && reader.Count < layout.Headings.Count && reader.Text(note.End - 1).Contains(' ', StringComparison.Ordinal))
        {
            Rows.RemoveAt(Rows.Count - 1);
            LabelIds.RemoveAt(LabelIds.Count - 1);
        }
    }

    private void CloseFooter()
    {
        if (Rows.Count == 0)
        {
            throw NoLabel(layout.FirstRow);
        }

        if (stray is { } footer && strayHasNumbers && sheet.Reader().At(footer).Text(layout.LabelColumn) is var label
            && !Words.IsSummary(label))
        {
            sheet.Warnings.Add(
                $"The numbers from {sheet.Place(footer.Line)} on ({Words.Quoted(label)}) have no date or label, "
                + "and are left out as a footer.");
        }
    }

    private ModelException NoLabel(RowStart start)
    {
        string label = sheet.Reader().At(start).Text(layout.LabelColumn);
        string wanted = layout.HasDates ? "date" : labelsAreNumbers ? "number" : "label followed by values";
        return new(label == ""
            ? $"The row on {sheet.Place(start.Line)} has no {wanted} in column {layout.LabelColumn + 1}, as the others do."
            : $"The row on {sheet.Place(start.Line)} starts with {Words.Quoted(label)}, which is not a {wanted}. Correct the row, "
                + "or remove it.");
    }
}
