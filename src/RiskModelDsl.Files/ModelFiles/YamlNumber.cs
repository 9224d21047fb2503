using System.Globalization;
using RiskModelDsl.Files.Tables;

namespace RiskModelDsl.Files.ModelFiles;

/// <summary>Numbers as a model file writes them: 0.15, 1.5e-1, 15%, 10bp, .inf and .nan.</summary>
internal static class YamlNumber
{
    public static bool TryParse(string text, out double number)
    {
        if (double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out number) && double.IsFinite(number))
        {
            return true;
        }

        // The unit goes into the exponent, so that 7bp is the double nearest to 0.0007.
        if (text.TrimEnd().ToLowerInvariant() is ([.., 'b', 'p'] or [.., 'b', 'p', 's']) and var points
            && double.TryParse(
                $"{points[..points.LastIndexOf('b')].TrimEnd()}e-4", NumberStyles.Float, CultureInfo.InvariantCulture, out number))
        {
            return true;
        }

        double? special = text.Trim().ToLowerInvariant() switch
        {
            ".inf" or "+.inf" or "inf" or "+inf" or "infinity" or "+infinity" => double.PositiveInfinity,
            "-.inf" or "-inf" or "-infinity" => double.NegativeInfinity,
            ".nan" or "nan" => double.NaN,
            _ => null,
        };
        number = special ?? 0;

        // A table's cell may hold a currency, brackets or spaced thousands. Here those are slips, such as a list that lacks its commas.
        return special is not null || (!text.TrimEnd('%').Trim().Any(letter => char.IsWhiteSpace(letter) || letter is '(' or '$')
            && NumberText.TryParse(text, out number));
    }
}
