using RiskModelDsl.Numerics;

namespace RiskModelDsl.Invariances;

/// <summary>How the model fared on one changed market.</summary>
/// <param name="Description">The change.</param>
/// <param name="Status">The outcome of its solve.</param>
/// <param name="Message">That outcome in words.</param>
internal sealed record Trial(string Description, Status Status, string Message)
{
    // Two opposite positions in an asset and its copy merge to 0 but for rounding, which a square root would magnify.
    private const double Rounding = 1e-13;

    /// <summary>The asset whose weight moved most; null with no portfolio.</summary>
    public int? Asset { get; private init; }

    /// <summary>That asset's weight, mapped back.</summary>
    public double Weight { get; private init; }

    /// <summary>How far it moved.</summary>
    public double Deviation { get; private init; }

    public double? Objective { get; private init; }

    /// <summary>NaN with no portfolio, or with a negative weight.</summary>
    public double HellingerDistance { get; private init; } = double.NaN;

    public static Trial Run(Change change, Result original, CancellationToken cancellation)
    {
        double[] answer = original.Valuation!.Weights;
        Result result = Started(change.Carry(), change.WarmStart(answer)).Solve(cancellation);
        var trial = new Trial(change.Description, result.Status, result.Message);
        if (!result.HasPortfolio)
        {
            return trial;
        }

        double[] weights = change.MapBack(result.Valuation!.Weights, answer);
        int asset = Enumerable.Range(0, answer.Length).MaxBy(i => Math.Abs(weights[i] - answer[i]));
        return trial with
        {
            Asset = asset,
            Weight = weights[asset],
            Deviation = Math.Abs(weights[asset] - answer[asset]),
            Objective = change is Reordering ? result.Objective : null,
            HellingerDistance = Hellinger(answer, weights),
        };
    }

    // A model that is not convex follows its own local optimum, unless the user asked for several starts.
    private static Model Started(Model model, double[]? start) =>
        start is null ? model : model.WithOptions(model.Options with { Start = start, Starts = model.Options.Starts ?? 1, Trace = false });

    private static double Hellinger(double[] x, double[] y)
    {
        double noise = Rounding * Vectors.SumOfMagnitudes(x);
        double Root(double weight) => Math.Abs(weight) <= noise ? 0 : Math.Sqrt(weight);
        return Math.Sqrt(x.Zip(y, (a, b) => Math.Pow(Root(a) - Root(b), 2)).Sum() / 2);
    }
}
