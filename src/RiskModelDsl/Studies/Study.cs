using System.Collections.ObjectModel;
using RiskModelDsl.Expressions;
using RiskModelDsl.Numerics;
using RiskModelDsl.Studies;

namespace RiskModelDsl;

/// <summary>
/// Families of solves. Steps that are independent run on all cores, and the answers do not depend on how many there are. A step with
/// no portfolio is listed, and does not end the study. Progress is the fraction done, and may be reported from any thread.
/// </summary>
public static class Study
{
    /// <summary>Solves a model at each of some values, such as α, γ, δ, the scale c or a bound.</summary>
    /// <param name="values">The values. Each solve starts from its neighbour's answer, so give them in order.</param>
    /// <param name="modelAt">Called once for each value, on this thread. A <see cref="ModelException"/> makes that point invalid.</param>
    /// <param name="progress">Told the fraction done.</param>
    /// <param name="cancellation">Ends the study with <see cref="OperationCanceledException"/>.</param>
    public static SweepResult Sweep(
        IEnumerable<double> values, Func<double, Model> modelAt, IProgress<double>? progress =
            null, CancellationToken cancellation = default) =>
        Sweeper.Run([.. values], modelAt, new Steps(progress, cancellation));

    /// <summary>
    /// The least risk R, under the model's constraints, at evenly spaced expected returns: from that of the least risky portfolio to the
    /// most that is allowed. The model's objective is not used. A point's value is its target return, a year and net of the risk-free rate.
    /// </summary>
    /// <param name="model">The market, the risk measure and the constraints.</param>
    /// <param name="points">How many portfolios, both ends included.</param>
    /// <param name="progress">Told the fraction done.</param>
    /// <param name="cancellation">Ends the study with <see cref="OperationCanceledException"/>.</param>
    public static SweepResult Frontier(
        this Model model, int points =
            EfficientFrontier.UsualPoints, IProgress<double>? progress = null, CancellationToken cancellation = default) =>
        EfficientFrontier.Run(model, points, new Steps(progress, cancellation));

    /// <summary>The least risk R, under the model's constraints, with an expected return of at least each target.</summary>
    /// <param name="model">The market, the risk measure and the constraints.</param>
    /// <param name="targets">Expected returns, a year and net of the risk-free rate.</param>
    /// <param name="progress">Told the fraction done.</param>
    /// <param name="cancellation">Ends the study with <see cref="OperationCanceledException"/>.</param>
    public static SweepResult FrontierAt(
        this Model model, IEnumerable<double> targets, IProgress<double>? progress = null, CancellationToken cancellation = default) =>
        EfficientFrontier.Run(model, [.. targets], new Steps(progress, cancellation));

    /// <summary>
    /// Finds the value between two others at which a figure of the result has a given number. If there is none, the point's value is NaN
    /// and its result says why.
    /// </summary>
    /// <param name="from">One end, which may be infinite.</param>
    /// <param name="to">The other.</param>
    /// <param name="modelAt">The model at a value.</param>
    /// <param name="figure">The figure of a result that has a portfolio; null where it is undefined.</param>
    /// <param name="target">The number that it should have.</param>
    /// <param name="cancellation">Ends the study with <see cref="OperationCanceledException"/>.</param>
    public static SweepPoint Seek(
        double from,
        double to,
        Func<double, Model> modelAt,
        Func<Result, double?> figure,
        double target,
        CancellationToken cancellation = default) =>
        new Seeker(modelAt, figure, target, "the figure", cancellation).Run([from, to]);

    /// <summary>
    /// Solves the model on markets that are estimated from bootstraps of its table or, with no table, from normal draws. Figures that
    /// were given beside a table stay as they are.
    /// </summary>
    /// <param name="model">The model.</param>
    /// <param name="options">How the markets are drawn.</param>
    /// <param name="progress">Told the fraction done.</param>
    /// <param name="cancellation">Ends the study with <see cref="OperationCanceledException"/>.</param>
    public static StabilityResult Stability(
        this Model model, StabilityOptions? options = null, IProgress<double>? progress = null, CancellationToken cancellation = default) =>
        Resampler.Run(model, options ?? new(), new Steps(progress, cancellation));

    /// <summary>Estimates and solves the model on a rolling window of its market's table, and holds each answer until the next.</summary>
    /// <param name="model">A model whose market was made from prices or returns.</param>
    /// <param name="options">The schedule and the cost of trading.</param>
    /// <param name="progress">Told the fraction done.</param>
    /// <param name="cancellation">Ends the study with <see cref="OperationCanceledException"/>.</param>
    public static BacktestResult Backtest(
        this Model model, BacktestOptions options, IProgress<double>? progress = null, CancellationToken cancellation = default) =>
        Backtester.Run(model, options, new Steps(progress, cancellation));

    /// <summary>Backtests several models on one schedule. The results keep the models' names and order.</summary>
    /// <param name="models">Each model under a name of its own.</param>
    /// <param name="options">The schedule and the cost of trading.</param>
    /// <param name="progress">Told the fraction done.</param>
    /// <param name="cancellation">Ends the study with <see cref="OperationCanceledException"/>.</param>
    public static IReadOnlyDictionary<string, BacktestResult> BacktestAll(
        IEnumerable<KeyValuePair<string, Model>> models,
        BacktestOptions options,
        IProgress<double>? progress = null,
        CancellationToken cancellation = default) =>
        BacktestEach([.. models.Select(named => (named.Key, named.Value, options))], new Steps(progress, cancellation));

    internal static IReadOnlyDictionary<string, BacktestResult> BacktestEach(
        (string Name, Model Model, BacktestOptions Options)[] runs, Steps steps)
    {
        var names = new Labels("model", runs.Select(run => run.Name));
        Require.That(names.Count > 0, $"A backtest needs at least one model.");
        Array.ForEach(runs, run => Schedule.For(run.Model, run.Options));
        Steps[] parts = steps.Parts(runs.Length);
        var results = new BacktestResult[runs.Length];
        void Run(int index) => results[index] = Backtester.Run(runs[index].Model, runs[index].Options, parts[index]);

        // A model whose decisions depend on each other fills one core, so those run side by side. Any other fills all cores itself.
        int[] serial = Array.FindAll(Vectors.Range(runs.Length), index => Strategy.IsPathDependent(runs[index].Model));
        steps.SideBySide(serial.Length, k => Run(serial[k]));
        Array.ForEach([.. Vectors.Range(runs.Length).Except(serial)], Run);
        return new ReadOnlyDictionary<string, BacktestResult>(
            new OrderedDictionary<string, BacktestResult>(runs.Zip(results, (run, result) => KeyValuePair.Create(run.Name, result))));
    }
}
