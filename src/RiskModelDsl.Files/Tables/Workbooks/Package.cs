using System.IO.Compression;
using System.Xml;

namespace RiskModelDsl.Files.Tables;

/// <summary>A link from one part of a package to another.</summary>
/// <param name="Id">What the source calls it.</param>
/// <param name="Kind">The last word of its type, which the transitional and the strict format share: "styles".</param>
/// <param name="Part">The name of the part that it leads to.</param>
internal sealed record Relationship(string Id, string Kind, string Part);

/// <summary>The zip archive of a workbook, whose parts may have any names and are found by relationships (ECMA-376, part 2).</summary>
internal sealed class Package(ZipArchive archive, string name, int size)
{
    // Real sheets pack about ten to one.
    private const int MostPacking = 200;

    public long MostUnpacked { get; } = Math.Min(Limits.Bytes, 10_000_000 + ((long)MostPacking * size));

    /// <summary>The relationships of a part or, for "", of the package.</summary>
    public List<Relationship> RelationshipsOf(string part)
    {
        string folder = part[..(part.LastIndexOf('/') + 1)];
        return [.. Elements($"{folder}_rels/{part[folder.Length..]}.rels").Where(element => element.LocalName == "Relationship")
            .Select(link => new Relationship(
                link.GetAttribute("Id") ?? "",
                (link.GetAttribute("Type") ?? "").Split('/')[^1],
                Resolved(folder, link.GetAttribute("Target") ?? "")))];
    }

    /// <summary>The reader at each element of a part in turn; nothing if there is no such part.</summary>
    public IEnumerable<XmlReader> Elements(string part)
    {
        bool IsPart(ZipArchiveEntry entry) => Resolved("", entry.FullName).Equals(part, StringComparison.OrdinalIgnoreCase);
        if (archive.Entries.FirstOrDefault(IsPart) is not { } found)
        {
            yield break;
        }

        if (found.Length > MostUnpacked)
        {
            throw new ModelException(FormattableString.Invariant($"{name} is too large: it unpacks to {found.Length / 1e6:N0} MB, ")
                + FormattableString.Invariant($"past the limit of {MostUnpacked / 1e6:N0} MB for its size."));
        }

        var settings = new XmlReaderSettings
        {
            DtdProcessing = DtdProcessing.Prohibit,
            CloseInput = true,
            CheckCharacters = false,
            MaxCharactersInDocument = MostUnpacked,
        };
        using var reader = XmlReader.Create(found.Open(), settings);
        while (reader.Read())
        {
            LongWork.ThrowIfStopped();
            if (reader.NodeType == XmlNodeType.Element)
            {
                yield return reader;
            }
        }
    }

    // A target is a URI, from the source's folder unless it starts with a slash.
    private static string Resolved(string folder, string target)
    {
        target = Uri.UnescapeDataString(target).Replace('\\', '/');
        List<string> steps = [];
        foreach (string step in (target.StartsWith('/') ? target : folder + target).Split('/'))
        {
            if (step == ".." && steps.Count > 0)
            {
                steps.RemoveAt(steps.Count - 1);
            }
            else if (step is not ("" or "." or ".."))
            {
                steps.Add(step);
            }
        }

        return string.Join('/', steps);
    }
}
