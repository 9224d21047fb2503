namespace RiskModelDsl.Files.ModelFiles;

/// <summary>Puts the parser's complaints in the words of someone who is typing a model.</summary>
internal static class YamlSyntax
{
    public static ModelException Explain(string text, Origin origin, int firstLine, int lastLine, string complaint)
    {
        string[] lines = text.ReplaceLineEndings("\n").Split('\n');
        (firstLine, lastLine) = (Math.Clamp(firstLine, 1, lines.Length), Math.Clamp(lastLine, 1, lines.Length));

        // The parser blames a tab on the line where its map starts, and a comment of JavaScript's on the key that follows it.
        bool isTab = complaint.Contains("tab", StringComparison.Ordinal);
        for (int line = firstLine; line <= (isTab ? lines.Length : Math.Min(lastLine + 1, lines.Length)); line++)
        {
            if (Advice(lines[line - 1], complaint) is { } advice)
            {
                return origin.Error(line, $"This is not valid YAML. {advice}");
            }
        }

        // The parser may start its complaint at the list or the map that holds the formula.
        for (int line = lastLine; line >= firstLine; line--)
        {
            if (FormulaTraps.InLine(lines[line - 1]) is { } advice)
            {
                return origin.Error(line, $"This is not valid YAML. {advice}");
            }
        }

        int comment = Array.FindIndex(lines, 0, lastLine, line => line.TrimStart().StartsWith("//", StringComparison.Ordinal));
        return comment >= 0
            ? origin.Error(comment + 1, "This is not valid YAML. A comment starts with '#'.")
            : origin.Error(
                firstLine,
                $"This is not valid YAML. {complaint.TrimEnd('.')}. Check the indentation, brackets and quotes here and just above.");
    }

    private static string? Advice(string line, string complaint) =>
        line.AsSpan(0, line.Length - line.TrimStart().Length).Contains('\t') ? "Indent with spaces, not with tabs."
        : line.StartsWith("```", StringComparison.Ordinal) ? "Remove the lines of ``` that fence it."
        : complaint.Contains("escape", StringComparison.Ordinal) || complaint.Contains("hexadecimal", StringComparison.Ordinal)
            ? "A backslash has a meaning between double quotes: write a path with '/', or between single quotes."
        : null;
}
