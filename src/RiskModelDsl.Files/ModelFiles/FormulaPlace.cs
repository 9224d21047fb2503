using System.Globalization;
using System.Text.RegularExpressions;
using RiskModelDsl.Expressions;

namespace RiskModelDsl.Files.ModelFiles;

/// <summary>Finds the formula that a message of the library starts by quoting, and in it the line of the column that it gives.</summary>
internal static partial class FormulaPlace
{
    /// <summary>Null if the message is about no formula of the file. It may be one under <c>define</c>, far from the entry.</summary>
    public static (int Line, string Message)? Of(Entry entry, string message)
    {
        Match quote = Quotation().Match(message);
        bool IsQuoted(Scalar scalar) => Excerpt.Shortened(scalar.Text.Trim()) == quote.Groups["text"].Value;
        if (!quote.Success || Values(entry.Node).Concat(Values(entry.Origin.Root)).FirstOrDefault(IsQuoted) is not { } formula)
        {
            return null;
        }

        if (formula.Lines is not { } lines)
        {
            return (formula.Line, message);
        }

        // YAML joins and indents the lines in several ways, and each leaves the other letters as they are.
        string text = formula.Text.Trim();
        int before = Letters(text[..Math.Min(int.Parse(quote.Groups["column"].Value, CultureInfo.InvariantCulture) - 1, text.Length)]);
        int row = 0, last = Array.FindLastIndex(lines, line => Letters(line) > 0);
        while (row < last && before >= Letters(lines[row]))
        {
            before -= Letters(lines[row++]);
        }

        string line = lines[row].Trim();
        int column = Enumerable.Range(0, line.Length).Where(k => !char.IsWhiteSpace(line[k])).Skip(before).FirstOrDefault(line.Length);
        string fault = new Excerpt(line, column, 0).Error(message[(quote.Index + quote.Length)..]).Message;
        return (formula.Line + row, message[..quote.Index] + fault);
    }

    private static int Letters(string text) => text.Count(letter => !char.IsWhiteSpace(letter));

    private static IEnumerable<Scalar> Values(Node? node) => node switch
    {
        Scalar scalar => [scalar],
        Sequence list => list.Items.SelectMany(Values),
        Mapping map => map.Pairs.SelectMany(pair => Values(pair.Value)),
        _ => [],
    };

    [GeneratedRegex("In '(?<text>.{1,120}?)', column (?<column>[1-9][0-9]{0,8}): ", RegexOptions.Singleline)]
    private static partial Regex Quotation();
}
