namespace RiskModelDsl.Files.Reports;

/// <summary>The page of a stability study.</summary>
internal static class StabilityPage
{
    private const int MostShown = 100;

    public static Html Draw(StabilityResult study, string title) => Blocks.Page(
        "Stability report",
        title,
        study.Verdict,
        [
            Bands(study),
            Blocks.Section("Samples with no portfolio", "", Blocks.KeyedTable(Outputs.StabilityOutput.Failures(study))),
            .. ResultPage.Sections(study.Result),
        ]);

    private static Html Bands(StabilityResult study)
    {
        WeightBand[] shown = study.Assets.Count <= MostShown ? [.. study.Assets]
            : [.. study.Assets.OrderByDescending(band => Math.Max(Math.Abs(band.Weight), Math.Max(band.High, -band.Low))).Take(MostShown)];
        Axis scale = Axis.Linear([0, .. shown.SelectMany(band => new[] { band.Weight, band.Low, band.High })], inPercent: true);
        Html Number(double weight) => Html.Of($"<td class=\"number\">{Text.Percent(weight)}</td>");
        Html Row(WeightBand band) => Html.Of($"""
            <tr><th scope="row">{band.Name}</th>{Number(band.Weight)}{Number(band.Mean)}{Number(band.Low)}{Number(band.High)}
            <td class="bar c4"><div><i style="left:{scale.Place(band.Low)}%;width:{scale.Place(band.High) - scale.Place(band.Low)}%"></i>
            <b class="mark" style="left:{scale.Place(band.Weight)}%"></b></div></td></tr>
            """);
        IEnumerable<Html> headings =
            ((string[])["Weight", "Mean", "5%", "95%"]).Select(name => Html.Of($"<th scope=\"col\" class=\"number\">{name}</th>"));
        return shown.Length == 0 ? Html.None : Blocks.Section(
            "Bands of the weights",
            $"The samples are {study.Method}. A bar holds 90% of an asset's weights in them, and the mark is its weight on the model's own "
                + "market. The mean is the resampled portfolio.",
            Html.Of($"""
                <div class="scroll"><table class="shares"><thead><tr><th scope="col" class="text">Asset</th>{headings}
                <th scope="col">Band</th></tr></thead><tbody>{shown.Select(Row)}</tbody></table></div>
                """),
            Blocks.Note(
                shown.Length < study.Assets.Count ? $"The {MostShown} largest of {Text.Counted(study.Assets.Count, "asset")}." : ""));
    }
}
