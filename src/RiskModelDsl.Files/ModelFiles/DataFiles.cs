using System.Text;
using RiskModelDsl.Files.Tables;

namespace RiskModelDsl.Files.ModelFiles;

/// <summary>
/// The files that one model names. Each is read once, however many variants of the model are built, and on whatever threads.
/// </summary>
/// <param name="folder">What their paths are relative to.</param>
internal sealed class DataFiles(string folder)
{
    /// <summary>Room for a 1,500 × 1,500 matrix with every digit. A larger one belongs in a file of its own.</summary>
    public const int MostModelBytes = 64_000_000;

    private readonly Dictionary<Reading, object> read = [];
    private readonly List<string> paths = [];
    private readonly List<string> warnings = [];
    private readonly Lock gate = new();

    /// <summary>The full path of each file that has been read.</summary>
    public string[] Paths => Snapshot(paths);

    /// <summary>What was assumed in reading them. A table keeps its own.</summary>
    public string[] Warnings => Snapshot(warnings);

    /// <summary>The text of a model file, or null if the file is a table.</summary>
    public string? ModelText(string path)
    {
        string extension = Path.GetExtension(path).ToLowerInvariant();
        bool isNamedModel = extension is ".yaml" or ".yml" or ".json";
        if (!isNamedModel && (extension is ".csv" or ".tsv" or ".xlsx" || IsTable(path)))
        {
            return null;
        }

        string text = TextFile.ReadText(path, MostModelBytes, warnings);
        paths.Add(Path.GetFullPath(path));
        return text;
    }

    public bool Exists(string name) => File.Exists(PathOf(name));

    /// <summary>The table of one file, or of a list of them joined on their dates.</summary>
    public Table Table(Entry entry)
    {
        if (entry.Node is not Sequence)
        {
            return InlineTable.IsOne(entry) ? InlineTable.Read(entry) : Read(entry, "table", TableFile.Read);
        }

        string NameOf(Entry item) => PathOf(FileFormat.Reference(item).Name.Text("the name of a file"));
        (string, Table)[] files = [.. entry.Items.Select(item => (NameOf(item), Read(item, "table", TableFile.Read)))];
        return entry.Blame(() => JoinedTables.Of(files));
    }

    public ModelVector Vector(Entry entry) => Read(entry, "vector", (path, format) => VectorFile.Read(path, format, warnings));

    public ModelMatrix Matrix(Entry entry, bool isSymmetric) =>
        Read(entry, isSymmetric ? "symmetric matrix" : "matrix", (path, format) => MatrixFile.Read(path, isSymmetric, format, warnings));

    /// <param name="entry">Names the file.</param>
    /// <param name="members">The names that it may use.</param>
    public IReadOnlyList<KeyValuePair<string, string[]>> Groups(Entry entry, IEnumerable<string> members) =>
        Read(entry, "groups", (path, format) => GroupFile.Read(path, format, warnings, members));

    public AttributeValues[] Attributes(Entry entry, Labels assets) =>
        Read(entry, "attributes", (path, format) => AttributeTable.ReadAll(path, assets, format, warnings));

    /// <summary>The attribute that the entry's key names.</summary>
    public AttributeValues Attribute(Entry entry, Labels assets) =>
        Read(entry, $"attribute {entry.Key}", (path, format) => AttributeTable.ReadOne(path, entry.Key, assets, format, warnings));

    // Without a telling extension, a model is known by the key that it must have. A pipe can be read only once, so it is not looked into.
    private static bool IsTable(string path)
    {
        if (!File.Exists(path)
            || (File.ResolveLinkTarget(path, returnFinalTarget: true) ?? new FileInfo(path)) is not FileInfo { Exists: true, Length: > 0 })
        {
            return false;
        }

        ArraySegment<byte> bytes = TextFile.ReadBytes(path, Limits.Bytes);
        string start = Encoding.Latin1.GetString(bytes[..Math.Min(bytes.Count, 1 << 16)]);
        return !start.Split('\n', '{', ',').Any(part => part.Split(':') is [var key, _, ..] && Letters(key) is "market" or "assets");
    }

    // Without quotes, a byte-order mark or the zeros of UTF-16.
    private static string Letters(string key) => string.Concat(key.Where(char.IsAsciiLetter)).ToLowerInvariant();

    private T Read<T>(Entry entry, string kind, Func<string, TableFileOptions, T> reader)
        where T : class
    {
        (Entry name, TableFileOptions format) = FileFormat.Reference(entry);
        string path = PathOf(name.Text("the name of a file"));
        lock (gate)
        {
            var key = new Reading(kind, path, format);
            try
            {
                if (!read.TryGetValue(key, out object? contents))
                {
                    using LongWork? step = LongWork.Step($"reading {Path.GetFileName(path)}");
                    read[key] = contents = reader(path, format);
                    paths.Add(Path.GetFullPath(path));
                }

                return (T)contents;
            }
            catch (ModelException error)
            {
                throw entry.Origin.Error(name.Line, error.Message + FileFormat.Advice(entry.Key, name, error.Message), error);
            }
        }
    }

    // A model written on Windows may part its folders with backslashes.
    private string PathOf(string name) =>
        Path.Combine(folder, name) is var path && (!name.Contains('\\', StringComparison.Ordinal) || File.Exists(path))
            ? path
            : Path.Combine(folder, name.Replace('\\', '/'));

    private string[] Snapshot(List<string> list)
    {
        lock (gate)
        {
            return [.. list.Distinct()];
        }
    }

    private sealed record Reading(string Kind, string Path, TableFileOptions Format);
}
