using System.Globalization;
using System.IO.Compression;
using System.Xml;

namespace RiskModelDsl.Files.Tables;

/// <summary>
/// An .xlsx file (ECMA-376), read part by part: its sheets, its date system, its shared strings and which styles are dates.
/// </summary>
internal sealed class Workbook
{
    private const string BookPart = "xl/workbook.xml";

    // Real sheets pack about ten to one.
    private const int MostPacking = 200;

    private readonly ZipArchive archive;
    private readonly string name;
    private readonly long mostUnpacked;
    private readonly List<Tab> tabs = [];

    private Workbook(ZipArchive archive, string name, int size)
    {
        (this.archive, this.name) = (archive, name);
        mostUnpacked = Math.Min(Limits.Bytes, 10_000_000 + ((long)MostPacking * size));
        Dictionary<string, string> targets = [];
        foreach (XmlReader link in Elements("xl/_rels/workbook.xml.rels").Where(element => element.LocalName == "Relationship"))
        {
            string target = link.GetAttribute("Target") ?? "";
            targets[link.GetAttribute("Id") ?? ""] = target.StartsWith('/') ? target[1..] : "xl/" + target;
        }

        foreach (XmlReader element in Elements(BookPart))
        {
            Uses1904 |= element.LocalName == "workbookPr" && element.GetAttribute("date1904") is "1" or "true";
            if (element.LocalName == "sheet")
            {
                (string title, bool visible) = (element.GetAttribute("name") ?? "", element.GetAttribute("state") is null or "visible");
                tabs.Add(new(title, visible, targets.GetValueOrDefault(LinkId(element), "")));
            }
        }

        Strings = [.. Elements("xl/sharedStrings.xml").Where(element => element.LocalName == "si").Select(SheetWriter.RichText)];
        DateStyles = CellStyles.AreDates(Elements("xl/styles.xml"));
    }

    /// <summary>Whether day 0 is 1 January 1904, as in workbooks from older Macs.</summary>
    public bool Uses1904 { get; }

    public List<string> Strings { get; }

    /// <summary>For each cell style, whether it shows a number as a date.</summary>
    public List<bool> DateStyles { get; }

    /// <summary>The name and the cells of the sheet that is asked for, or else of the only visible one that holds a table.</summary>
    public static (string Name, ArraySegment<byte> Cells) ReadSheet(ArraySegment<byte> bytes, string name, string? asked, bool holdsNumbers)
    {
        try
        {
            using var archive = new ZipArchive(new MemoryStream(bytes.Array!, bytes.Offset, bytes.Count));
            var book = new Workbook(archive, name, bytes.Count);
            Tab tab = book.tabs.Count == 0
                ? throw new ModelException($"{name} is a zip archive but no .xlsx workbook. Save the table as .xlsx or CSV.")
                : asked is null ? book.OnlyTable(holdsNumbers)
                : book.Named(asked);
            return (tab.Name, book.Convert(tab, int.MaxValue).Text);
        }
        catch (Exception error) when (error is InvalidDataException or XmlException or IOException or NotSupportedException)
        {
            throw new ModelException($"{name} is damaged, or is no .xlsx workbook: {error.Message}", error);
        }
    }

    // The attribute's namespace differs between the transitional and the strict format.
    private static string LinkId(XmlReader element)
    {
        while (element.MoveToNextAttribute())
        {
            if (element.LocalName == "id")
            {
                return element.Value;
            }
        }

        return "";
    }

    private Tab Named(string asked) =>
        tabs.Find(tab => string.Equals(tab.Name.Trim(), asked.Trim(), StringComparison.OrdinalIgnoreCase))
        ?? (int.TryParse(asked, CultureInfo.InvariantCulture, out int number) ? tabs.ElementAtOrDefault(number - 1) : null)
        ?? throw new ModelException($"'sheet' is not in {name}. {Spelling.Unknown("sheet", asked, tabs.Select(tab => tab.Name))}");

    private Tab OnlyTable(bool holdsNumbers)
    {
        const int RowsToLookAt = 200;
        List<Tab> visible = tabs.Exists(tab => tab.Visible) ? tabs.FindAll(tab => tab.Visible) : tabs;
        List<Tab> tables = visible.Count == 1 ? visible
            : visible.FindAll(
                tab => Convert(tab, RowsToLookAt) is var start && (holdsNumbers ? start.RowsWithNumbers : start.RowsWithPairs) > 1);
        return tables.Count <= 1 ? tables.FirstOrDefault(visible[0]) : throw new ModelException(
            $"{name} has several sheets that hold a table: {Spelling.List(tables.Select(tab => $"'{tab.Name}'"))}. "
            + "Choose one with 'sheet'.");
    }

    private SheetWriter Convert(Tab tab, int mostRows) => new(this, name, Elements(tab.Part), mostRows, mostUnpacked);

    /// <summary>The reader at each element of a part in turn; nothing if there is no such part.</summary>
    private IEnumerable<XmlReader> Elements(string part)
    {
        bool IsPart(ZipArchiveEntry entry) => entry.FullName.Replace('\\', '/').Equals(part, StringComparison.OrdinalIgnoreCase);
        if (archive.Entries.FirstOrDefault(IsPart) is not { } found)
        {
            yield break;
        }

        if (found.Length > mostUnpacked)
        {
            throw new ModelException(FormattableString.Invariant($"{name} is too large: it unpacks to {found.Length / 1e6:N0} MB, ")
                + FormattableString.Invariant($"past the limit of {mostUnpacked / 1e6:N0} MB for its size."));
        }

        var settings = new XmlReaderSettings
        {
            DtdProcessing = DtdProcessing.Prohibit,
            CloseInput = true,
            CheckCharacters = false,
            MaxCharactersInDocument = mostUnpacked,
        };
        using var reader = XmlReader.Create(found.Open(), settings);
        while (reader.Read())
        {
            if (reader.NodeType == XmlNodeType.Element)
            {
                yield return reader;
            }
        }
    }

    private sealed record Tab(string Name, bool Visible, string Part);
}
