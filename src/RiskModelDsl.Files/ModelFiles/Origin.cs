namespace RiskModelDsl.Files.ModelFiles;

/// <summary>Where some YAML came from: what its messages start with, and what its paths lead to.</summary>
/// <param name="Name">The file's name, or the option that held the text.</param>
/// <param name="Files">The files that it names.</param>
internal sealed record Origin(string Name, DataFiles Files)
{
    private const string PlacedMark = "RiskModelDsl.Placed";

    /// <summary>How to read a file that does not say.</summary>
    public TableFileOptions Format { get; init; } = new();

    /// <summary>See <see cref="MarketOptions.ForBacktest"/>.</summary>
    public bool ForBacktest { get; init; }

    /// <summary>The whole document, once it is read.</summary>
    public Node? Root { get; init; }

    /// <summary>Whether the message already says which line is at fault.</summary>
    public static bool IsPlaced(ModelException error) => error.Data.Contains(PlacedMark);

    public string Place(int line, string message) => line > 0 ? $"{Name}, line {line}: {message}" : message;

    public ModelException Error(int line, string message, Exception? cause = null)
    {
        ModelException error = cause is null ? new(Place(line, message)) : new(Place(line, message), cause);
        error.Data[PlacedMark] = true;
        return error;
    }
}
