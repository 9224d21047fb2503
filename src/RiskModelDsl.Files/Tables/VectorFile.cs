namespace RiskModelDsl.Files.Tables;

/// <summary>A file of `name, value` rows; or a row of names above a row of values; or bare numbers in the order of the assets.</summary>
internal static class VectorFile
{
    public static ModelVector Read(string path, TableFileOptions? options = null, List<string>? warnings = null)
    {
        Sheet sheet = StackedTables.OfFigures(Sheet.Open(path, options, warnings));
        List<RowSketch> rows = [.. sheet.Sketches(Limits.Periods)];
        if (rows.Count > 1 && sheet.Reader().At(rows[0].Start).Texts() is ["name", .. var fields] && fields.Contains("risk_share"))
        {
            // In a result that we wrote, every row is an entry, be its name Total, #1 or 2024.
            int field = 1 + (sheet.AskedColumn(fields) ?? throw SeveralNumbers(sheet, fields));
            return Named(sheet, rows[1..], 0, Values(sheet, rows[1..], field, "", 0), []);
        }

        rows = WithoutPreamble(sheet, rows.FindAll(row => !row.IsComment));
        List<RowSketch> numeric = rows.FindAll(row => row.Numbers > 0);
        if (numeric.Count == 0)
        {
            throw new ModelException($"{sheet.Name} has no numbers. It should have a row of 'name, value' for each name.");
        }

        if (HeadedColumns(sheet, rows[0], numeric) is var (named, asked))
        {
            return Down(sheet, rows, named, asked);
        }

        if (numeric is [{ Numbers: > 1 } only])
        {
            return Across(sheet, rows.ElementAtOrDefault(rows.IndexOf(only) - 1), only);
        }

        // Names may be numbers too, and a data frame's index may stand before them.
        int last = numeric.Max(row => Enumerable.Range(0, row.End).Last(column => row[column] == CellKind.Number));
        int[] filled = [.. Enumerable.Range(0, last).Where(column => numeric.Exists(row => row[column] != CellKind.Empty))];
        int name =
            filled.FirstOrDefault(column => numeric.Exists(row => row[column] == CellKind.Text), filled.Length == 1 ? filled[0] : -1);
        int[] values = [.. filled.Where(column => column > name && numeric.Exists(row => row[column] == CellKind.Number)), last];
        name = name < 0 && values.Length == 1 && numeric.TrueForAll(row => row[last + 1] == CellKind.Text) ? last + 1 : name;
        RowSketch? above = rows.ElementAtOrDefault(rows.IndexOf(numeric[0]) - 1);
        return Down(sheet, rows, name, values.Length == 1 ? last : Chosen(sheet, above, numeric, values));
    }

    private static bool IsNameHeading(string text) => Words.NameHeadingRank(text) >= 0;

    // What stands above headings such as 'name, value' is a title, with or without numbers in it.
    private static List<RowSketch> WithoutPreamble(Sheet sheet, List<RowSketch> rows)
    {
        bool AreHeadings(RowSketch row) => row.Numbers == 0 && row.Texts > 1 && sheet.Reader().At(row.Start).Texts() is var cells
            && (cells.Any(IsNameHeading) || (sheet.Options.ValueColumn is { } asked && Words.IndexOfHeading(cells, asked) >= 0));
        RowSketch? widest = rows.Take(rows.FindLastIndex(row => row.Numbers > 0)).Where(AreHeadings).MaxBy(row => row.Filled);
        int headings = widest is null ? 0 : rows.IndexOf(widest);
        bool isPreamble = rows[..headings].TrueForAll(row => row.Numbers == 0 || row.Filled < widest!.Filled)
            || rows.Skip(headings).Count(row => row.Numbers > 0) > headings;
        return isPreamble ? rows[headings..] : rows;
    }

    // Where the headings have the column that is asked for and one of names, notes below with numbers of their own mislead nothing.
    private static (int Name, int Value)? HeadedColumns(Sheet sheet, RowSketch headings, List<RowSketch> numeric)
    {
        string[] cells = sheet.Reader().At(headings.Start).Texts();
        int value = sheet.Options.ValueColumn is { } asked && headings.Numbers == 0 ? Words.IndexOfHeading(cells, asked) : -1;
        List<RowSketch> entries = value < 0 ? [] : numeric.FindAll(row => row[value] == CellKind.Number);
        int name = Enumerable.Range(0, cells.Length).Where(column => column != value).FirstOrDefault(
            column => entries.Exists(row => row[column] == CellKind.Text), Array.FindIndex(cells, IsNameHeading));
        return entries.Count > 0 && name >= 0 && name != value ? (name, value) : null;
    }

    private static ModelException SeveralNumbers(Sheet sheet, string[] headings) =>
        new($"{sheet.Name} has several numbers for each name: {Spelling.List(headings)}. Choose one with 'value_column'.");

    private static int Chosen(Sheet sheet, RowSketch? headings, List<RowSketch> rows, int[] columns)
    {
        if (headings is null || !Array.TrueForAll(columns, column => headings[column] != CellKind.Empty))
        {
            RowSketch crowded = rows.Find(row => columns.Count(column => row[column] == CellKind.Number) > 1) ?? rows[0];
            throw new ModelException(
                $"The row on {sheet.Place(crowded.Start.Line)} has several numbers, but a vector has one for each name: "
                + "write rows of 'name, value'. A number with the separator in it must be in quotes.");
        }

        string[] names = Array.ConvertAll(columns, sheet.Reader().At(headings.Start).Text);
        return columns[sheet.AskedColumn(names) ?? throw SeveralNumbers(sheet, names)];
    }

    private static ModelVector Down(Sheet sheet, List<RowSketch> rows, int nameColumn, int valueColumn)
    {
        int first = rows.FindIndex(row => row[valueColumn] == CellKind.Number);
        int last = rows.FindLastIndex(row => row[valueColumn] == CellKind.Number);
        RowReader reader = sheet.Reader();
        string Name(RowSketch row) => nameColumn < 0 ? "" : reader.At(row.Start).Text(nameColumn);

        // A data frame's series is saved under the heading ",0".
        first += nameColumn >= 0 && first < last && Name(rows[first]) is var heading
            && (heading == "" || Words.NameHeadingRank(heading) is 0 or 1) ? 1 : 0;
        bool hasTotal = first < last && Words.Key(Name(rows[last])) is "TOTAL" or "TOTALS" or "GRANDTOTAL" or "SUM" or "SUMME" or "";
        RowSketch? widest = rows.Take(first).Reverse().MaxBy(row => row.Filled);
        string[] headings = widest is null ? [] : reader.At(widest.Start).Texts();

        // In a wide list, a lone cell is the title of a section.
        List<RowSketch> body = rows[first..(last + 1)].FindAll(row => row.Filled > 1 || row.Numbers > 0 || widest is not { Filled: > 2 });
        double[] values = Values(sheet, body, valueColumn, headings.ElementAtOrDefault(valueColumn) ?? "", nameColumn);
        if (nameColumn < 0)
        {
            return ModelVector.Of(values);
        }

        // Total is also the name of a company, so the row must add up.
        if (hasTotal && body.Count > 1 && Math.Abs(values[..^1].Sum() - values[^1]) <= 5e-3 * Math.Abs(values[^1])
            && (body.Count > 2 || Name(body[^1]) != ""))
        {
            (body, values) = (body[..^1], values[..^1]);
        }

        (string, string)[] passedOver = [.. rows.Where(row => row[valueColumn] != CellKind.Number)
            .Select(row => (Name(row), sheet.Place(row.Start.Line)))];

        // A fund lists each holding by name, ticker and ISIN, and the model may know it by any of them.
        bool NamesAll(int column) =>
            column != nameColumn && IsNameHeading(headings[column]) && body.TrueForAll(row => row[column] != CellKind.Empty);
        return Named(sheet, body, nameColumn, values, passedOver).OrElse(
            [.. Enumerable.Range(0, headings.Length).Where(NamesAll).Select(column => Named(sheet, body, column, values, []))]);
    }

    private static ModelVector Named(Sheet sheet, List<RowSketch> rows, int nameColumn, double[] values, (string, string)[] passedOver)
    {
        RowReader reader = sheet.Reader();
        string Name(RowSketch row) => reader.At(row.Start).Text(nameColumn) is [_, ..] name
            ? name
            : throw new ModelException($"The value on {sheet.Place(row.Start.Line)} has no name.");
        return ModelVector.FromFile(
            [.. rows.Select((row, i) => KeyValuePair.Create(Name(row), values[i]))],
            [.. rows.Select(row => sheet.Place(row.Start.Line))],
            passedOver);
    }

    private static double[] Values(Sheet sheet, List<RowSketch> rows, int column, string heading, int nameColumn)
    {
        var numbers = new NumberReader(sheet, rows.ConvertAll(row => row.Start), [column], _ => heading);
        RowReader reader = sheet.Reader();
        return [.. rows.Select(row => Value(sheet, numbers, reader.At(row.Start), column, nameColumn < 0 ? "" : reader.Text(nameColumn)))];
    }

    private static double Value(Sheet sheet, NumberReader numbers, RowReader row, int column, string name)
    {
        string owner = name == "" ? "The vector" : Words.Quoted(name);
        return !numbers.TryRead(row, column, out double value) ? throw numbers.Refusal(row, column, owner)
            : double.IsNaN(value) ? throw new ModelException($"{owner} has no value on {sheet.Place(row.Line)}.")
            : value;
    }

    private static ModelVector Across(Sheet sheet, RowSketch? above, RowSketch row)
    {
        bool named = above is not null && above.Filled >= row.Numbers;
        int first = row[row.First] == CellKind.Text ? row.First + 1 : row.First;
        int[] columns = [.. Enumerable.Range(first, Math.Max(row.End, named ? above!.End : 0) - first)];
        var numbers = new NumberReader(sheet, [row.Start], columns);
        RowReader values = sheet.Reader().At(row.Start), names = sheet.Reader().At((named ? above! : row).Start);
        double[] read = Array.ConvertAll(columns, column => Value(sheet, numbers, values, column, named ? names.Text(column) : ""));
        return !named ? ModelVector.Of(read) : ModelVector.FromFile(
            [.. columns.Select((column, i) => KeyValuePair.Create(names.Text(column), read[i]))],
            [.. columns.Select(_ => sheet.Place(names.Line))], []);
    }
}
