using System.Globalization;
using System.IO.Compression;
using System.Xml;

namespace RiskModelDsl.Files.Tables;

/// <summary>
/// An .xlsx file (ECMA-376), read part by part: its sheets, its date system, its shared strings and which styles are dates.
/// </summary>
internal sealed class Workbook
{
    private readonly Package package;
    private readonly string name;
    private readonly List<Tab> tabs = [];

    private Workbook(Package package, string name)
    {
        (this.package, this.name) = (package, name);
        string book = PartOf(package.RelationshipsOf(""), "officeDocument", "xl/workbook.xml");
        List<Relationship> links = package.RelationshipsOf(book);
        ILookup<string, string> parts = links.ToLookup(link => link.Id, link => link.Part);
        foreach (XmlReader element in package.Elements(book))
        {
            Uses1904 |= element.LocalName == "workbookPr" && element.GetAttribute("date1904") is "1" or "true";
            if (element.LocalName == "sheet")
            {
                string title = CellText.Unescaped(element.GetAttribute("name") ?? "");
                tabs.Add(new(title, element.GetAttribute("state") is null or "visible", parts[LinkId(element)].FirstOrDefault("")));
            }
        }

        Strings = [.. package.Elements(PartOf(links, "sharedStrings", "xl/sharedStrings.xml"))
            .Where(element => element.LocalName == "si").Select(CellText.OfRuns)];
        Styles = CellStyles.Read(package.Elements(PartOf(links, "styles", "xl/styles.xml")));
    }

    /// <summary>Whether day 0 is 1 January 1904, as in workbooks from older Macs.</summary>
    public bool Uses1904 { get; }

    public List<string> Strings { get; }

    /// <summary>For each cell style, what it shows a number as.</summary>
    public List<NumberStyle> Styles { get; }

    /// <summary>The name and the cells of the sheet that is asked for, or else of the only visible one that holds a table.</summary>
    public static (string Name, ArraySegment<byte> Cells, bool Uses1904) ReadSheet(
        ArraySegment<byte> bytes, string name, string? asked, bool holdsNumbers)
    {
        try
        {
            using var archive = new ZipArchive(new MemoryStream(bytes.Array!, bytes.Offset, bytes.Count));
            var book = new Workbook(new Package(archive, name, bytes.Count), name);
            Tab tab = book.tabs.Count == 0
                ? throw new ModelException($"{name} is a zip archive but no .xlsx workbook. Save the table as .xlsx or CSV.")
                : asked is null ? book.OnlyTable(holdsNumbers)
                : book.Named(asked);
            return (tab.Name, book.Convert(tab, int.MaxValue).Text, book.Uses1904);
        }
        catch (Exception error) when (error is InvalidDataException or XmlException or IOException or NotSupportedException)
        {
            throw new ModelException($"{name} is damaged, or is no .xlsx workbook: {error.Message}", error);
        }
    }

    // Some writers leave a relationship out, and count on the usual name.
    private static string PartOf(List<Relationship> links, string kind, string usual) =>
        links.Find(link => link.Kind == kind)?.Part ?? usual;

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

        // A workbook that we wrote ends with its outcome, and starts with the table that its CSV would hold.
        List<Tab> tables = visible is [_] or [{ Name: "assets" or "points" or "returns" or "orders" }, .., { Name: "outcome" }]
            ? visible[..1]
            : visible.FindAll(
                tab => Convert(tab, RowsToLookAt) is var start && (holdsNumbers ? start.RowsWithNumbers : start.RowsWithPairs) > 1);
        return tables.Count <= 1 ? tables.FirstOrDefault(visible[0]) : throw new ModelException(
            $"{name} has several sheets that hold a table: {Spelling.List(tables.Select(tab => $"'{tab.Name}'"))}. "
            + "Choose one with 'sheet'.");
    }

    private SheetWriter Convert(Tab tab, int mostRows) => new(this, name, package.Elements(tab.Part), mostRows, package.MostUnpacked);

    private sealed record Tab(string Name, bool Visible, string Part);
}
