namespace RiskModelDsl.Files.ModelFiles;

/// <summary>A piece of a YAML document. It is immutable, so aliases and edited copies share it.</summary>
/// <param name="line">Counted from 1; 0 if the node stands in no file.</param>
internal abstract class Node(int line)
{
    public int Line => line;
}

/// <summary>
/// Text as it was written. Only its place in the model says whether it is a number, so <c>NO</c> and <c>1e3</c> can be names.
/// </summary>
internal sealed class Scalar(int line, string text, bool isQuoted = false) : Node(line)
{
    public string Text => text;

    /// <summary>Where the text starts in a block or runs over several lines: each of them as it stands in the file.</summary>
    public string[]? Lines { get; init; }

    /// <summary>Whether nothing follows the key.</summary>
    public bool IsBlank => !isQuoted && text.Length == 0;

    public bool IsNull => !isQuoted && (text is "null" or "Null" or "NULL" or "~");
}

internal sealed class Sequence(int line, Node[] items) : Node(line)
{
    public Node[] Items => items;
}

internal sealed class Mapping(int line, Pair[] pairs) : Node(line)
{
    public Pair[] Pairs => pairs;
}

internal sealed record Pair(Scalar Key, Node Value);
