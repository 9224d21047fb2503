namespace RiskModelDsl.Files.ModelFiles;

/// <summary>Reads <c>risk</c>.</summary>
internal static class RiskReader
{
    public static Forms<RiskMeasure> Forms { get; } = new("risk measure")
    {
        { "volatility", [], _ => RiskMeasure.Volatility },
        { "standard_deviation", ["scale", "horizon"], StandardDeviation },
        { "gaussian_var", ["confidence", "horizon"], options => RiskMeasure.GaussianVar(Confidence(options), Horizon(options)) },
        { "gaussian_es", ["confidence", "horizon"], options => RiskMeasure.GaussianEs(Confidence(options), Horizon(options)) },
        { "cvar", ["confidence", "centered"], options => RiskMeasure.Cvar(Confidence(options), Centered(options)) },
        { "semi_deviation", [], _ => RiskMeasure.SemiDeviation },
        { "mean_absolute_deviation", [], _ => RiskMeasure.MeanAbsoluteDeviation },
        { "cdar", ["confidence"], options => RiskMeasure.Cdar(Confidence(options)) },
        { "worst_loss", [], _ => RiskMeasure.WorstLoss },
        { "range", [], _ => RiskMeasure.Range },
        { "evar", ["confidence"], options => RiskMeasure.Evar(Confidence(options)) },
        { "spectral", ["power", "weights", "centered"], Spectral },
        { "gini", [], _ => RiskMeasure.Gini },
        { "lower_moment", ["order", "threshold"], LowerMoment },
        { "central_moment", ["order"], options => RiskMeasure.CentralMoment(options["order"]?.Number() ?? 4) },
        { "max_drawdown", [], _ => RiskMeasure.MaxDrawdown },
        { "average_drawdown", [], _ => RiskMeasure.AverageDrawdown },
        { "ulcer", [], _ => RiskMeasure.Ulcer },
        { "edar", ["confidence"], options => RiskMeasure.Edar(Confidence(options)) },
    };

    private static double Confidence(Section options) => options["confidence"]?.Number() ?? 0.95;

    private static double Horizon(Section options) => options["horizon"]?.Number() ?? 1;

    private static bool Centered(Section options) => options["centered"]?.Boolean() ?? false;

    private static RiskMeasure Spectral(Section options) =>
        options.AtMostOne("each says how the losses are weighed", "power", "weights") is { Key: "weights" } weights
            ? RiskMeasure.SpectralWeights(weights.Items.Select(item => item.Number()), Centered(options))
            : RiskMeasure.Spectral(options["power"]?.Number() ?? 0.5, Centered(options));

    private static RiskMeasure LowerMoment(Section options) =>
        RiskMeasure.LowerMoment(options["order"]?.Number() ?? 2, options["threshold"]?.Number() ?? 0);

    private static RiskMeasure StandardDeviation(Section options) => options.Required("scale") is { Node: Mapping } rule
        ? RiskMeasure.StandardDeviation(Adaptive(rule.Section("at_least", "margin", "smoothing", "multiple")), Horizon(options))
        : RiskMeasure.StandardDeviation(options.Required("scale").Number(), Horizon(options));

    private static AdaptiveScale Adaptive(Section rule)
    {
        if (rule["smoothing"] is null)
        {
            rule.Refuse("needs 'smoothing'", "multiple");
        }

        var usual = new AdaptiveScale();
        return new AdaptiveScale
        {
            AtLeast = rule["at_least"]?.Number() ?? usual.AtLeast,
            Margin = rule["margin"]?.Number() ?? usual.Margin,
            Smoothing = rule["smoothing"]?.Number(),
            Multiple = rule["multiple"]?.Number() ?? usual.Multiple,
        };
    }
}
