using MathNet.Numerics.Statistics;
using RiskModelDsl.Expressions;
using RiskModelDsl.Numerics;
using static System.FormattableString;

namespace RiskModelDsl.Studies;

/// <summary>Solves a model on markets that are drawn around its own.</summary>
internal static class Resampler
{
    private const int MostSamples = 100_000;
    private const int UsualMonths = 120;
    private const int MostMonths = 100_000;
    private const double Tail = 0.05;

    public static StabilityResult Run(Model model, StabilityOptions options, Steps steps)
    {
        Require.That(options.Samples is >= 2 and <= MostSamples, $"'samples' must be from 2 to {MostSamples}, not {options.Samples}.");
        (Func<Random, Market> draw, string method, string[] doubts) = Source(model.Market, options);
        Result own = model.Solve(steps.Cancellation);
        if (!own.HasPortfolio)
        {
            return new(new(own.Status, own.Message, own.Warnings), own);
        }

        // Each sample has a generator of its own and the same start, so none depends on which ran before it.
        var seeds = new Random(options.Seed);
        int[] seedOf = [.. Enumerable.Range(0, options.Samples).Select(_ => seeds.Next())];
        Sample[] samples = steps.InChains<Sample>(
            options.Samples, (index, _) => Solve(model, () => draw(new Random(seedOf[index])), own, steps.Cancellation));

        double[][] solved = [.. samples.Select(sample => sample.Weights).OfType<double[]>()];
        SampleFailure[] failures = [.. samples.Where(sample => sample.Weights is null).GroupBy(sample => (sample.Status, sample.Cause))
            .Select(alike => new SampleFailure(alike.Key.Status, alike.First().Message, alike.Count()))
            .OrderByDescending(failure => failure.Count)];
        string[] warnings = [.. own.Warnings, .. doubts, .. failures.Select(failure => Invariant(
            $"There is no portfolio ({Words.Of(failure.Status)}) in {failure.Count} of {samples.Length} samples. ")
            + $"In the first: {failure.Message}")];
        StudyVerdict verdict = solved.Length == 0
            ? new(failures[0].Status, "No sample has a portfolio.", warnings)
            : new(
                StudyVerdict.Weakest([own.Status, .. samples.Select(sample => sample.Status)]),
                Invariant($"{solved.Length} of {samples.Length} samples have a portfolio. The bands hold 90% of them."),
                warnings);
        return new(verdict, own)
        {
            Assets = solved.Length == 0 ? [] : [.. model.Market.Assets.Select((name, i) => Band(name, own.Portfolio[name], solved, i))],
            Samples = samples.Length,
            Failures = failures,
            Method = method,
        };
    }

    private static (Func<Random, Market> Draw, string Method, string[] Doubts) Source(Market market, StabilityOptions options)
    {
        if (market.BootstrapPeriods() is int rows)
        {
            Require.That(options.Periods is null, $"'periods' is for a market with no table. This one's {rows} periods are drawn again.");
            Require.That(
                options.Block >= 1 && options.Block < rows,
                $"'block' must be at least 1, and less than the table's {rows} periods, not {options.Block}.");
            return (
                random => market.Bootstrapped(random, options.Block),
                Invariant($"circular bootstraps of the table's {rows} periods, in blocks of {options.Block}, with seed {options.Seed}"),
                []);
        }

        (int months, int assets) = (options.Periods ?? UsualMonths, market.Assets.Count);
        Require.That(options.Block == 1, $"'block' needs a table of 'prices' or 'returns'. Without one, the returns are normal draws.");
        Require.That(months is >= 2 and <= MostMonths, $"'periods' must be from 2 to {MostMonths}, not {months}.");
        return (
            random => market.Simulated(random, months),
            Invariant($"estimates from {months} months of normal returns, with seed {options.Seed}"),
            months > assets ? [] : [Invariant($"{months} months leave some mixes of {assets} assets with no risk. Give more 'periods'.")]);
    }

    private static Sample Solve(Model model, Func<Market> draw, Result own, CancellationToken cancellation)
    {
        try
        {
            Model drawn = model.Rebind(new Rebinding(model.Scope, draw(), Vectors.Range(model.Market.Assets.Count)));
            Result result = WarmStart.Solve(drawn, own, cancellation);
            string cause = string.Join('\n', result.Conflict.Select(clash => clash.Name).Except(["long_only", "budget"]));
            return new(result.Status, result.Message, cause, result.HasPortfolio ? result.Portfolio.ToArray() : null);
        }
        catch (ModelException fault)
        {
            return new(Status.Invalid, fault.Message, "", null);
        }
    }

    private static WeightBand Band(string name, double weight, double[][] solved, int asset)
    {
        double[] sorted = [.. solved.Select(weights => weights[asset]).Order()];
        double Quantile(double level) => SortedArrayStatistics.QuantileCustom(sorted, level, QuantileDefinition.R7) + 0.0;
        return new(name, weight + 0.0, sorted.Average(), Quantile(Tail), Quantile(1 - Tail));
    }

    /// <summary>All that is kept of a solve. Its cause is the constraints that clash, other than the usual two.</summary>
    private sealed record Sample(Status Status, string Message, string Cause, double[]? Weights);
}
