using RiskModelDsl.Expressions;
using RiskModelDsl.Programs;
using RiskModelDsl.Programs.Measures;

namespace RiskModelDsl;

// The measures on a table. Each is for one of its periods. Lₜ = −rₜᵀx are the losses, and Dₜ the drawdowns of summed returns.
public abstract partial class RiskMeasure
{
    /// <summary>√(Σₜ min((rₜ − r̄)ᵀx, 0)² / (T − 1)), for one period of the table.</summary>
    public static RiskMeasure SemiDeviation { get; } =
        new HistoricalMeasure("semi_deviation", all => all.Centered().Moment(2, all.Count, all.Count * all.Unbiasing));

    /// <summary>Σₜ |(rₜ − r̄)ᵀx| / T, for one period of the table.</summary>
    public static RiskMeasure MeanAbsoluteDeviation { get; } =
        new HistoricalMeasure("mean_absolute_deviation", all => CentralMoment(all, 1));

    /// <summary>The largest loss in one period of the table.</summary>
    public static RiskMeasure WorstLoss { get; } = new HistoricalMeasure("worst_loss", all => all.Measured(new TailLoss(1)));

    /// <summary>The best return in one period of the table, less the worst.</summary>
    public static RiskMeasure Range { get; } = new HistoricalMeasure("range", all => all.Mirrored().Measured(new LossRange()));

    /// <summary>Gini's mean difference: the mean of |Lₛ − Lₜ| over the pairs of different periods.</summary>
    public static RiskMeasure Gini { get; } = new HistoricalMeasure("gini", all =>
    {
        // The gap below the k-th worst loss lies between k (T − k) pairs, each counted in both orders.
        double factor = 2 / all.Unbiasing;
        return all.Measured(new SpectralLoss(all.Probabilities, level => factor * level * (1 - level)));
    });

    /// <summary>The largest drawdown of uncompounded cumulative returns that start at 0.</summary>
    public static RiskMeasure MaxDrawdown { get; } = OfPath("max_drawdown", _ => new TailLoss(1));

    /// <summary>The mean drawdown of uncompounded cumulative returns that start at 0.</summary>
    public static RiskMeasure AverageDrawdown { get; } = OfPath("average_drawdown", rows => new SumOfLosses(1.0 / rows));

    /// <summary>The ulcer index: the root mean square of the drawdowns of uncompounded cumulative returns that start at 0.</summary>
    public static RiskMeasure Ulcer { get; } = OfPath("ulcer", rows => new NormOfLosses(1 / Math.Sqrt(rows)));

    /// <summary>The mean loss in the worst 1 − p of the table's periods: min over v of v + Σₜ max(−rₜᵀx − v, 0)/((1 − p)T).</summary>
    /// <param name="confidence">p, between 0 and 1.</param>
    /// <param name="centered">Whether to subtract the mean return first.</param>
    public static RiskMeasure Cvar(double confidence = 0.95, bool centered = false) => HistoricalMeasure.OfTail(
        "cvar",
        confidence,
        (all, tail) => (centered ? all.Centered() : all).Measured(all.Unequal is { } probabilities
            ? new WeightedTailLoss(Array.ConvertAll(probabilities, probability => Math.Min(probability / tail, 1)))
            : Tail(all, tail)),
        centered: centered);

    /// <summary>The CVaR formula on the drawdowns of uncompounded cumulative returns that start at 0.</summary>
    /// <param name="confidence">p, between 0 and 1.</param>
    public static RiskMeasure Cdar(double confidence = 0.95) =>
        HistoricalMeasure.OfTail("cdar", confidence, (all, tail) => all.Measured(new OfDrawdowns(Tail(all, tail))), followsPath: true);

    /// <summary>Entropic value at risk: min over z > 0 of z ln(Σₜ exp(Lₜ/z) / ((1 − p)T)), between CVaR and the worst loss.</summary>
    /// <param name="confidence">p, between 0 and 1.</param>
    public static RiskMeasure Evar(double confidence = 0.95) =>
        HistoricalMeasure.OfTail("evar", confidence, (all, tail) => all.Measured(EntropicLoss.Of(all.Probabilities, tail)));

    /// <summary>The EVaR formula on the drawdowns of uncompounded cumulative returns that start at 0.</summary>
    /// <param name="confidence">p, between 0 and 1.</param>
    public static RiskMeasure Edar(double confidence = 0.95) => HistoricalMeasure.OfTail(
        "edar", confidence, (all, tail) => all.Measured(new OfDrawdowns(EntropicLoss.Of(all.Probabilities, tail))), followsPath: true);

    /// <summary>Σₖ φₖ L₍ₖ₎ over the losses from the worst down, with φₖ = (k/T)^power − ((k − 1)/T)^power.</summary>
    /// <param name="power">Above 0, which would be the worst loss, and at most 1, which is the mean loss.</param>
    /// <param name="centered">Whether to subtract the mean return first.</param>
    public static RiskMeasure Spectral(double power = 0.5, bool centered = false)
    {
        Require.That(power is > 0 and <= 1, $"The 'power' of spectral must lie above 0 and, to be convex, be at most 1; not {power}.");
        return new HistoricalMeasure("spectral", all => Distorted(all, centered, level => Math.Pow(level, power)), $"power {power:G6}")
        {
            Options = [("power", power), ("centered", centered)],
        };
    }

    /// <summary>Σₖ φₖ L₍ₖ₎ over the losses from the worst down, with the φ that are given.</summary>
    /// <param name="weights">φ, which must not rise. They are not rescaled, and those that are left out at the end are 0.</param>
    /// <param name="centered">Whether to subtract the mean return first.</param>
    public static RiskMeasure SpectralWeights(IEnumerable<double> weights, bool centered = false)
    {
        double[] given = [.. weights];
        var spectrum = new Spectrum([.. given]);
        return new HistoricalMeasure(
            "spectral", all => Distorted(all, centered, spectrum.Distortion(all.Market.Scenarios!.Rows)), $"{spectrum.Count} weights")
        {
            CheckRows = spectrum.Check,
            Options = [("weights", given), ("centered", centered)],
        };
    }

    /// <summary>(Σₜ max(threshold × Σx + Lₜ, 0)^order / T)^(1/order). At order 2 it is Sortino's downside deviation.</summary>
    /// <param name="order">At least 1.</param>
    /// <param name="threshold">The return in one period below which there is a shortfall.</param>
    public static RiskMeasure LowerMoment(double order = 2, double threshold = 0)
    {
        RequireOrder(order, "lower_moment");
        Require.Finite(threshold, "threshold");
        return new HistoricalMeasure(
            "lower_moment", all => all.Above(threshold).Moment(order, all.Count, all.Count), $"order {order:G6}, threshold {threshold:G6}")
        {
            Options = [("order", order), ("threshold", threshold)],
        };
    }

    /// <summary>(Σₜ |(rₜ − r̄)ᵀx|^order / T)^(1/order).</summary>
    /// <param name="order">At least 1.</param>
    public static RiskMeasure CentralMoment(double order = 4)
    {
        RequireOrder(order, "central_moment");
        return new HistoricalMeasure("central_moment", all => CentralMoment(all, order), $"order {order:G6}")
        {
            Options = [("order", order)],
        };
    }

    // Centred returns sum to 0, so their absolute values sum to twice the losses.
    private static ScenarioFunction CentralMoment(Scenarios all, double order) => order == 1
        ? all.Centered().Moment(1, all.Count, all.Count / 2.0)
        : all.Centered().Mirrored().Moment(order, all.Count, all.Count);

    private static TailLoss Tail(Scenarios all, double tail) => new(Math.Min(1 / (tail * all.Count), 1));

    private static ScenarioFunction Distorted(Scenarios all, bool centered, Func<double, double> distortion) =>
        (centered ? all.Centered() : all).Measured(new SpectralLoss(all.Probabilities, distortion));

    private static HistoricalMeasure OfPath(string name, Func<int, MonotoneMeasure> outer) =>
        new(name, all => all.Measured(new OfDrawdowns(outer(all.Count)))) { FollowsPath = true };

    private static void RequireOrder(double order, string name) => Require.That(
        order is >= 1 and < double.PositiveInfinity, $"The 'order' of {name} must be finite and, to be convex, at least 1; not {order}.");
}
