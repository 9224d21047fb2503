using System.Globalization;
using System.Text;
using System.Text.RegularExpressions;
using System.Xml;

namespace RiskModelDsl.Files.Tables;

/// <summary>The strings of a workbook.</summary>
internal static partial class CellText
{
    /// <summary>The text of the runs inside this element, without their phonetic readings.</summary>
    public static string OfRuns(XmlReader element)
    {
        var text = new StringBuilder();
        (int depth, bool phonetic, bool inText) = (element.Depth, false, false);
        for (bool more = !element.IsEmptyElement; more && element.Read() && element.Depth > depth;)
        {
            if (element.NodeType is XmlNodeType.Element or XmlNodeType.EndElement)
            {
                bool opens = element.NodeType == XmlNodeType.Element && !element.IsEmptyElement;
                (phonetic, inText) = (element.LocalName == "rPh" ? opens : phonetic, opens && element.LocalName == "t");
            }
            else if (inText && !phonetic)
            {
                text.Append(Unescaped(element.Value));
            }
        }

        return text.ToString();
    }

    /// <summary>Any string may spell a character as _xHHHH_, and spells a real _x as _x005F_x (ECMA-376, part 1, 22.9.2.19).</summary>
    public static string Unescaped(string text) => !text.Contains("_x", StringComparison.Ordinal) ? text : Escape().Replace(
        text, escape => $"{(char)int.Parse(escape.ValueSpan[2..6], NumberStyles.HexNumber, CultureInfo.InvariantCulture)}");

    [GeneratedRegex("_x[0-9A-Fa-f]{4}_")]
    private static partial Regex Escape();
}
