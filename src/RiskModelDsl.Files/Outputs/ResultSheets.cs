namespace RiskModelDsl.Files.Outputs;

/// <summary>A result as tables, whose columns are the JSON fields.</summary>
internal static class ResultSheets
{
    /// <summary>The tables that have rows. Without a portfolio there are none, so that no file can be mistaken for weights.</summary>
    public static IEnumerable<Sheet> Of(Result result)
    {
        if (!result.HasPortfolio)
        {
            return [];
        }

        Portfolio portfolio = result.Portfolio;
        Sheet assets = Assets(portfolio);
        if (portfolio.LeveredWeights is { } levered)
        {
            // It follows the columns that every portfolio has, so that its place in a CSV is fixed.
            const int place = 8;
            assets = new Sheet(
                assets.Name,
                [.. assets.Columns.Take(place), "levered_weight", .. assets.Columns.Skip(place)],
                assets.Rows.Select(row => (object?[])[.. row[..place], levered[(string)row[0]!], .. row[place..]]));
        }

        Sheet[] all =
        [
            assets, Groups(portfolio), Factors(portfolio), Constraints(result.Constraints).InUnits(result), Summary(result),
            StressSheets.ForFiles(portfolio), FormulaSheets.Elements(result).InUnits(result),
            FormulaSheets.Values("values", result.Values), FormulaSheets.Values("variables", result.Variables),
            ViewSheets.LookThrough(portfolio), ViewSheets.Views(portfolio),
        ];
        return all.Where(sheet => sheet.Rows.Any());
    }

    public static Sheet Assets(Portfolio portfolio) => new(
        "assets",
        [
            "name", "weight", "marginal_risk", "risk_contribution", "risk_share", "volatility_share", "return_share", "implied_return",
            .. portfolio.Assets[0].ActiveWeight is null ? [] : new Column[] { "active_weight", "active_risk_share" },
            .. ViewSheets.AssetColumns(portfolio.Assets[0]).Select(field => field.Column),
        ],
        portfolio.Assets.Select(asset => (object?[])
        [
            asset.Name, asset.Weight, asset.MarginalRisk, asset.RiskContribution, asset.RiskShare, asset.VolatilityShare, asset.ReturnShare,
            asset.ImpliedReturn, .. asset.ActiveWeight is null ? [] : new object?[] { asset.ActiveWeight, asset.ActiveRiskShare },
            .. ViewSheets.AssetColumns(asset).Select(field => field.Cell),
        ]));

    public static Sheet Groups(Portfolio portfolio) => new(
        "groups",
        ["name", "weight", "risk_share"],
        portfolio.Groups.Select(group => new object?[] { group.Name, group.Weight, group.RiskShare }));

    public static Sheet Factors(Portfolio portfolio) => new(
        "factors",
        ["name", "exposure", "marginal_risk", "risk_contribution", "risk_share"],
        portfolio.Factors.Select(
            factor => new object?[] { factor.Name, factor.Exposure, factor.MarginalRisk, factor.RiskContribution, factor.RiskShare }));

    public static Sheet Constraints(IEnumerable<ConstraintReport> constraints) => new(
        "constraints",
        ["name", "value", "binding", "shadow_price", "rule", "min", "max", "violation", "headroom"],
        constraints.Select(row => new object?[]
        {
            row.Name, row.Value, row.Binding, row.ShadowPrice, row.Rule, row.Min, row.Max, row.Violation, row.Headroom,
        }));

    public static Sheet Elements(ConstraintReport constraint) => new(
        "elements",
        ["name", "value", "binding", "shadow_price", "min", "max", "violation"],
        constraint.Elements.Select(
            row => new object?[] { row.Name, row.Value, row.Binding, row.ShadowPrice, row.Min, row.Max, row.Violation }));

    public static Sheet Relaxations(IEnumerable<Clash> conflict) => new(
        "relaxations",
        ["name", "relaxation", "makes_feasible"],
        conflict.Select(clash => new object?[] { clash.Name, clash.Relaxation, clash.MakesFeasible }));

    /// <summary>The rows of <see cref="Relaxations"/> for a reader, with what each move achieves in words.</summary>
    public static IEnumerable<object?[]> Remedies(Result result)
    {
        Dictionary<string, Style> styles = result.Conflict.Count == 0 ? [] : RuleSheets.Styles(result);
        return result.Conflict.Select(clash => new object?[]
        {
            clash.Name,
            new Styled(clash.Relaxation, styles.GetValueOrDefault(clash.Name, Style.General)),
            clash.MakesFeasible switch
            {
                true => "makes the model feasible",
                false => "ends only this clash",
                null => clash.Relaxation is null ? null : "ends this clash",
            },
        });
    }

    private static Sheet Summary(Result result) => new("summary", ["name", "value"], [
        .. Statistic.Of(result).Select(statistic => new object?[] { statistic.Name, statistic.Value }),
        ["verified", result.Certificate?.Verified],
        ["largest_residual", result.Certificate?.Worst],
        ["backend", result.Solver.Backend],
        ["iterations", result.Solver.Iterations],
        ["seconds", result.Solver.Seconds]]);
}
