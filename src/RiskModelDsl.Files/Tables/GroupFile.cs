namespace RiskModelDsl.Files.Tables;

/// <summary>A file of `asset, group` rows. An asset may stand in several rows, or have several groups in one.</summary>
internal static class GroupFile
{
    private const int MostColumnsSearched = 20;

    private static readonly string[] GroupHeadings =
    [
        "GROUP", "GROUPS", "SECTOR", "CLASS", "ASSETCLASS", "CATEGORY", "INDUSTRY", "REGION", "COUNTRY", "TYPE", "GRUPPE", "GROUPE",
        "GRUPO",
    ];

    /// <summary>The groups in the order in which they first appear, each with its members.</summary>
    /// <param name="path">The file.</param>
    /// <param name="options">Settles what the file leaves ambiguous.</param>
    /// <param name="warnings">Receives what was assumed.</param>
    /// <param name="known">The names of the assets and factors. If they are given, any other member is refused with its line.</param>
    public static IReadOnlyList<KeyValuePair<string, string[]>> Read(
        string path, TableFileOptions? options = null, List<string>? warnings = null, IEnumerable<string>? known = null)
    {
        Sheet sheet = Sheet.Open(path, options, warnings, holdsNumbers: false);
        Labels? members = known is null ? null : new("asset", known.Distinct());
        List<Row> rows = Body(sheet, members, out Row? headings);
        int memberColumn = MemberColumn(headings, rows, members);
        int[] groupColumns = GroupColumns(sheet, headings, memberColumn, rows.Max(row => row.Sketch.End));
        Limits.RequireCells(sheet, rows.Count, groupColumns.Length);
        var groups = new OrderedDictionary<string, List<string>>(StringComparer.OrdinalIgnoreCase);
        foreach (Row row in rows)
        {
            string member = Member(sheet, row, memberColumn, members);
            string[] named = [.. groupColumns.Select(row.Cell).Where(IsGroup)];
            foreach (string group in named.Length > 0 ? named : throw new ModelException(
                $"{Words.Quoted(member)} has no group on {sheet.Place(row.Sketch.Start.Line)}."))
            {
                groups.TryAdd(group, []);
                groups[group].Add(member);
            }
        }

        return [.. groups.Select(group => KeyValuePair.Create(group.Key, group.Value.Distinct().ToArray()))];
    }

    private static List<Row> Body(Sheet sheet, Labels? members, out Row? headingRow)
    {
        RowReader reader = sheet.Reader();
        List<Row> rows =
            [.. sheet.Sketches(Limits.Periods).Where(row => !row.IsComment).Select(row => new Row(reader.At(row.Start).Texts(), row))];

        // A lone cell above or below the rows is a title or a footer, unless it is an asset that lacks its group.
        bool IsEntry(Row row) => row.Sketch.Filled > 1 || members?.TryFind(row.Cells[row.Sketch.First], out _) == true;
        int first = rows.FindIndex(IsEntry), last = rows.FindLastIndex(IsEntry);
        if (first < last && rows[last].Sketch.Start.Line > rows[last - 1].Sketch.Start.Line + 1 && IsForeign(rows, last, members))
        {
            sheet.Warnings.Add($"The row on {sheet.Place(rows[last].Sketch.Start.Line)} names no asset, and is left out as a footer.");
            last = rows.FindLastIndex(last - 1, IsEntry);
        }

        int headings = rows.FindIndex(IsHeadings);
        if (headings < 0 && first >= 0 && IsForeign(rows, first, members))
        {
            sheet.Warnings.Add($"The row on {sheet.Place(rows[first].Sketch.Start.Line)} names no asset, and is taken as headings.");
            headings = first;
        }

        first = Math.Max(first, headings + 1);
        if (first > last)
        {
            throw new ModelException($"{sheet.Name} has no rows of 'asset, group'. If its cells are split wrongly, set 'separator'.");
        }

        headingRow = headings < 0 ? null : rows[headings];
        return rows[first..(last + 1)];
    }

    // The column that names the most assets; among equals, the one whose heading says so, or else the first.
    private static int MemberColumn(Row? headings, List<Row> rows, Labels? members) =>
        Enumerable.Range(0, Math.Min(rows.Max(row => row.Sketch.End), MostColumnsSearched)).MaxBy(column => (
            rows.Select(row => row.Cell(column)).Distinct().Count(cell => members?.TryFind(cell, out _) == true),
            Words.NameHeadingRank(headings?.Cell(column) ?? "") >= 0,
            rows.Exists(row => row.Cell(column) != "")));

    // Beside a column that is called a group or a sector, others hold long names, weights or remarks.
    private static int[] GroupColumns(Sheet sheet, Row? headings, int memberColumn, int width)
    {
        int[] others = [.. Enumerable.Range(0, width).Where(column => column != memberColumn)];
        if (headings is null)
        {
            return others;
        }

        if (sheet.AskedColumn(Array.ConvertAll(others, headings.Cell)) is { } asked)
        {
            return [others[asked]];
        }

        bool IsNamed(int column) => GroupHeadings.Any(word => Words.Key(headings.Cell(column)).Contains(word, StringComparison.Ordinal));
        int[] spare = others.Any(IsNamed) ? Array.FindAll(others, column => headings.Cell(column) != "" && !IsNamed(column)) : [];
        if (spare.Length > 0)
        {
            string names = Spelling.List(spare.Select(headings.Cell));
            sheet.Warnings.Add(
                $"Columns of {sheet.Name} that are not called groups are left out: {names}. Choose one with 'value_column'.");
        }

        return [.. others.Except(spare).Where(column => column > memberColumn || headings.Cell(column) != "")];
    }

    // NA is North America.
    private static bool IsGroup(string cell) => cell == "NA" || !Words.IsMissing(cell) || Words.Key(cell) == "NONE";

    private static bool IsHeadings(Row row) => row.Sketch.Filled > 1 && row.Cells.Any(cell => Words.NameHeadingRank(cell) >= 0)
        && (row.Cells.Any(cell => GroupHeadings.Contains(Words.Key(cell))) || Words.NameHeadingRank(row.Cells[row.Sketch.First]) is 0 or 1);

    // Headings in other words name no asset, and their "group" has no other member.
    private static bool IsForeign(List<Row> rows, int index, Labels? members) =>
        members is not null && !rows[index].Cells.Any(cell => members.TryFind(cell, out _))
        && rows.Count(row => row.Cells.Contains(rows[index].Cells[rows[index].Sketch.End - 1], StringComparer.OrdinalIgnoreCase)) == 1;

    private static string Member(Sheet sheet, Row row, int column, Labels? members)
    {
        string name = row.Cell(column), place = sheet.Place(row.Sketch.Start.Line);
        return name == "" ? throw new ModelException($"The row on {place} has a group but no asset.")
            : members is null ? name
            : members.TryFind(name, out int index) ? members[index]
            : throw new ModelException($"On {place}: {Spelling.Unknown("asset", name, members)}");
    }

    private sealed record Row(string[] Cells, RowSketch Sketch)
    {
        public string Cell(int column) => column < Cells.Length ? Cells[column] : "";
    }
}
