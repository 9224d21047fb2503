namespace RiskModelDsl.Files.ModelFiles;

/// <summary>
/// The keys that settle how a data file is read. They stand beside its name, or under <c>market</c> for all of its files.
/// </summary>
internal static class FileFormat
{
    private const string FileKey = "file";

    public static string[] Keys { get; } =
        ["sheet", "date_order", "decimal", "encoding", "separator", "value_column", "unit", "table", "missing_values"];

    /// <summary>Whether a map names a file, and does not give numbers or members by name.</summary>
    public static bool IsReference(Entry entry) =>
        entry.Children.Any(child =>
            Entry.Fold(child.Key) == FileKey && child.Word is { } word && Path.HasExtension(word) && !YamlNumber.TryParse(word, out _));

    /// <summary>A file's name and format, from <c>prices.xlsx</c> or <c>{file: prices.xlsx, sheet: Daily}</c>.</summary>
    public static (Entry Name, TableFileOptions Format) Reference(Entry entry)
    {
        if (entry.Node is not Mapping)
        {
            return (entry, entry.Origin.Format);
        }

        Section reference = entry.Section([FileKey, .. Keys]);
        return (reference.Required(FileKey), Read(reference, entry.Origin.Format));
    }

    public static TableFileOptions Read(Section keys, TableFileOptions inherited) => new()
    {
        Sheet = keys["sheet"]?.Text() ?? inherited.Sheet,
        DateOrder = keys["date_order"]?.Choice<DateOrder>() ?? inherited.DateOrder,
        DecimalMark = keys["decimal"] is { } mark ? Mark(mark) : inherited.DecimalMark,
        Encoding = keys["encoding"]?.Text() ?? inherited.Encoding,
        Separator = keys["separator"] is { } separator ? Separator(separator) : inherited.Separator,
        ValueColumn = keys["value_column"]?.Text() ?? inherited.ValueColumn,
        Unit = keys["unit"] is { } unit ? Unit(unit) : inherited.Unit,
        Table = keys["table"]?.Integer() ?? inherited.Table,
        MissingValues = keys["missing_values"]?.Names() ?? inherited.MissingValues,
    };

    /// <summary>Where to put the setting that a reader's message asks for; empty if it asks for none.</summary>
    public static string Advice(string key, Entry name, string message) =>
        Array.Find(Keys, setting => message.Contains($"'{setting}'", StringComparison.Ordinal)
            || message.Contains($"'{setting}:", StringComparison.Ordinal)) is not { } asked ? ""
        : name.Line == 0 ? $" That takes a model file: market: {{prices: {name.Word}, {asked}: …}}."
        : $" It goes beside the file's name: {key}: {{file: {name.Word}, {asked}: …}}.";

    private static NumberUnit Unit(Entry unit) => unit.OneOf("percent", "bp", "fraction") switch
    {
        "percent" => NumberUnit.Percent,
        "bp" => NumberUnit.BasisPoints,
        _ => NumberUnit.Fraction,
    };

    private static DecimalMark Mark(Entry mark) => mark.Word switch
    {
        "." => DecimalMark.Point,
        "," => DecimalMark.Comma,
        _ => mark.Choice<DecimalMark>(),
    };

    private static char Separator(Entry separator) => (separator.Node as Scalar)?.Text.ToLowerInvariant() switch
    {
        "comma" => ',',
        "semicolon" => ';',
        "tab" or "\\t" => '\t',
        "space" => ' ',
        [_] => ((Scalar)separator.Node).Text[0],
        _ => throw separator.Expected("one character in quotes, or comma, semicolon, tab or space"),
    };
}
