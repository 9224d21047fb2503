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
        { "cvar", ["confidence", "centered"], options => RiskMeasure.Cvar(Confidence(options), options["centered"]?.Boolean() ?? false) },
        { "semi_deviation", [], _ => RiskMeasure.SemiDeviation },
        { "mean_absolute_deviation", [], _ => RiskMeasure.MeanAbsoluteDeviation },
        { "cdar", ["confidence"], options => RiskMeasure.Cdar(Confidence(options)) },
    };

    private static double Confidence(Section options) => options["confidence"]?.Number() ?? 0.95;

    private static double Horizon(Section options) => options["horizon"]?.Number() ?? 1;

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
