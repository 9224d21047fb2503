using static System.FormattableString;

namespace RiskModelDsl;

// Markets whose periods are not equally likely.
public sealed partial class Market
{
    /// <summary>The probability of each row of <see cref="Scenarios"/>, or null if they are equal. Do not write to it.</summary>
    internal double[]? Probabilities { get; private set; }

    /// <summary>What a return of 1 in the user's market is in this one.</summary>
    internal double ReturnUnit { get; private set; } = 1;

    /// <summary>
    /// The market estimated again, with a weight for each row of returns. Rescaled to sum to 1, the weights replace 1/T in the means and in
    /// the measures of losses, and the covariance is weighted as under <see cref="Estimator.Ewma"/>.
    /// </summary>
    /// <param name="probabilities">Not negative, from the oldest row on. A table of prices has one row of returns fewer.</param>
    public Market WithProbabilities(IEnumerable<double> probabilities)
    {
        (double[] given, History history) = ([.. probabilities], HistoryToWeigh());
        if (given.Length != history.Count)
        {
            throw new ModelException(Invariant($"'probabilities' has {given.Length} numbers, but there are {history.Count} rows of ")
                + $"returns, {history.Table.Extent()}.");
        }

        return Array.FindIndex(given, weight => !(weight is >= 0 and < double.PositiveInfinity)) is >= 0 and var row
            ? throw new ModelException(Invariant($"'probabilities' must be 0 or positive numbers, but number {row + 1} is {given[row]}."))
            : Weighted(new PeriodWeights(given));
    }

    /// <summary>As <see cref="WithProbabilities"/>, with weights that halve with age.</summary>
    /// <param name="halfLife">The number of periods over which a weight halves.</param>
    public Market WithDecayingProbabilities(double halfLife) => halfLife > 0
        ? Weighted(new PeriodWeights(null, halfLife))
        : throw new ModelException(Invariant($"'half_life' must be a positive number of periods, not {halfLife}."));

    private History HistoryToWeigh() =>
        History ?? throw new ModelException("'probabilities' weigh the rows of a table. Give the market 'prices' or 'returns'.");

    private Market Weighted(PeriodWeights weights)
    {
        RequireUnderived("probabilities");
        History history = HistoryToWeigh();
        Estimator estimator = history.Options.Estimator;
        string? clash = double.IsFinite(estimator.HalfLife) ? "'ewma', which weighs the rows in its own way"
            : estimator.IsFactorModel ? "'factor_model', whose regressions weigh all rows alike"
            : estimator.IsLedoitWolf && history.Options.Missing == MissingValues.Pairwise ? "'ledoit_wolf' under 'missing: pairwise'"
            : null;
        if (clash is not null)
        {
            throw new ModelException($"'probabilities' weigh the covariance too, and do not go with the estimator {clash}.");
        }

        return Reestimated(history with { Weights = weights });
    }
}
