using System.Text.RegularExpressions;

namespace RiskModelDsl.Files.Tables;

/// <summary>The units that headings state.</summary>
internal static partial class Units
{
    /// <summary>The unit in "Weight (%)", "% of fund" or "Spread (bp)"; else null. In "Treasury 4.5% 2034" the sign is no unit.</summary>
    public static NumberUnit? InHeading(string heading) =>
        !heading.AsSpan().ContainsAny("%％([") ? null
        : Percent().IsMatch(heading) ? NumberUnit.Percent
        : BasisPoints().IsMatch(heading) ? NumberUnit.BasisPoints
        : null;

    /// <summary>How far the decimal point moves to make a fraction.</summary>
    public static int Places(NumberUnit? unit) => unit switch
    {
        NumberUnit.Percent => 2,
        NumberUnit.BasisPoints => 4,
        _ => 0,
    };

    [GeneratedRegex(@"(?<![\d¼½¾⅛⅜⅝⅞] ?)[%％]|[(\[](in )?(pct\.?|percent)[)\]]", RegexOptions.IgnoreCase | RegexOptions.CultureInvariant)]
    private static partial Regex Percent();

    // Capitals are an oil company's ticker.
    [GeneratedRegex(@"[(\[](in )?bps?[)\]]")]
    private static partial Regex BasisPoints();
}
