namespace RiskModelDsl.Files.ModelFiles;

/// <summary>Reads vectors and matrices, written out or kept in files.</summary>
internal static class Numbers
{
    private const string VectorShapes = "a list of numbers, a map by name, one number, 'equal' or a file";

    public static ModelVector Vector(this Entry entry) => entry.Node switch
    {
        Sequence list => Row(entry, list),
        Mapping when FileFormat.IsReference(entry) => entry.Origin.Files.Vector(entry),
        Mapping => ModelVector.ByName(entry.Children.Select(child => KeyValuePair.Create(child.Key, child.Number()))),
        _ when entry.Is("equal") => ModelVector.Equal,
        _ when YamlNumber.TryParse(entry.Word!, out double all) => all,
        _ => entry.Origin.Files.Vector(FileName(entry, VectorShapes)),
    };

    /// <summary>The vector under a quantity's <c>from</c>, which may also be the word <c>current</c>.</summary>
    public static ModelVector Holdings(this Entry entry) => entry.Is("current") ? ModelVector.Current : entry.Vector();

    public static ModelMatrix Matrix(this Entry entry, bool isSymmetric = true) => entry.Node switch
    {
        Sequence { Items: [] } or Mapping { Pairs: [] } => throw entry.Error($"'{entry.Key}' has no rows."),
        Sequence => new ModelMatrix([.. entry.Items.Select(Row)]),
        Mapping when FileFormat.IsReference(entry) => entry.Origin.Files.Matrix(entry, isSymmetric),
        Mapping { Pairs: [{ Value: Mapping }, ..] } => ByBothNames(entry),
        Mapping => new ModelMatrix([.. entry.Children.Select(Row)], [.. entry.Children.Select(row => row.Key)]),
        _ when YamlNumber.TryParse(entry.Word!, out double all) => all,
        _ => entry.Origin.Files.Matrix(FileName(entry, "a list of rows or a file"), isSymmetric),
    };

    // A word that is no file and looks like none is more likely a slip in a word or a number.
    private static Entry FileName(Entry entry, string wanted) =>
        entry.Origin.Files.Exists(entry.Text(wanted)) || Path.GetExtension(entry.Word) is ['.', var first, ..] && char.IsLetter(first)
            ? entry
        : throw entry.Expected(wanted, entry.Is("current") ? "Only a quantity's 'from' can be 'current'."
            : entry.Word!.Contains(',', StringComparison.Ordinal) ? "Write a list in [ ], and numbers with a decimal point."
            : entry.Key == "from" ? "It may also be 'current'."
            : "");

    private static double[] Row(Entry row) => row.Node is Sequence list ? Row(row, list) : [row.Number()];

    private static double[] Row(Entry entry, Sequence list) => Array.ConvertAll(
        list.Items,
        item => item is Scalar scalar && YamlNumber.TryParse(scalar.Text, out double number) ? number : entry.Item(item).Number());

    private static ModelMatrix ByBothNames(Entry entry)
    {
        var columns = new Labels("column", entry.Children.First().Children.Select(cell => cell.Key));
        double[] Cells(Entry row) => row.Node is Mapping cells && cells.Pairs.Length == columns.Count
            ? row.Blame(() => row.Vector().Resolve(columns, row.Key))
            : throw row.Error($"Like the first row of '{entry.Key}', '{row.Key}' must give a number for each of {Spelling.List(columns)}.");
        return new ModelMatrix([.. entry.Children.Select(Cells)], [.. entry.Children.Select(row => row.Key)], columns);
    }
}
