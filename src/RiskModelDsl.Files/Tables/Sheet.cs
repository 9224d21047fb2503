namespace RiskModelDsl.Files.Tables;

/// <summary>A data file as delimited UTF-8, whatever it was on disk. A workbook's sheet is converted so that its rows are lines.</summary>
internal sealed class Sheet
{
    private readonly ArraySegment<byte> text;

    private Sheet(string name, ArraySegment<byte> text, byte separator, TableFileOptions options, List<string> warnings)
    {
        this.text = text;
        Name = name;
        Separator = separator;
        Options = options;
        Warnings = warnings;
    }

    /// <summary>For messages: "prices.csv", or "prices.xlsx, sheet 'Daily'".</summary>
    public string Name { get; }

    public byte Separator { get; }

    public TableFileOptions Options { get; }

    public List<string> Warnings { get; }

    public int Length => text.Count;

    /// <summary>A workbook stores no empty cells, so there a short row is no sign of a lost one.</summary>
    public bool IsWorkbook { get; private init; }

    /// <summary>Opens a file by what it holds, not by its extension.</summary>
    public static Sheet Open(string path, TableFileOptions? options, List<string>? warnings, bool holdsNumbers = true)
    {
        (options, warnings) = (options ?? new(), warnings ?? []);
        ArraySegment<byte> bytes = TextFile.ReadBytes(path, Limits.Bytes);
        string name = Path.GetFileName(path);
        switch (bytes.AsSpan())
        {
            case [(byte)'P', (byte)'K', 3, 4, ..]:
                (string sheet, ArraySegment<byte> cells) = Workbook.ReadSheet(bytes, name, options.Sheet, holdsNumbers);
                return new($"{name}, sheet '{sheet}'", cells, SheetWriter.Separator, options, warnings) { IsWorkbook = true };
            case [0xD0, 0xCF, 0x11, 0xE0, ..]:
                throw new ModelException(
                    $"{name} is an old .xls workbook, or one with a password. Save it as .xlsx or CSV, with no password.");
            default:
                ArraySegment<byte> text = TextFile.ToUtf8(bytes, name, options.Encoding, warnings);
                return new(name, text, Separators.Of(text, name, options.Separator, holdsNumbers), options, warnings);
        }
    }

    /// <summary>The same file with its cells rewritten.</summary>
    public Sheet WithText(byte[] cells) => new(Name, cells, Separator, Options, Warnings) { IsWorkbook = IsWorkbook };

    /// <summary>A new cursor, before the first row.</summary>
    public RowReader Reader()
    {
        var reader = new RowReader(text, Separator, Name);
        if (Separators.Declared(text) is not null)
        {
            reader.Next();
        }

        return reader;
    }

    /// <summary>The index of the heading that 'value_column' names, or null if it is not set.</summary>
    public int? AskedColumn(string[] headings) => Options.ValueColumn is not { } asked ? null
        : Array.FindIndex(headings, heading => Words.Key(heading) == Words.Key(asked)) is >= 0 and var index ? index
        : throw new ModelException($"'value_column' is not in {Name}. {Spelling.Unknown("column", asked, headings)}");

    /// <summary>"line 7 of prices.csv".</summary>
    public string Place(int line) => $"line {line} of {Name}";

    /// <summary>The rows that hold anything, up to a limit.</summary>
    public IEnumerable<RowSketch> Sketches(int most)
    {
        RowReader reader = Reader();
        while (most > 0 && reader.Next())
        {
            if (new RowSketch(reader) is { Filled: > 0 } sketch)
            {
                most--;
                yield return sketch;
            }
        }
    }
}
