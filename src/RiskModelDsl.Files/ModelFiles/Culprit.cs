namespace RiskModelDsl.Files.ModelFiles;

/// <summary>
/// Finds the line that a message of the library is about. The library knows no lines, but it quotes keys and names in the model file's
/// own words, from the general to the particular: "'budgets' cannot be negative, but asset 'Gold' has -0.2."
/// </summary>
internal static class Culprit
{
    /// <summary>The line, and the message with the column of a formula counted within that line.</summary>
    public static (int Line, string Message) Of(Entry entry, string message) =>
        FormulaPlace.Of(entry, message) ?? (Line(entry, message), message);

    public static int Line(Entry entry, string message)
    {
        (int line, Node node) = (entry.Line, entry.Node);
        foreach (string word in Quoted(message))
        {
            if (Find(node, word) is { } found)
            {
                (line, node) = (found.Key.Line, found.Value);
            }
        }

        return line;
    }

    // A suggestion is not what was written, so the search ends there.
    private static IEnumerable<string> Quoted(string message) =>
        message.Split("Did you mean")[0].Split('\'').Where((_, index) => index % 2 == 1);

    private static Pair? Find(Node node, string word) => node switch
    {
        Scalar scalar => scalar.Text.Trim() == word ? new Pair(scalar, scalar) : null,
        Sequence list => First(list.Items, word),
        _ => Array.Find(((Mapping)node).Pairs, pair => Entry.Fold(pair.Key.Text) == Entry.Fold(word))
            ?? First(((Mapping)node).Pairs.Select(pair => pair.Value), word),
    };

    private static Pair? First(IEnumerable<Node> nodes, string word) =>
        nodes.Select(node => Find(node, word)).FirstOrDefault(found => found is not null);
}
