using RiskModelDsl.Programs;

namespace RiskModelDsl.Expressions;

/// <summary>A measure of the losses in the periods of the market's table.</summary>
/// <param name="name">Its word in the model file.</param>
/// <param name="measure">Makes its function.</param>
/// <param name="options">Its options in words, if it has any.</param>
internal sealed class HistoricalMeasure(string name, Func<Scenarios, ScenarioFunction> measure, FormattableString? options = null)
    : RiskMeasure
{
    // 1/(1 − p) is seldom exact, and must not ask for a row more than it means.
    private const double Rounding = 1e-9;

    /// <summary>The fewest rows that the measure makes sense on.</summary>
    public int LeastRows { get; init; } = 2;

    /// <summary>What else the user can do about too few rows.</summary>
    public string Remedy { get; init; } = "";

    /// <summary>Whether the order of the periods counts, so that they cannot have probabilities.</summary>
    public bool FollowsPath { get; init; }

    /// <summary>Throws if the options do not fit this number of rows.</summary>
    public Action<int>? CheckRows { get; init; }

    /// <summary>Its keys in a model file.</summary>
    public (string Key, object Value)[] Options { get; init; } = [];

    internal override (string Name, (string Key, object Value)[] Options)? Stated => (name, Options);

    /// <summary>A measure of the worst 1 − confidence of the periods. Its function is also given that share.</summary>
    public static HistoricalMeasure OfTail(
        string name, double confidence, Func<Scenarios, double, ScenarioFunction> measure, bool followsPath = false, bool centered = false)
    {
        Require.That(confidence is > 0 and < 1, $"The 'confidence' of {name} must lie between 0 and 1, not {confidence}.");
        return new(name, scenarios => measure(scenarios, 1 - confidence), $"confidence {confidence:G6}")
        {
            LeastRows = (int)Math.Clamp(Math.Ceiling((1 / (1 - confidence)) - Rounding), 2, int.MaxValue),
            Remedy = ", or lower 'confidence'",
            FollowsPath = followsPath,
            Options = centered ? [("confidence", confidence), ("centered", true)] : [("confidence", confidence)],
        };
    }

    public override string ToString() => options is null ? name : FormattableString.Invariant($"{name} ({options})");

    internal override void Check(Market market)
    {
        int rows = market.Scenarios?.Rows ?? throw new ModelException(
            $"'{name}' is measured on scenarios, and the market has no table of them. Give it 'prices' or 'returns'.");
        Require.That(
            rows >= LeastRows,
            $"'{this}' needs at least {LeastRows} rows of returns that all assets share, and the table has {rows}. ",
            $"Add rows{Remedy}.");
        Require.That(
            !FollowsPath || market.Probabilities is null,
            $"'{name}' follows one path through the periods, so they cannot have 'probabilities'. ",
            $"Leave those out, or choose another 'risk'.");
        Require.That(
            !(market.Probabilities?.Count(probability => probability > 0) < 2),
            $"'{name}' needs 'probabilities' above 0 on at least 2 rows that all assets share.");
        CheckRows?.Invoke(rows);
    }

    internal override BoundRisk Bind(Market market, Func<double> bestSharpeRatio)
    {
        Check(market);
        return new BoundRisk(measure(Scenarios.Of(market))) { Horizon = 1 / market.History?.PeriodsPerYear ?? 1 };
    }
}
