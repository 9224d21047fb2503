namespace RiskModelDsl.Files.Tables;

/// <summary>A file of rows of numbers, with or without names above and beside them. A symmetric matrix may give one triangle.</summary>
internal sealed class MatrixFile
{
    private readonly Sheet sheet;
    private readonly List<RowSketch> body;
    private readonly RowSketch? headings;
    private readonly int? nameColumn;
    private readonly int[] columns;
    private readonly int width;

    private MatrixFile(Sheet sheet, bool isSymmetric)
    {
        this.sheet = sheet;
        List<RowSketch> rows = [.. sheet.Sketches(Limits.Periods).Where(row => !row.IsComment)];
        int last = rows.FindLastIndex(row => row.Numbers > 0 && row.Numbers >= row.Texts);
        if (last < 0)
        {
            throw new ModelException($"{sheet.Name} has no rows of numbers. If its cells are split wrongly, set 'separator'.");
        }

        int first = FirstRow(rows, last), left = rows[first..(last + 1)].Min(row => row.First);

        // Names that are numbers show themselves by the corner above them, which is empty or a word.
        bool numbersAsNames = first < last && rows[first][left] != CellKind.Number && rows[first].Texts <= 1
            && rows[(first + 1)..(last + 1)].TrueForAll(row => row[left] == CellKind.Number);
        bool numberedColumns = first < last && rows[first][left] == CellKind.Empty && rows[last][left] == CellKind.Text;
        first += numbersAsNames || numberedColumns ? 1 : 0;
        body = rows[first..(last + 1)];
        int end = body.Max(row => row.End);
        Limits.RequireCells(sheet, body.Count, end);
        bool namesFirst = numbersAsNames || 2 * body.Count(row => row[left] is CellKind.Text or CellKind.Date) > body.Count
            || (body[0][left] != CellKind.Number && body.Exists(row => row[left] == CellKind.Text));

        // A last column of words holds remarks or, if none come first, the names.
        bool wordsLast = end - left > 1 && body.TrueForAll(row => row[end - 1] != CellKind.Number)
            && body.Exists(row => row[end - 1] == CellKind.Text);
        nameColumn = namesFirst ? left : wordsLast && body.TrueForAll(row => row[end - 1] != CellKind.Empty) ? end - 1 : null;
        int start = namesFirst ? left + 1 : left;
        columns = [.. Enumerable.Range(start, Math.Max((wordsLast ? end - 1 : end) - start, 1))];

        // A row of units below the names repeats itself.
        List<RowSketch> above = rows[..first].FindAll(row => row.Filled >= columns.Length && (columns.Length > 1 || row.End > start));
        headings = above.FindLast(row => Array.ConvertAll(columns, sheet.Reader().At(row.Start).Text).Distinct().Count() == columns.Length)
            ?? above.LastOrDefault();
        width = end;
        if (isSymmetric)
        {
            DropFooter();
        }
    }

    /// <param name="path">The file.</param>
    /// <param name="isSymmetric">Whether both sides have the same names, so that further rows below them are a footer.</param>
    /// <param name="options">Settles what the file leaves ambiguous.</param>
    /// <param name="warnings">Receives what was assumed.</param>
    public static ModelMatrix Read(string path, bool isSymmetric, TableFileOptions? options = null, List<string>? warnings = null) =>
        new MatrixFile(StackedTables.OfFigures(Sheet.Open(path, options, warnings)), isSymmetric).Read();

    // The first row of numbers below the headings, which are the fullest row of words. Notes above them may hold numbers too.
    private static int FirstRow(List<RowSketch> rows, int last)
    {
        int widest = rows.Max(row => row.Numbers);
        int headings = rows.FindIndex(0, last, row => row.Filled >= widest && row.Texts > Math.Max(1, row.Numbers));
        return rows.FindIndex(headings + 1, row => row.Numbers > 0);
    }

    // Totals and notes. A further row that is as full as the others, and no total, may be an asset whose column is lost.
    private void DropFooter()
    {
        bool IsFooter(RowSketch row) => row.Numbers < columns.Length || Words.IsSummary(NameOf(row));
        if (nameColumn is not null && headings is not null && body.Count > columns.Length && body[columns.Length..].TrueForAll(IsFooter)
            && !body[columns.Length..].Select(NameOf).Intersect(ColumnNames(), StringComparer.OrdinalIgnoreCase).Any())
        {
            sheet.Warnings.Add(
                $"The rows from {sheet.Place(body[columns.Length].Start.Line)} on have no column, and are left out as a footer.");
            body.RemoveRange(columns.Length, body.Count - columns.Length);
        }
    }

    private string NameOf(RowSketch row) => sheet.Reader().At(row.Start).Text(nameColumn!.Value);

    private ModelMatrix Read()
    {
        RowReader reader = sheet.Reader();
        string[]? rowNames = nameColumn is null ? null : Distinct([.. body.Select(row => (NameOf(row), row.Start.Line))], "row");
        string[]? columnNames = headings is null ? null : ColumnNames();
        var numbers = new NumberReader(sheet, body.ConvertAll(row => row.Start), columns);
        double[][] entries = new double[body.Count][];
        for (int i = 0; i < entries.Length; i++)
        {
            entries[i] = new double[columns.Length];
            reader.At(body[i].Start);
            for (int j = 0; j < columns.Length; j++)
            {
                if (!numbers.TryRead(reader, columns[j], out entries[i][j]))
                {
                    throw numbers.Refusal(reader, columns[j], Entry(rowNames, columnNames, i, j));
                }
            }
        }

        MirrorTriangle(entries, rowNames, columnNames);
        int gap = Array.FindIndex(entries, row => Submatrix.HasGap(row));
        return gap < 0 ? new(entries, rowNames, columnNames) : throw new ModelException(
            $"{Entry(rowNames, columnNames, gap, Array.IndexOf(entries[gap], double.NaN))} has no value on "
            + $"{sheet.Place(body[gap].Start.Line)}.");
    }

    private static string Entry(string[]? rowNames, string[]? columnNames, int i, int j) =>
        $"Row {(rowNames is null ? i + 1 : Words.Quoted(rowNames[i]))}, "
        + $"column {(columnNames is null ? j + 1 : Words.Quoted(columnNames[j]))},";

    // Only a whole empty triangle is filled in, and only if both sides run in one order.
    private static void MirrorTriangle(double[][] entries, string[]? rowNames, string[]? columnNames)
    {
        int n = entries.Length;
        bool sameOrder = rowNames is null || columnNames is null || rowNames.SequenceEqual(columnNames, StringComparer.OrdinalIgnoreCase);
        bool IsEmpty(Func<int, Range> part) => Enumerable.Range(0, n).All(i => !entries[i].AsSpan(part(i)).ContainsAnyExcept(double.NaN));
        if (entries[0].Length != n || !sameOrder || !(IsEmpty(i => (i + 1)..) || IsEmpty(i => ..i)))
        {
            return;
        }

        for (int i = 0; i < n; i++)
        {
            for (int j = 0; j < i; j++)
            {
                entries[i][j] = entries[j][i] = double.IsNaN(entries[i][j]) ? entries[j][i] : entries[i][j];
            }
        }
    }

    // R writes no heading above the row names, so the names are counted from the right.
    private string[] ColumnNames()
    {
        RowReader reader = sheet.Reader().At(headings!.Start);
        (int start, int count) = (columns[0], columns.Length);
        if (headings.End > Math.Max(width, start + count))
        {
            throw new ModelException(
                $"{sheet.Name} names {headings.End - start} columns on line {reader.Line}, but has numbers in only {count}.");
        }

        bool lacksCorner = nameColumn < start && headings.End == start + count - 1
            && reader.Text(start - 1) is var corner && !Words.IsLabelHeading(corner) && Words.NameHeadingRank(corner) < 0;
        return Distinct([.. columns.Select(column => (reader.Text(lacksCorner ? column - 1 : column), reader.Line))], "column");
    }

    private string[] Distinct((string Name, int Line)[] names, string side)
    {
        var seen = new HashSet<string>(StringComparer.OrdinalIgnoreCase);
        foreach ((string name, int line) in names)
        {
            if (name == "" || !seen.Add(name))
            {
                throw new ModelException(name == ""
                    ? $"A {side} has no name on {sheet.Place(line)}."
                    : $"The {side} {Words.Quoted(name)} is repeated on {sheet.Place(line)}: it is listed twice.");
            }
        }

        return Array.ConvertAll(names, entry => entry.Name);
    }
}
