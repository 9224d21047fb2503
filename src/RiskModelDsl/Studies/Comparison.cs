using static System.FormattableString;

namespace RiskModelDsl;

/// <summary>One model, solved on every backend.</summary>
public sealed class Comparison
{
    /// <summary>
    /// A solve that is quicker than this is repeated, because loading and compiling the backend's code took much of its time.
    /// </summary>
    private const double RepeatedBelowSeconds = 2;

    private Comparison((string Backend, Result Result)[] results, string own)
    {
        Result ownResult = Array.Find(results, each => each.Backend == own).Result;
        Result[] solved = [.. results.Select(each => each.Result).Where(result => result.HasPortfolio)];
        Reference = ownResult.HasPortfolio
            ? ownResult
            : solved.FirstOrDefault() ?? (ownResult.Status == Status.Unsupported ? results[0].Result : ownResult);
        Runs = [.. results.Select(each => new BackendRun(each.Backend, each.Result, Distance(each.Result, Reference)))];
        LargestDistance = solved.SelectMany(one => solved, Distance).Max();
    }

    /// <summary>The run of <c>auto</c>, then that of each backend in the order of <see cref="Backends.Names"/>.</summary>
    public IReadOnlyList<BackendRun> Runs { get; }

    /// <summary>
    /// The result that the others are measured from: that of the model's own backend or, if it has no portfolio, the first that has.
    /// </summary>
    public Result Reference { get; }

    /// <summary>The largest difference in one weight between any two answers; null if there is no answer.</summary>
    public double? LargestDistance { get; }

    /// <summary>How many backends found a portfolio, and how far apart they are; or why there is none.</summary>
    public override string ToString()
    {
        BackendRun[] named = [.. Runs.Where(run => run.Backend != Backends.Auto)];
        return LargestDistance is double distance
            ? Invariant($"{named.Count(run => run.Result.HasPortfolio)} of {named.Length} backends give a portfolio. ")
                + Invariant($"No weight differs between two answers by more than {distance:0.#e0}.")
            : $"No backend gives a portfolio. {Reference.Message}";
    }

    internal static Comparison Of(Model model, IProgress<double>? progress, CancellationToken cancellation)
    {
        string[] names = [.. Backends.Names.Union([model.Backend])];
        var results = new (string Backend, Result Result)[names.Length];

        // One after another, so that no backend's time holds another's work.
        for (int i = 0; i < names.Length; i++)
        {
            Model onBackend = names[i] == model.Backend ? model : model.WithSolver(names[i]);
            Result first = onBackend.Solve(cancellation);
            bool repeats = first.Status is not (Status.Unsupported or Status.LimitReached) && first.Solver.Seconds < RepeatedBelowSeconds;
            results[i] = (names[i], repeats ? onBackend.Solve(cancellation) : first);
            progress?.Report((i + 1.0) / names.Length);
        }

        return new Comparison(results, model.Backend);
    }

    private static double? Distance(Result one, Result other) => one.HasPortfolio && other.HasPortfolio
        ? one.Valuation!.Weights.Zip(other.Valuation!.Weights, (x, y) => Math.Abs(x - y)).Max()
        : null;
}

/// <summary>One backend's part in a <see cref="Comparison"/>.</summary>
public sealed record BackendRun
{
    internal BackendRun(string backend, Result result, double? distance) => (Backend, Result, Distance) = (backend, result, distance);

    /// <summary>The backend that was asked for.</summary>
    public string Backend { get; }

    /// <summary>
    /// Its answer, with time and residuals. A refusal has the status <see cref="Status.Unsupported"/>, and its reason as the message.
    /// </summary>
    public Result Result { get; }

    /// <summary>The largest difference in one weight from <see cref="Comparison.Reference"/>; null without a portfolio.</summary>
    public double? Distance { get; }
}

public sealed partial class Model
{
    /// <summary>Solves the model on every backend in turn, each under the model's <see cref="Options"/>.</summary>
    /// <param name="progress">Is told the fraction of the backends that are done.</param>
    /// <param name="cancellation">Stops the work.</param>
    /// <exception cref="OperationCanceledException">The token was cancelled.</exception>
    public Comparison Compare(IProgress<double>? progress = null, CancellationToken cancellation = default) =>
        Comparison.Of(this, progress, cancellation);
}
