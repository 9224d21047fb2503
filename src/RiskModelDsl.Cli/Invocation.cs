using System.CommandLine;
using RiskModelDsl.Files.ModelFiles;

namespace RiskModelDsl.Cli;

/// <summary>What a command is given: its options, its files already read, and the means to show progress and to be stopped.</summary>
internal sealed class Invocation(ParseResult arguments, ModelDocument[] documents, string? backend, CancellationToken cancellation)
{
    public IReadOnlyList<ModelDocument> Documents => documents;

    public ModelDocument Document => documents[0];

    /// <summary>The first file's model, on the backend that --solver names.</summary>
    public Model Model => field ??= TimeSpent is { } spent
        ? ModelOf(Document).WithOptions(Document.Model.Options with { AnswersWhenCancelled = true, TimeSpent = spent })
        : ModelOf(Document);

    /// <summary>For a command of <see cref="Verb.IsOneSolve">one solve</see>, what loading took of the time limit.</summary>
    public TimeSpan? TimeSpent { get; init; }

    /// <summary>Every file that has been read, and so must not be written.</summary>
    public IEnumerable<string> Inputs => documents.SelectMany(document => document.Inputs);

    /// <summary>The heading of a report: the first file's title, or else its name.</summary>
    public string Title => Document.Model.Scope.Cover.Title ?? Path.GetFileNameWithoutExtension(Document.Name);

    /// <summary>The path of --out.</summary>
    public string? Out { get; init; }

    public bool WantsReport { get; init; }

    /// <summary>Cancelled by Ctrl+C.</summary>
    public CancellationToken Cancellation => cancellation;

    public T? Value<T>(Option<T> option) => arguments.GetValue(option);

    public T? Value<T>(Argument<T> argument) => arguments.GetValue(argument);

    /// <summary>A document's model, on the backend that --solver names. If the file names the same one, its settings stay.</summary>
    public Model ModelOf(ModelDocument document) =>
        backend is null || backend == document.Model.Backend ? document.Model : document.Model.WithSolver(backend);

    /// <summary>Runs work that reports the fraction done, from any thread. On a terminal it gets a bar on standard error.</summary>
    public T WithProgress<T>(string label, Func<IProgress<double>?, T> work)
    {
        using LongWork? stoppable = LongWork.Under(cancellation);
        return ProgressBar.Run(label, work);
    }
}
