using static System.FormattableString;

namespace RiskModelDsl.Files.Outputs;

/// <summary>A result as a terminal shows it: fewer columns than a file has, and only the constraints that bind.</summary>
internal static class ResultScreen
{
    /// <summary>With more assets than this, the largest come first and those that are not held are only counted.</summary>
    private const int ManyAssets = 30;

    private static readonly Column Weight = new("weight", Style.Bar);
    private static readonly Column RiskShare = new("risk share", Style.Bar);

    public static IEnumerable<Sheet> Of(Result result) =>
        (result.HasPortfolio ? Solved(result) : Unsolved(result)).Where(sheet => sheet.Rows.Any());

    public static string Footer(Result result)
    {
        SolverReport solver = result.Solver;
        List<string> lines = [];
        if (result.Certificate is { } certificate
            && result.Status is Status.Optimal or Status.LocalOptimum or Status.Failed or Status.LimitReached)
        {
            lines.Add($"Certificate {(certificate.Verified ? "verified" : "not verified")}: {certificate}");
        }

        if (result.Bound is not null)
        {
            lines.Add(
                result.BoundIsChecked ? "The bound was checked apart from the search." : $"The bound is the word of {solver.Backend}.");
        }

        if (solver.Iterations > 0)
        {
            lines.Add(Invariant(
                $"Backend {solver.Backend}: {solver.Iterations} iteration{(solver.Iterations == 1 ? "" : "s")}, {solver.Seconds:0.000} s"));
        }

        return string.Join('\n', [.. lines, .. solver.Notes]);
    }

    private static Sheet[] Solved(Result result)
    {
        Portfolio portfolio = result.Portfolio;
        IEnumerable<object?[]> residual = portfolio.ResidualRiskShare is { } share ? [["(residual)", "", share]] : [];
        return
        [
            Assets(portfolio, "asset"),
            new("groups", ["group", Weight, RiskShare], ResultSheets.Groups(portfolio).Rows),
            new(
                "factors",
                ["factor", "exposure", RiskShare],
                portfolio.Factors.Select(row => new object?[] { row.Name, row.Exposure, row.RiskShare }).Concat(residual)),
            .. ViewSheets.Screen(portfolio),
            Binding(result),
            GivingWay(result),
            StressSheets.ForScreen(portfolio),
            FormulaSheets.Shortened("definition", "value", result.Values),
            FormulaSheets.Shortened("variable", "value", result.Variables),
            Figures(result),
            Trace(result),
        ];
    }

    private static Sheet[] Unsolved(Result result) =>
    [
        WithRules(
            new("conflict", ["clashing constraint", "would have to move by", "which"], ResultSheets.Remedies(result))
            {
                Note = result.ConflictIsMinimal == false ? "Perhaps not minimal: some of these may be spare." : null,
            },
            result,
            name => FormulaSheets.Names(result.Conflict.First(clash => clash.Name == name).Elements)),
        new("direction", ["asset", new("direction", Style.Bar)], (result.Direction ?? new Dictionary<string, double>())
            .Where(pair => pair.Value != 0).Select(pair => new object?[] { pair.Key, pair.Value })),
        .. result.Incumbent is { } incumbent ? [Assets(incumbent, "best so far, not proved"), Figures(result)] : Array.Empty<Sheet>(),
        Trace(result),
    ];

    private static Sheet Assets(Portfolio portfolio, string heading)
    {
        IReadOnlyList<AssetReport> all = portfolio.Assets;
        AssetReport[] shown = [.. all.Count > ManyAssets
            ? all.Where(asset => asset.Weight != 0).OrderByDescending(asset => Math.Abs(asset.Weight))
            : all.AsEnumerable()];
        (Column Column, Func<AssetReport, object?> Cell)[] optional =
        [
            (new("active weight", Style.Percent), asset => asset.ActiveWeight),
            (new("levered weight", Style.Percent), asset => asset.Weight * portfolio.Leverage),
        ];
        optional = Array.FindAll(optional, each => each.Cell(all[0]) is not null);
        Column[] columns = [heading, Weight, RiskShare, new("marginal risk", Style.Percent), .. optional.Select(each => each.Column)];
        return new Sheet("assets", columns, shown.Select(asset => (object?[])
            [asset.Name, asset.Weight, asset.RiskShare, asset.MarginalRisk, .. optional.Select(each => each.Cell(asset))]))
        {
            Note = all.Count <= ManyAssets ? null : $"{shown.Length} of {all.Count} assets are held, listed by size.",
        };
    }

    // The default budget always binds, so by itself it tells nothing.
    private static Sheet Binding(Result result)
    {
        ConstraintReport[] binding = [.. result.Constraints.Where(constraint => constraint is { Binding: true, Violation: 0 })];
        IEnumerable<ConstraintReport> shown = binding is [{ Name: "budget" }] ? [] : binding;
        return Rules(result, ["binding constraint", "value", "shadow price"], [.. shown], (row, _) => row.ShadowPrice);
    }

    private static Sheet GivingWay(Result result) => Rules(
        result,
        ["constraint not met", "value", "violation"],
        [.. result.Constraints.Where(row => row.Violation > 0)],
        (row, style) => new Styled(row.Violation, style));

    private static Sheet Rules(Result result, Column[] columns, ConstraintReport[] rows, Func<ConstraintReport, Style, object?> figure)
    {
        Dictionary<string, ConstraintReport> byName = rows.ToDictionary(row => row.Name);
        Dictionary<string, Style> styles = rows.Length == 0 ? [] : RuleSheets.Styles(result);
        object?[] Cells(ConstraintReport row, Style style) =>
            [row.Name, new Styled(FormulaSheets.Rounded(row.Value), style), figure(row, style)];
        var sheet = new Sheet("constraints", columns, rows.Select(row => Cells(row, styles.GetValueOrDefault(row.Name, Style.General))));
        return WithRules(sheet, result, name => FormulaSheets.Where(byName[name]));
    }

    // A comparison gets its elements and, unless that is its name, its text. Where a box binds is plain from the weights.
    private static Sheet WithRules(Sheet sheet, Result result, Func<string, string> elements)
    {
        Dictionary<string, string> rules = sheet.Rows.Any() ? FormulaSheets.Comparisons(result) : [];
        return sheet.WithColumn("at", name => rules.ContainsKey(name) ? elements(name) : "")
            .WithColumn("rule", name => rules.TryGetValue(name, out string? rule) && rule != name ? rule : "");
    }

    public static Sheet Figures(Result result)
    {
        bool IsNews(Statistic statistic) => statistic.Name switch
        {
            "risk" => result.Model?.Risk != RiskMeasure.Volatility,
            "budget_error" => statistic.Value >= 5e-5,
            "total_return" => statistic.Value != result.Portfolio.ExpectedReturn,
            "residual_risk_share" => false,
            _ => true,
        };

        string Label(string field) =>
            field == "expected_return" && result.Model is { Market.RiskFreeRate: not 0 } ? "expected excess return"
                : field.Replace('_', ' ');

        IEnumerable<Statistic> levered = result.HasPortfolio ? Statistic.Levered(result.Portfolio) : [];
        return new("figures", ["figure", "value", "period"], Statistic.Of(result).Where(IsNews).Concat(levered)
            .Select(statistic => new object?[]
            {
                Label(statistic.Name), new Styled(statistic.Value, statistic.Style), FigurePeriods.Of(statistic.Name, result),
            }));
    }

    private static Sheet Trace(Result result) =>
        new(
            "trace",
            ["iteration", new("residual", Style.Residual)],
            result.Solver.Trace.Select((residual, index) => new object?[] { index + 1, residual }));
}
