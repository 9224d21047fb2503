namespace RiskModelDsl.Files.Tables;

/// <summary>
/// One column of an <see cref="AttributeTable"/>, in the order of the assets. It has numbers or labels, and the other is null.
/// </summary>
internal sealed record AttributeValues(string Heading, double[]? Numbers, string?[]? Labels)
{
    /// <summary>The names that a table for this model may have rows for: its assets and, if those are funds, what they hold.</summary>
    public static Markets.Labels RowsOf(Model model) =>
        model.Market.LookThrough is { } funds ? AssetNames.Of(model.Market.Assets.Union(funds.Names)) : model.Market.Labels;

    public Model AddTo(Model model, string name)
    {
        if (model.Market.LookThrough is null)
        {
            return Numbers is null ? model.WithAttribute(name, Labels!) : model.WithAttribute(name, Numbers);
        }

        // By name, which tells a column about the funds from one about their holdings.
        return Numbers is null
            ? model.WithAttribute(
                name, RowsOf(model).Zip(Labels!, (row, label) => KeyValuePair.Create(row, label ?? "")).Where(row => row.Value != ""))
            : model.WithAttribute(
                name, ModelVector.ByName(RowsOf(model).Zip(Numbers, KeyValuePair.Create).Where(row => !double.IsNaN(row.Value))));
    }
}

/// <summary>A table with a row for each asset and a column for each attribute. Rows that name no asset are passed over.</summary>
internal sealed class AttributeTable
{
    private readonly Sheet sheet;
    private readonly int nameColumn;
    private readonly string[]? headings;

    // For each asset; null where it has none.
    private readonly Row?[] rows;

    private AttributeTable(Sheet sheet, Labels assets)
    {
        this.sheet = sheet;
        RowReader reader = sheet.Reader();
        Row[] all = [.. sheet.Sketches(Limits.Periods).Select(sketch => new Row(reader.At(sketch.Start).Texts(), sketch))];
        nameColumn = NameColumn(all, assets);
        bool IsAsset(Row row) => assets.TryFind(row.Cell(nameColumn), out _);
        headings = Headings([.. all.TakeWhile(row => !IsAsset(row)).Where(row => !row.Sketch.IsComment)]);
        rows = new Row?[assets.Count];
        foreach (Row row in all.Where(IsAsset))
        {
            Keep(row, assets.IndexOf(row.Cell(nameColumn)));
        }

        Limits.RequireCells(sheet, assets.Count, Width);
    }

    private int Width => headings?.Length ?? rows.Max(row => row?.Sketch.End ?? 0);

    private int[] Columns => [.. Enumerable.Range(0, Width).Where(column => column != nameColumn && headings?[column] != "")];

    /// <summary>Every column that has a heading, other than the names.</summary>
    public static AttributeValues[] ReadAll(string path, Labels assets, TableFileOptions? options, List<string> warnings)
    {
        var table = new AttributeTable(Sheet.Open(path, options, warnings, holdsNumbers: false), assets);
        if (table.headings is not { } headings || table.Columns is not [_, ..] columns)
        {
            throw new ModelException(
                $"{table.sheet.Name} needs a row of headings above the assets, such as 'asset, sector, duration'. "
                + "If its cells are split wrongly, set 'separator'.");
        }

        return columns.GroupBy(column => headings[column], StringComparer.OrdinalIgnoreCase)
            .FirstOrDefault(same => same.Count() > 1) is { } twice
            ? throw new ModelException($"{table.sheet.Name} has two columns called {Words.Quoted(twice.Key)}. Rename one.")
            : table.Read(columns);
    }

    /// <summary>The column that 'value_column' names, or that has the attribute's name, or else the only one.</summary>
    public static AttributeValues ReadOne(string path, string name, Labels assets, TableFileOptions? options, List<string> warnings)
    {
        var table = new AttributeTable(Sheet.Open(path, options, warnings, holdsNumbers: false), assets);
        int[] columns = table.Columns;
        string[] headings = Array.ConvertAll(columns, column => table.headings?[column] ?? "");
        int chosen = table.sheet.AskedColumn(headings) ?? (columns.Length == 1 ? 0 : Words.IndexOfHeading(headings, name));
        return chosen >= 0 ? table.Read([columns[chosen]])[0] : throw new ModelException(table.headings is null
            ? $"{table.sheet.Name} should have rows of 'asset, value'. If its cells are split wrongly, set 'separator'."
            : $"{table.sheet.Name} has no column '{name}'. Choose one of {Spelling.List(headings)} with 'value_column'.");
    }

    // The column that names the most assets; among equals, the one whose heading says so, or else the first.
    private int NameColumn(Row[] all, Labels assets)
    {
        bool IsAsset(string cell) => assets.TryFind(cell, out _);
        (int Column, int Count, bool IsHeaded)[] columns = [.. all
            .SelectMany(row => row.Cells.Index().Where(cell => cell.Item != ""))
            .GroupBy(cell => cell.Index, cell => cell.Item)
            .Select(cells => (cells.Key, cells.Distinct().Count(IsAsset), cells.Any(cell => Words.NameHeadingRank(cell) >= 0)))];
        (int best, int count, _) = columns.DefaultIfEmpty().MaxBy(each => (each.Count, each.IsHeaded, -each.Column));
        return count == 0
            ? throw new ModelException(
                $"{sheet.Name} names none of the assets, which are {Spelling.List(assets, 5)}. It should have a row for each. "
                + "If its cells are split wrongly, set 'separator'.")
            : count == 1 && Array.Find(all, row => row.Cells.Distinct().Count(IsAsset) > 1) is { } across
                ? throw new ModelException($"The assets stand side by side on {sheet.Place(across.Sketch.Start.Line)}. Give each a row.")
            : best;
    }

    // Above the first asset may stand titles, and the rows of assets that the model lacks. Headings are the first of the fullest rows.
    private string[]? Headings(Row[] above)
    {
        int Others(Row row) => row.Sketch.Filled - (row.Cell(nameColumn) == "" ? 0 : 1);
        return above.Where(row => Others(row) > 0).MaxBy(row => (
            Words.NameHeadingRank(row.Cell(nameColumn)) >= 0, Others(row), row.Sketch.Numbers + row.Sketch.Dates == 0))?.Cells;
    }

    private void Keep(Row row, int asset)
    {
        string place = sheet.Place(row.Sketch.Start.Line), name = Words.Quoted(row.Cell(nameColumn));
        if (rows[asset] is { } earlier && !earlier.Cells.SequenceEqual(row.Cells))
        {
            throw new ModelException($"{name} has a second row on {place}, unlike that on line {earlier.Sketch.Start.Line}. Keep one.");
        }

        // A comma in a name would move every later value to the next attribute.
        rows[asset] = headings is null || sheet.IsWorkbook || row.Sketch.End <= headings.Length ? row : throw new ModelException(
            $"The row of {name} on {place} has more cells than there are headings. A value with the separator in it must be in quotes.");
    }

    private AttributeValues[] Read(int[] columns)
    {
        Row[] present = [.. rows.OfType<Row>()];
        bool HasNumbers(int column) =>
            Array.TrueForAll(present, row => row.Sketch[column] is CellKind.Number or CellKind.Missing or CellKind.Empty);
        int[] numeric = Array.FindAll(columns, HasNumbers);
        List<RowStart> starts = [.. present.Select(row => row.Sketch.Start)];
        var numbers = new NumberReader(sheet, starts, numeric, Heading, areUnlike: columns.Length > 1);
        double[][] values = Array.ConvertAll(columns, column => numeric.Contains(column) ? new double[rows.Length] : []);
        RowReader reader = sheet.Reader();
        for (int asset = 0; asset < rows.Length; asset++)
        {
            RowReader? cells = rows[asset] is { } row ? reader.At(row.Sketch.Start) : null;
            foreach (int k in Enumerable.Range(0, columns.Length).Where(k => values[k].Length > 0))
            {
                values[k][asset] = cells is null ? double.NaN
                    : numbers.TryRead(cells, columns[k], out double value) ? value
                    : throw numbers.Refusal(cells, columns[k], Words.Quoted(cells.Text(nameColumn)));
            }
        }

        return [.. columns.Select((column, k) => values[k].Length > 0
            ? new AttributeValues(Heading(column), values[k], null)
            : new AttributeValues(Heading(column), null, Array.ConvertAll(rows, row => Label(row, column))))];
    }

    private string Heading(int column) => headings?[column] ?? "";

    // NA is North America, and None a rating.
    private string? Label(Row? row, int column) => row?.Cell(column) is { } cell && (row.Sketch[column] != CellKind.Missing
        || ((cell == "NA" || Words.Key(cell) == "NONE") && !sheet.MissingMarks.Contains(cell))) ? cell : null;

    private sealed record Row(string[] Cells, RowSketch Sketch)
    {
        public string Cell(int column) => column < Cells.Length ? Cells[column] : "";
    }
}
