namespace RiskModelDsl.Files.Tables;

/// <summary>A file of `name, value` rows; or a row of names above a row of values; or bare numbers in the order of the assets.</summary>
internal static class VectorFile
{
    public static ModelVector Read(string path, TableFileOptions? options = null, List<string>? warnings = null)
    {
        Sheet sheet = Sheet.Open(path, options, warnings);
        List<RowSketch> rows = [.. sheet.Sketches(Limits.Periods).Where(row => !row.IsComment)];

        // What stands above headings such as 'name, value' is a title, with or without numbers in it.
        int headings = rows.FindIndex(row => row.Numbers == 0 && row.Texts > 1 && sheet.Reader().At(row.Start).Texts().Any(IsNameHeading));
        rows = headings > 0 && rows.Skip(headings).Count(row => row.Numbers > 0) > headings ? rows[headings..] : rows;
        List<RowSketch> numeric = rows.FindAll(row => row.Numbers > 0);
        if (numeric.Count == 0)
        {
            throw new ModelException($"{sheet.Name} has no numbers. It should have a row of 'name, value' for each name.");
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
        return columns[sheet.AskedColumn(names) ?? throw new ModelException(
            $"{sheet.Name} has several numbers for each name: {Spelling.List(names)}. Choose one with 'value_column'.")];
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
        last -= first < last && Words.Key(Name(rows[last])) is "TOTAL" or "SUM" && IsTotal(sheet, rows[first..(last + 1)], valueColumn)
            ? 1
            : 0;
        List<RowSketch> body = rows[first..(last + 1)];
        double[] values = Values(sheet, body, valueColumn, Name);
        if (nameColumn < 0)
        {
            return ModelVector.Of(values);
        }

        RowSketch? nameless = body.Find(row => Name(row) == "");
        return nameless is not null
            ? throw new ModelException($"The value on {sheet.Place(nameless.Start.Line)} has no name.")
            : ModelVector.FromFile(
                [.. body.Select((row, i) => KeyValuePair.Create(Name(row), values[i]))],
                [.. body.Select(row => sheet.Place(row.Start.Line))],
                [.. rows[..first].Concat(rows[(last + 1)..]).Where(row => row[valueColumn] != CellKind.Number)
                    .Select(row => (Name(row), sheet.Place(row.Start.Line)))]);
    }

    // Total is also the name of a company, so the row must add up.
    private static bool IsTotal(Sheet sheet, List<RowSketch> rows, int column)
    {
        double[] values = Values(sheet, rows, column, _ => "");
        return Math.Abs(values[..^1].Sum() - values[^1]) <= 5e-3 * Math.Abs(values[^1]);
    }

    private static double[] Values(Sheet sheet, List<RowSketch> rows, int column, Func<RowSketch, string> name)
    {
        var numbers = new NumberReader(sheet, rows.ConvertAll(row => row.Start), [column]);
        RowReader reader = sheet.Reader();
        return [.. rows.Select(row => Value(sheet, numbers, reader.At(row.Start), column, name(row)))];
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
