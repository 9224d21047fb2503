using System.Text.RegularExpressions;

namespace RiskModelDsl.Files.ModelFiles;

/// <summary>
/// A model file that has been read: its model, and what the commands need beyond it. It is safe to share between threads.
/// </summary>
internal sealed partial class ModelDocument
{
    private static readonly string[] MarketKeys = ["market", "assets", "benchmark"];
    private readonly Section top;
    private readonly MarketData market;

    private ModelDocument(Node root, Origin origin, ModelDocument? original = null, Action<TimeSpan>? onTimeLimit = null)
    {
        top = ModelReader.Top(new Entry(origin.Name, root.Line, root, origin with { Root = root }));
        if (onTimeLimit is not null && SolverReader.StatedTimeLimit(top["solver"]) is { } limit)
        {
            onTimeLimit(limit);
        }

        market = original is not null && Array.TrueForAll(MarketKeys, key => top[key]?.Node == original.top[key]?.Node)
            ? original.market
            : MarketReader.Read(top);
        Model = ModelReader.Read(top, market);

        // Only now have all files been read. What was assumed about them reaches every result through the market.
        string[] warnings = [.. origin.Files.Warnings];
        if (warnings.Length > 0)
        {
            Model = ModelReader.Read(top, market.With(market.Market.WithWarnings(warnings)));
        }

        Model = WarningLines.AddTo(Model, top);
    }

    public Model Model { get; }

    /// <summary>The file's name, without its folder.</summary>
    public string Name => Origin.Name;

    /// <summary>The full paths of the model file and of every file that has been read for it.</summary>
    public IEnumerable<string> Inputs => Origin.Files.Paths;

    /// <summary>The <c>backtest</c> section, whose keys are <see cref="ModelReader.BacktestKeys"/>.</summary>
    public Section? Backtest => top["backtest"]?.Section(ModelReader.BacktestKeys);

    private Origin Origin => top.Entry.Origin;

    /// <summary>Reads a model file, or a table of prices as the model <c>market: {prices: TABLE}</c>.</summary>
    /// <param name="path">The file.</param>
    /// <param name="forBacktest">Whether the <c>backtest</c> section will be used.</param>
    /// <param name="onTimeLimit">Is told the file's time limit, if it has one, before any data are read.</param>
    public static ModelDocument Open(string path, bool forBacktest = false, Action<TimeSpan>? onTimeLimit = null)
    {
        var origin = new Origin(Path.GetFileName(path), new DataFiles(Path.GetDirectoryName(path) ?? "")) { ForBacktest = forBacktest };
        Node root = origin.Files.ModelText(path) is { } text
            ? YamlTree.Parse(text, origin)
            : Map("market", Map("prices", new Scalar(0, origin.Name, true)));
        return new(root, origin, null, onTimeLimit);
    }

    public static ModelDocument Parse(string text, string folder)
    {
        var origin = new Origin("the model", new DataFiles(folder));
        return new(YamlTree.Parse(text, origin), origin);
    }

    /// <summary>One constraint on this model, written as an item of <c>constraints</c> is.</summary>
    /// <param name="text">"group: {of: equity, max: 60%}".</param>
    /// <param name="source">What messages call the text: "--claim".</param>
    public Constraint ParseConstraint(string text, string source)
    {
        // A bare comparison is not put through YAML, so it needs no second pair of quotes.
        Origin origin = Origin with { Name = source, Root = null };
        Node node = Comparison().IsMatch(text) ? new Scalar(1, text) : YamlTree.Parse(text, origin);
        var item = new Entry(source, node.Line, node is Sequence { Items: [var only] } ? only : node, origin);
        Constraint constraint = QuantityReader.Constraint(item, Model.Scope);
        return item.Blame(() =>
        {
            Modeling.Mandates.Checked(constraint, Model.Scope);
            return constraint;
        });
    }

    /// <summary>
    /// The document with this number at a <see cref="KeyPath"/>. No file is read again, and the market only if the path leads into it.
    /// </summary>
    public ModelDocument With(string keyPath, double value) => new(KeyPath.Replace(top.Entry.Node, keyPath, value), Origin, this);

    /// <summary>The result, with the file and line in its message if the solve found the model itself at fault.</summary>
    public Result Locate(Result result) =>
        result.Status == Status.Invalid && Culprit.Of(top.Entry, result.Message) is var (line, message)
            ? result with { Message = Origin.Place(line, message) }
            : result;

    private static Mapping Map(string key, Node value) => new(0, [new Pair(new Scalar(0, key), value)]);

    // It has a relation, and starts as no map, list of maps or quoted text does.
    [GeneratedRegex(@"^(?!\s*(- |\[)?\s*(\{\s*""?|"")?[\w ]+""?:|\s*(""[^""]*""|'[^']*')\s*$).*[<=>≤≥]", RegexOptions.Singleline)]
    private static partial Regex Comparison();
}
