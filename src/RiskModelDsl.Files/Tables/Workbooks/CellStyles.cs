using System.Globalization;
using System.Xml;

namespace RiskModelDsl.Files.Tables;

/// <summary>What a cell shows its number as.</summary>
internal enum NumberStyle
{
    Plain,
    Date,
    Percent,
}

/// <summary>A workbook stores a date as a number, and only the cell's style tells it from a price.</summary>
internal static class CellStyles
{
    /// <summary>For each cell style, what it shows.</summary>
    public static List<NumberStyle> Read(IEnumerable<XmlReader> elements)
    {
        Dictionary<int, NumberStyle> custom = [];
        List<NumberStyle> styles = [];
        string section = "";
        foreach (XmlReader element in elements)
        {
            section = element.Depth == 1 ? element.LocalName : section;
            int format = int.TryParse(element.GetAttribute("numFmtId"), CultureInfo.InvariantCulture, out int id) ? id : 0;
            if (section == "numFmts" && element.LocalName == "numFmt")
            {
                custom[format] = OfCode(element.GetAttribute("formatCode") ?? "");
            }
            else if (section == "cellXfs" && element.LocalName == "xf")
            {
                styles.Add(custom.GetValueOrDefault(format, BuiltIn(format)));
            }
        }

        return styles;
    }

    // Western and East Asian (ECMA-376, part 1, 18.8.30).
    private static NumberStyle BuiltIn(int format) => format switch
    {
        9 or 10 => NumberStyle.Percent,
        (>= 14 and <= 17) or 22 or (>= 27 and <= 31) or (>= 34 and <= 36) or (>= 50 and <= 58) => NumberStyle.Date,
        _ => NumberStyle.Plain,
    };

    // A d, y or % outside quotes and brackets, and not escaped.
    private static NumberStyle OfCode(string code)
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
                    return NumberStyle.Date;
                case '%':
                    return NumberStyle.Percent;
            }
        }

        return NumberStyle.Plain;
    }
}
