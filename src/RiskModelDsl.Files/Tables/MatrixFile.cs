namespace RiskModelDsl.Files.Tables;

/// <summary>A file of rows of numbers, with or without names above and beside them. A symmetric matrix may give one triangle.</summary>
internal sealed class MatrixFile
{
    private readonly Sheet sheet;
    private readonly List<RowSketch> body;
    private readonly RowSketch? headings;
    private readonly int left;
    private readonly bool hasRowNames;

    private MatrixFile(Sheet sheet)
    {
        this.sheet = sheet;
        List<RowSketch> rows = [.. sheet.Sketches(Limits.Periods).Where(row => !row.IsComment)];
        int last = rows.FindLastIndex(row => row.Numbers > 0 && row.Numbers >= row.Texts);
        if (last < 0)
        {
            throw new ModelException($"{sheet.Name} has no rows of numbers. If its cells are split wrongly, set 'separator'.");
        }

        int first = FirstRow(rows, last);
        left = rows[first..(last + 1)].Min(row => row.First);

        // Names that are numbers show themselves by the corner above them, which is empty or a word.
        bool numbersAsNames = first < last && rows[first][left] != CellKind.Number && rows[last][left] == CellKind.Number && rows[first].Texts <= 1
            && rows[(first + 1)..(last + 1)].TrueForAll(row => row[left] == CellKind.Number);
        bool numberedColumns = first < last && rows[first][left] == CellKind.Empty && rows[last][left] == CellKind.Text;
        first += numbersAsNames || numberedColumns ? 1 : 0;
        body = rows[first..(last + 1)];
        hasRowNames = numbersAsNames || 2 * body.Count(row => row[left] is CellKind.Text or CellKind.Date) > body.Count
            || (body[0][left] != CellKind.Number && body.Exists(row => row[left] == CellKind.Text));
        int width = body.Max(row => row.End) - FirstColumn;
        headings = rows[..first].FindLast(row => row.Filled >= width && (width > 1 || row.End > FirstColumn));
    }

    private int FirstColumn => hasRowNames ? left + 1 : left;

    public static ModelMatrix Read(string path, TableFileOptions? options = null, List<string>? warnings = null) =>
        new MatrixFile(Sheet.Open(path, options, warnings)).Read();

    // The first row of numbers below the headings, which are the fullest row of words. Notes above them may hold numbers too.
    private static int FirstRow(List<RowSketch> rows, int last)
    {
        int widest = rows.Max(row => row.Numbers);
        int headings = rows.FindIndex(0, last, row => row.Filled >= widest && row.Texts > Math.Max(1, row.Numbers));
        return rows.FindIndex(headings + 1, row => row.Numbers > 0);
    }

    private ModelMatrix Read()
    {
        int[] columns = [.. Enumerable.Range(FirstColumn, Math.Max(body.Max(row => row.End) - FirstColumn, 1))];
        Limits.RequireCells(sheet, body.Count, columns.Length);
        RowReader reader = sheet.Reader();
        string[]? rowNames = hasRowNames ? Distinct([.. body.Select(row => (reader.At(row.Start).Text(left), row.Start.Line))], "row") : null;
        string[]? columnNames = headings is null ? null : ColumnNames(columns.Length);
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
            $"{Entry(rowNames, columnNames, gap, Array.IndexOf(entries[gap], double.NaN))} has no value on {sheet.Place(body[gap].Start.Line)}.");
    }

    private static string Entry(string[]? rowNames, string[]? columnNames, int i, int j) =>
        $"Row {(rowNames is null ? i + 1 : Words.Quoted(rowNames[i]))}, column {(columnNames is null ? j + 1 : Words.Quoted(columnNames[j]))},";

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
    private string[] ColumnNames(int count)
    {
        RowReader reader = sheet.Reader().At(headings!.Start);
        if (headings.End > FirstColumn + count)
        {
            throw new ModelException($"{sheet.Name} names {headings.End - FirstColumn} columns on line {reader.Line}, but has numbers in only {count}.");
        }

        int first = hasRowNames && headings.End == left + count && !Words.IsLabelHeading(reader.Text(left)) && Words.NameHeadingRank(reader.Text(left)) < 0 ? left : FirstColumn;
        return Distinct([.. Enumerable.Range(first, count).Select(column => (reader.Text(column), reader.Line))], "column");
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
