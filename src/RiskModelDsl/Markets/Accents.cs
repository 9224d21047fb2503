using System.Text;

namespace RiskModelDsl.Markets;

/// <summary>
/// Joins accents to their letters, which macOS stores apart. String.Normalize does nothing where ICU is not loaded, as in the
/// riskmodel tool, so the letters of European languages and katakana are listed here.
/// </summary>
internal static class Accents
{
    public static string Joined(string name)
    {
        if (Ascii.IsValid(name))
        {
            return name;
        }

        var joined = new StringBuilder(name.Length);
        foreach (char character in name)
        {
            string pairs = LettersWith(character);
            if (joined.Length > 0 && pairs.IndexOf(joined[^1], StringComparison.Ordinal) is var at && at % 2 == 0)
            {
                joined[^1] = pairs[at + 1];
            }
            else
            {
                joined.Append(character);
            }
        }

        return joined.ToString();
    }

    // Each bare letter, and then the same with the mark.
    private static string LettersWith(char mark) => mark switch
    {
        '\u0300' => "AÀEÈIÌOÒUÙaàeèiìoòuù",
        '\u0301' => "AÁEÉIÍOÓUÚYÝaáeéiíoóuúyýCĆcćLĹlĺNŃnńRŔrŕSŚsśZŹzźΑΆΕΈΗΉΙΊΟΌΥΎΩΏϊΐαάεέηήιίϋΰοόυύωώ",
        '\u0302' => "AÂEÊIÎOÔUÛaâeêiîoôuûCĈcĉGĜgĝHĤhĥJĴjĵSŜsŝWŴwŵYŶyŷ",
        '\u0303' => "AÃNÑOÕaãnñoõIĨiĩUŨuũ",
        '\u0304' => "AĀaāEĒeēIĪiīOŌoōUŪuū",
        '\u0306' => "AĂaăEĔeĕGĞgğIĬiĭOŎoŏUŬuŭИЙий",
        '\u0307' => "CĊcċEĖeėGĠgġIİZŻzż",
        '\u0308' => "AÄEËIÏOÖUÜaäeëiïoöuüyÿYŸΙΪΥΫιϊυϋЕЁІЇеёії",
        '\u030A' => "AÅaåUŮuů",
        '\u030B' => "OŐoőUŰuű",
        '\u030C' => "CČcčDĎdďEĚeěLĽlľNŇnňRŘrřSŠsšTŤtťZŽzž",
        '\u0326' => "SȘsșTȚtț",
        '\u0327' => "CÇcçGĢgģKĶkķLĻlļNŅnņRŖrŗSŞsşTŢtţ",
        '\u0328' => "AĄaąEĘeęIĮiįUŲuų",
        '\u3099' => "カガキギクグケゲコゴサザシジスズセゼソゾタダチヂツヅテデトドハバヒビフブヘベホボウヴ",
        '\u309A' => "ハパヒピフプヘペホポ",
        _ => "",
    };
}
