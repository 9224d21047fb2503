namespace RiskModelDsl.Files.Tables;

/// <summary>A data file as delimited UTF-8, whatever it was on disk. A workbook's sheet is converted so that its rows are lines.</summary>
internal sealed record Sheet
{
    private Sheet(string path, ArraySegment<byte> text, byte separator, TableFileOptions options, List<string> warnings)
    {
        Text = text;
        Name = Path.GetFileName(path);
        Stem = StemOf(path);
        Separator = separator;
        Options = options;
        Warnings = warnings;
        MissingMarks = [.. options.MissingValues.Select(Words.Cleaned)];
    }

    /// <summary>For messages: "prices.csv", or "prices.xlsx, sheet 'Daily'".</summary>
    public string Name { get; private init; }

    /// <summary>The file's name without its extension, which names an asset that has the file to itself.</summary>
    public string Stem { get; }

    public byte Separator { get; }

    public TableFileOptions Options { get; }

    public List<string> Warnings { get; }

    /// <summary>The user's own marks for a missing value.</summary>
    public string[] MissingMarks { get; }

    public int Length => Text.Count;

    /// <summary>A workbook stores no empty cells, so there a short row is no sign of a lost one.</summary>
    public bool IsWorkbook { get; private init; }

    /// <summary>Whether serial numbers count from 1904. That holds for a whole workbook, in cells of any style.</summary>
    public bool Uses1904 { get; private init; }

    private ArraySegment<byte> Text { get; init; }

    private int FirstLine { get; init; } = 1;

    public static string StemOf(string path) =>
        Words.Cleaned(Path.GetFileNameWithoutExtension(path)) is [_, ..] stem ? stem : Path.GetFileName(path);

    /// <summary>Opens a file by what it holds, not by its extension.</summary>
    public static Sheet Open(string path, TableFileOptions? options, List<string>? warnings, bool holdsNumbers = true)
    {
        (options, warnings) = (options ?? new(), warnings ?? []);
        ArraySegment<byte> bytes = TextFile.ReadBytes(path, Limits.Bytes);
        string name = Path.GetFileName(path);
        switch (bytes.AsSpan())
        {
            case [(byte)'P', (byte)'K', 3, 4, ..]:
                (string sheet, ArraySegment<byte> cells, bool uses1904) = Workbook.ReadSheet(bytes, name, options.Sheet, holdsNumbers);
                return new(path, cells, SheetWriter.Separator, options, warnings)
                {
                    Name = $"{name}, sheet '{sheet}'",
                    IsWorkbook = true,
                    Uses1904 = uses1904,
                };
            case [0xD0, 0xCF, 0x11, 0xE0, ..]:
                throw new ModelException(
                    $"{name} is an old .xls workbook, or one with a password. Save it as .xlsx or CSV, with no password.");
            default:
                ArraySegment<byte> text = TextFile.ToUtf8(bytes, name, options.Encoding, warnings);
                return new(path, text, Separators.Of(text, name, options.Separator, holdsNumbers), options, warnings);
        }
    }

    /// <summary>The same file with its cells rewritten, from line 1.</summary>
    public Sheet WithText(byte[] cells) => this with { Text = cells, FirstLine = 1 };

    /// <summary>The rows from one up to another, or to the end. They keep their lines.</summary>
    public Sheet Part(RowStart first, RowStart? end) => this with
    {
        Text = new(Text.Array!, first.Offset, (end?.Offset ?? Text.Offset + Text.Count) - first.Offset),
        FirstLine = first.Line,
    };

    /// <summary>A new cursor, before the first row.</summary>
    public RowReader Reader()
    {
        var reader = new RowReader(Text, Separator, Name) { IsWorkbook = IsWorkbook, MissingMarks = MissingMarks };
        reader.Seek(new(Text.Offset, FirstLine));
        if (Separators.Declared(Text) is not null)
        {
            reader.Next();
        }

        return reader;
    }

    /// <summary>The index of the heading that 'value_column' names, or null if it is not set.</summary>
    public int? AskedColumn(string[] headings) => Options.ValueColumn is not { } asked ? null
        : Words.IndexOfHeading(headings, asked) is >= 0 and var index ? index
        : throw new ModelException($"'value_column' is not in {Name}. {Spelling.Unknown("column", asked, headings)}");

    /// <summary>Adds a warning, unless it has been given.</summary>
    public void Warn(string warning)
    {
        if (!Warnings.Contains(warning))
        {
            Warnings.Add(warning);
        }
    }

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
