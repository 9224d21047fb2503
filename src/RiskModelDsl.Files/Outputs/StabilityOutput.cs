namespace RiskModelDsl.Files.Outputs;

/// <summary>A stability study, as JSON and as tables.</summary>
internal static class StabilityOutput
{
    public static Output Of(StabilityResult study) => study.Samples == 0 ? Output.Of(study.Result) : OfBands(study);

    public static Sheet Failures(StabilityResult study) => new(
        "failures",
        ["status", "count", "message"],
        study.Failures.Select(failure => new object?[] { Words.Of(failure.Status), failure.Count, failure.Message }));

    private static Output OfBands(StabilityResult study) => new(study.Status, study.Message, study.Warnings)
    {
        Fields = json =>
        {
            json.WriteNumber("samples", study.Samples);
            json.WriteSheet(Bands(study));
            json.WriteSheet(Failures(study));
        },
        Sheets = () => study.Assets.Count == 0 ? [] : new[] { Bands(study), Failures(study) }.Where(sheet => sheet.Rows.Any()),
        Screen = () => study.Assets.Count == 0 ? [] : [Bands(study)],
        Footer = $"The samples are {study.Method}.",
    };

    private static Sheet Bands(StabilityResult study) => new(
        "assets",
        ["name", new("weight", Style.Percent), new("mean", Style.Percent), new("low", Style.Percent), new("high", Style.Percent)],
        study.Assets.Select(band => new object?[] { band.Name, band.Weight, band.Mean, band.Low, band.High }));
}
