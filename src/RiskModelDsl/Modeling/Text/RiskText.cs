namespace RiskModelDsl.Modeling;

/// <summary>A risk measure as a model file states it.</summary>
internal static class RiskText
{
    public static object Of((string Name, (string Key, object Value)[] Options) measure) =>
        Keys.Of(measure.Options, option => option.Key, option => option.Value is AdaptiveScale rule ? Of(rule) : option.Value)
            .Under(measure.Name);

    private static Keys Of(AdaptiveScale rule) => new()
    {
        { "at_least", rule.AtLeast },
        { "margin", rule.Margin },
        { "smoothing", rule.Smoothing },
        { "multiple", rule.Smoothing is null ? null : rule.Multiple },
    };
}
