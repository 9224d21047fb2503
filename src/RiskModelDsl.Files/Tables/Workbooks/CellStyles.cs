using System.Globalization;
using System.Xml;

namespace RiskModelDsl.Files.Tables;

/// <summary>A workbook stores a date as a number, and only the cell's style tells it from a price.</summary>
internal static class CellStyles
{
    /// <summary>For each cell style, whether it shows a date.</summary>
    public static List<bool> AreDates(IEnumerable<XmlReader> elements)
    {
        Dictionary<int, bool> custom = [];
        List<bool> styles = [];
        string section = "";
        foreach (XmlReader element in elements)
        {
            section = element.Depth == 1 ? element.LocalName : section;
            int format = int.TryParse(element.GetAttribute("numFmtId"), CultureInfo.InvariantCulture, out int id) ? id : 0;
            if (section == "numFmts" && element.LocalName == "numFmt")
            {
                custom[format] = ShowsDate(element.GetAttribute("formatCode") ?? "");
            }
            else if (section == "cellXfs" && element.LocalName == "xf")
            {
                // The built-in date formats, Western and East Asian (ECMA-376, part 1, 18.8.30).
                styles.Add(custom.GetValueOrDefault(
                    format, format is (>= 14 and <= 17) or 22 or (>= 27 and <= 31) or (>= 34 and <= 36) or (>= 50 and <= 58)));
            }
        }

        return styles;
    }

    // A d or y outside quotes and brackets, and not escaped.
    private static bool ShowsDate(string code)
    {
        for (int i = 0; i >= 0 && i < code.Length; i++)
        {
            switch (code[i])
            {
                case '"' or '[':
                    i = code.IndexOf(code[i] == '"' ? '"' : ']', i + 1) is >= 0 and var close ? close : code.Length;
                    break;
                case '\\' or '_' or '*':
                    i++;
                    break;
                case 'd' or 'D' or 'y' or 'Y':
                    return true;
            }
        }

        return false;
    }
}
