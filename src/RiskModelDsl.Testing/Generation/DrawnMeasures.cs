namespace RiskModelDsl.Testing.Generation;

/// <summary>The measures on scenarios, with options that any table of 20 rows or more allows.</summary>
internal static class DrawnMeasures
{
    private static readonly double[] Confidences = [0.95, 0.9, 0.6];

    // Each is given 0, 1 or 2.
    private static readonly Func<int, RiskMeasure>[] Kinds =
    [
        option => RiskMeasure.Cvar(Confidences[option], centered: option == 2),
        _ => RiskMeasure.SemiDeviation,
        _ => RiskMeasure.MeanAbsoluteDeviation,
        _ => RiskMeasure.WorstLoss,
        _ => RiskMeasure.Range,
        option => RiskMeasure.Evar(Confidences[option]),
        option => option == 2 ? RiskMeasure.SpectralWeights([0.4, 0.2, 0.2, 0.1, 0.1])
            : RiskMeasure.Spectral(option == 0 ? 0.5 : 0.8, centered: option == 1),
        _ => RiskMeasure.Gini,
        option => RiskMeasure.LowerMoment(1 + option, option == 1 ? 0.002 : 0),
        option => RiskMeasure.CentralMoment(4 - (1.25 * option)),
        option => RiskMeasure.Cdar(Confidences[option]),
        _ => RiskMeasure.MaxDrawdown,
        _ => RiskMeasure.AverageDrawdown,
        _ => RiskMeasure.Ulcer,
        option => RiskMeasure.Edar(Confidences[option]),
    ];

    public static int Count => Kinds.Length * Confidences.Length;

    /// <summary>The measure that a number from 0 on stands for.</summary>
    public static RiskMeasure At(int number) => Kinds[number % Kinds.Length](number / Kinds.Length % Confidences.Length);
}
