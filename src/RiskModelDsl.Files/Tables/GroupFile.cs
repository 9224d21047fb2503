namespace RiskModelDsl.Files.Tables;

/// <summary>A file of `asset, group` rows. An asset may stand in several rows, or have several groups in one.</summary>
internal static class GroupFile
{
    private static readonly string[] GroupHeadings =
        ["GROUP", "GROUPS", "SECTOR", "CLASS", "ASSETCLASS", "CATEGORY", "INDUSTRY", "REGION", "COUNTRY", "TYPE", "GRUPPE", "GROUPE", "GRUPO"];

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
        List<Row> rows = Body(sheet, members, out int memberColumn);
        var groups = new OrderedDictionary<string, List<string>>(StringComparer.OrdinalIgnoreCase);
        foreach (Row row in rows)
        {
            string member = Member(sheet, row, memberColumn, members);
            foreach (string group in row.Cells.Where((cell, column) => column != memberColumn && cell != ""))
            {
                groups.TryAdd(group, []);
                groups[group].Add(member);
            }
        }

        return [.. groups.Select(group => KeyValuePair.Create(group.Key, group.Value.Distinct().ToArray()))];
    }

    private static List<Row> Body(Sheet sheet, Labels? members, out int memberColumn)
    {
        RowReader reader = sheet.Reader();
        List<Row> rows = [.. sheet.Sketches(Limits.Periods).Where(row => !row.IsComment).Select(row => new Row(reader.At(row.Start).Texts(), row))];

        // A lone cell above or below the rows is a title or a footer, unless it is an asset that lacks its group.
        bool IsEntry(Row row) => row.Sketch.Filled > 1 || members?.TryFind(row.Cells[row.Sketch.First], out _) == true;
        int first = rows.FindIndex(IsEntry), last = rows.FindLastIndex(IsEntry);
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

        int named = headings < 0 ? -1 : Array.FindIndex(rows[headings].Cells, cell => Words.NameHeadingRank(cell) >= 0);
        memberColumn = named >= 0 ? named : rows[first..(last + 1)].Min(row => row.Sketch.First);
        return rows[first..(last + 1)];
    }

    private static bool IsHeadings(Row row) => row.Sketch.Filled > 1 && row.Cells.Any(cell => Words.NameHeadingRank(cell) >= 0)
        && (row.Cells.Any(cell => GroupHeadings.Contains(Words.Key(cell))) || Words.NameHeadingRank(row.Cells[row.Sketch.First]) is 0 or 1);

    // Headings in other words name no asset, and their "group" has no other member.
    private static bool IsForeign(List<Row> rows, int index, Labels? members) =>
        members is not null && !rows[index].Cells.Any(cell => members.TryFind(cell, out _))
        && rows.Count(row => row.Cells.Contains(rows[index].Cells[rows[index].Sketch.End - 1], StringComparer.OrdinalIgnoreCase)) == 1;

    private static string Member(Sheet sheet, Row row, int column, Labels? members)
    {
        string name = row.Cells.ElementAtOrDefault(column) ?? "", place = sheet.Place(row.Sketch.Start.Line);
        return name == "" ? throw new ModelException($"The row on {place} has a group but no asset.")
            : row.Sketch.Filled < 2 ? throw new ModelException($"{Words.Quoted(name)} has no group on {place}.")
            : members is null ? name
            : members.TryFind(name, out int index) ? members[index]
            : throw new ModelException($"On {place}: {Spelling.Unknown("asset", name, members)}");
    }

    private sealed record Row(string[] Cells, RowSketch Sketch);
}
