using YamlDotNet.Core;
using YamlDotNet.Core.Events;
using ScalarEvent = YamlDotNet.Core.Events.Scalar;

namespace RiskModelDsl.Files.ModelFiles;

/// <summary>Builds nodes from the parser's events, so that nesting and aliases are refused before they cost anything.</summary>
internal sealed class YamlTree
{
    public const int MostLevels = 32;

    /// <summary>How many values all aliases together may stand for.</summary>
    public const int MostAliasedValues = 5_000_000;

    private const string MergeKey = "<<";
    private readonly Dictionary<string, (Node Node, long Size, int Height)> anchors = [];
    private readonly Parser parser;
    private readonly string text;
    private readonly Origin origin;
    private long values;
    private long aliasedValues;
    private int deepest;

    private YamlTree(string text, Origin origin) => (parser, this.text, this.origin) = (new Parser(new StringReader(text)), text, origin);

    private int Line => (int)(parser.Current?.Start.Line ?? 1);

    public static Node Parse(string text, Origin origin)
    {
        // Text copied from a web page has no-break spaces, which YAML takes for letters.
        var tree = new YamlTree(text.Replace('\u00A0', ' '), origin);
        try
        {
            return tree.ReadDocument();
        }
        catch (YamlException error)
        {
            throw YamlSyntax.Explain(text, origin, (int)error.Start.Line, (int)error.End.Line, error.Message);
        }
        catch (Exception error) when (error is InvalidOperationException or ArgumentException)
        {
            // The scanner throws these for some unclosed brackets and empty tags.
            throw YamlSyntax.Explain(text, origin, tree.Line, tree.Line, "A bracket or a quote may be left open.");
        }
    }

    private Node ReadDocument()
    {
        parser.Consume<StreamStart>();
        Node? root = null;
        while (parser.TryConsume<DocumentStart>(out _))
        {
            Node document = Read(1);
            parser.Consume<DocumentEnd>();
            if (document is not Scalar { IsBlank: true })
            {
                root = root is null
                    ? document
                    : throw origin.Error(document.Line, "A second document starts here. Keep one model to a file.");
            }
        }

        return root ?? new Scalar(1, "");
    }

    private Node Read(int level)
    {
        if (parser.TryConsume<AnchorAlias>(out AnchorAlias? alias))
        {
            return Resolve(alias, level);
        }

        LongWork.ThrowIfStopped();
        NodeEvent start = parser.Consume<NodeEvent>();
        (int line, long before, int deepestBefore) = ((int)start.Start.Line, values++, deepest);
        deepest = Shallow(level, line);
        Node node = start switch
        {
            ScalarEvent scalar => ReadScalar(scalar, line),
            SequenceStart => ReadSequence(line, level),
            _ => ReadMapping(line, level),
        };
        if (!start.Anchor.IsEmpty)
        {
            anchors[start.Anchor.Value] = (node, values - before, deepest - level);
        }

        deepest = Math.Max(deepest, deepestBefore);
        return node;
    }

    private Scalar ReadScalar(ScalarEvent scalar, int line)
    {
        bool isQuoted = scalar.Style != ScalarStyle.Plain, isBlock = scalar.Style is ScalarStyle.Literal or ScalarStyle.Folded;
        if (scalar.End.Line == scalar.Start.Line || scalar.Value.Length == 0)
        {
            return new Scalar(line, scalar.Value, isQuoted);
        }

        // A block's text starts under its mark, and quotes are no part of the text.
        string written = text[(int)Math.Min(scalar.Start.Index, text.Length)..(int)Math.Min(scalar.End.Index, text.Length)];
        string[] lines = (isQuoted && !isBlock ? written[1..^1] : written).ReplaceLineEndings("\n").Split('\n');
        return new Scalar(isBlock ? line + 1 : line, scalar.Value, isQuoted) { Lines = isBlock ? lines[1..] : lines };
    }

    private Node Resolve(AnchorAlias alias, int level)
    {
        int line = (int)alias.Start.Line;
        if (!anchors.TryGetValue(alias.Value.Value, out (Node Node, long Size, int Height) anchor))
        {
            throw origin.Error(
                line, $"The alias '*{alias.Value}' follows no finished anchor '&{alias.Value}'. If it is a name, put it in quotes.");
        }

        deepest = Math.Max(deepest, Shallow(level + anchor.Height, line));
        values += anchor.Size;
        aliasedValues += anchor.Size;
        return aliasedValues <= MostAliasedValues ? anchor.Node
            : throw origin.Error(line, $"The aliases stand for more values than the limit of {MostAliasedValues}.");
    }

    private int Shallow(int level, int line) =>
        level <= MostLevels ? level : throw origin.Error(line, $"Lists and maps are nested deeper than the limit of {MostLevels} levels.");

    private Sequence ReadSequence(int line, int level)
    {
        List<Node> items = [];
        while (!parser.TryConsume<SequenceEnd>(out _))
        {
            items.Add(Read(level + 1));
        }

        return new Sequence(line, [.. items]);
    }

    private Mapping ReadMapping(int line, int level)
    {
        List<Pair> pairs = [];
        Dictionary<string, Scalar> keys = [];
        while (!parser.TryConsume<MappingEnd>(out _))
        {
            Node first = Read(level + 1);
            Scalar key = first as Scalar ?? throw origin.Error(first.Line, "A key must be a word or a name, not a list or a map.");
            if (!keys.TryAdd(key.Text, key))
            {
                throw origin.Error(key.Line, $"The key '{key.Text}' is given twice; it is on line {keys[key.Text].Line} too. Keep one.");
            }

            pairs.Add(new Pair(key, Read(level + 1)));
        }

        return new Mapping(line, [.. keys.ContainsKey(MergeKey) ? pairs.SelectMany(pair => Merged(pair, keys)) : pairs]);
    }

    // '<<: *other' brings in the other map's keys, except those that this one has.
    private IEnumerable<Pair> Merged(Pair pair, Dictionary<string, Scalar> keys) => pair.Key.Text != MergeKey ? [pair]
        : ((pair.Value as Sequence)?.Items ?? [pair.Value])
            .SelectMany(
                source => (source as Mapping)?.Pairs ?? throw origin.Error(pair.Key.Line, $"'{MergeKey}' takes a map, or a list of maps."))
            .Where(inherited => keys.TryAdd(inherited.Key.Text, inherited.Key));
}
