namespace RiskModelDsl.Files.Tables;

/// <summary>The names of a table's columns, from the row above its values that tells them apart best.</summary>
internal sealed class Headings
{
    private readonly string[] names;
    private readonly string[]? fields;
    private readonly string? chosenField;
    private readonly string[][] below = [];

    /// <param name="sheet">The file.</param>
    /// <param name="above">The rows above the values: titles, names, units.</param>
    /// <param name="body">The first rows of values.</param>
    /// <param name="labelColumn">The column of dates or labels.</param>
    public Headings(Sheet sheet, List<RowSketch> above, List<RowSketch> body, int labelColumn)
    {
        RowReader reader = sheet.Reader();
        int width = body.Where(row => row.Numbers > 0).Select(row => row.End).DefaultIfEmpty().Max();
        List<Candidate> candidates = above.ConvertAll(row => new Candidate(row, reader.At(row.Start).Texts(), labelColumn, width));
        candidates.RemoveAll(candidate => candidate.Distinct == 0 && !(width == 1 && candidate.Row.Filled == 1));
        Candidate? fieldRow = candidates.Count > 1
            ? candidates.Find(candidate => QuoteFields.AreListedIn(candidate.Cells) && candidate.Distinct < width - 1)
            : null;
        Candidate? best = Best(candidates.FindAll(candidate => candidate != fieldRow));
        if (best is null)
        {
            names = [.. Enumerable.Range(0, width).Select(
                column => column == labelColumn ? "" : $"A{(column > labelColumn ? column - labelColumn : width - labelColumn + column)}")];
            return;
        }

        (Line, Written) = (best.Row.Start.Line, best.Cells);
        names = LacksCorner(best, body[0], labelColumn, width) ? ["", .. best.Cells] : best.Cells;
        below = [.. candidates.SkipWhile(candidate => candidate != best).Skip(1).Select(candidate => candidate.Cells)];
        if (fieldRow is not null)
        {
            fields = FilledRightwards(fieldRow.Cells, names.Length);
            names = FilledRightwards(names, fields.Length);
            IEnumerable<string> offered = fields.Where((field, column) => column != labelColumn && field != "").Distinct();
            chosenField = QuoteFields.Choose(sheet, [.. offered.Where(field => !Words.IsDateHeading(field))]);
        }
    }

    /// <summary>The line of the names, or null if the file has none and they are A1, A2, ….</summary>
    public int? Line { get; }

    /// <summary>The cells of that line.</summary>
    public string[] Written { get; } = [];

    public int Count => names.Length;

    public string this[int column] => column < names.Length ? names[column] : "";

    /// <summary>What may state a column's unit: its cell in a row of units below the names, or else its name.</summary>
    public string WithUnit(int column) =>
        below.Select(row => row.ElementAtOrDefault(column) ?? "").FirstOrDefault(cell => Units.InHeading(cell) is not null, this[column]);

    /// <summary>False where each ticker has several fields, and this column holds one that was not chosen.</summary>
    public bool IsChosen(int column) => fields is null || (column < fields.Length && fields[column] == chosenField);

    private static Candidate? Best(List<Candidate> candidates)
    {
        Candidate? best = null;
        foreach (Candidate candidate in candidates)
        {
            best = best is null || candidate.Rank >= best.Rank ? candidate : best;
        }

        return best;
    }

    // R writes no heading above the row names.
    private static bool LacksCorner(Candidate headings, RowSketch first, int labelColumn, int width) =>
        headings.Row.End == width - 1 && (labelColumn == 0
            ? first[0] != CellKind.Number && !Words.IsLabelHeading(headings.Cells[0])
            : labelColumn == 1 && Words.IsDateHeading(headings.Cells[0]));

    // A merged cell keeps its text in its first column only.
    private static string[] FilledRightwards(string[] cells, int count)
    {
        string[] filled = new string[Math.Max(cells.Length, count)];
        for (int column = 0; column < filled.Length; column++)
        {
            filled[column] = column < cells.Length && cells[column] != "" ? cells[column] : column > 0 ? filled[column - 1] : "";
        }

        return filled;
    }

    private sealed class Candidate
    {
        public Candidate(RowSketch row, string[] cells, int labelColumn, int width)
        {
            (Row, Cells) = (row, cells);
            string label = labelColumn < cells.Length ? cells[labelColumn] : "";
            var distinct = new HashSet<string>(StringComparer.Ordinal);
            for (int column = 0; column < Math.Min(cells.Length, width); column++)
            {
                if (column != labelColumn && cells[column] != "")
                {
                    distinct.Add(cells[column]);
                }
            }

            Distinct = row.IsComment && row.Filled < width ? 0 : distinct.Count;
            Rank = (4 * Distinct) + (Words.IsDateHeading(label) || Words.NameHeadingRank(label) is 0 or 1 ? 2 : 0)
                + (row.Texts > row.Numbers ? 1 : 0);
        }

        public RowSketch Row { get; }

        public string[] Cells { get; }

        /// <summary>How many different names it gives the columns of values. Units and group names repeat; titles are few.</summary>
        public int Distinct { get; }

        public int Rank { get; }
    }
}
