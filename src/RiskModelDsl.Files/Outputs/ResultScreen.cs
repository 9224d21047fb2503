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
            Binding(result.Constraints),
            Figures(result),
            Trace(result),
        ];
    }

    private static Sheet[] Unsolved(Result result) =>
    [
        new("conflict", ["clashing constraint", "would have to move by", "which"], ResultSheets.Remedies(result.Conflict)),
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
        Column[] columns = [heading, Weight, RiskShare, new("marginal risk", Style.Percent), new("levered weight", Style.Percent)];
        double? leverage = portfolio.Leverage;
        int count = leverage is null ? columns.Length - 1 : columns.Length;
        return new Sheet("assets", columns[..count], shown.Select(
            asset => new object?[] { asset.Name, asset.Weight, asset.RiskShare, asset.MarginalRisk, asset.Weight * leverage }[..count]))
        {
            Note = all.Count <= ManyAssets ? null : $"{shown.Length} of {all.Count} assets are held, listed by size.",
        };
    }

    // The default budget always binds, so by itself it tells nothing.
    private static Sheet Binding(IReadOnlyList<ConstraintReport> constraints)
    {
        ConstraintReport[] binding = [.. constraints.Where(constraint => constraint.Binding)];
        IEnumerable<ConstraintReport> shown = binding is [{ Name: "budget" }] ? [] : binding;
        return new(
            "constraints",
            ["binding constraint", "value", "shadow price"],
            shown.Select(row => new object?[] { row.Name, row.Value, row.ShadowPrice }));
    }

    private static Sheet Figures(Result result)
    {
        bool IsNews(Statistic statistic) => statistic.Name switch
        {
            "risk" => result.Model?.Risk != RiskMeasure.Volatility,
            "budget_error" => statistic.Value >= 5e-5,
            "residual_risk_share" => false,
            _ => true,
        };

        string Label(string field) =>
            field == "expected_return" && result.Model is { Market.RiskFreeRate: not 0 } ? "expected excess return"
                : field.Replace('_', ' ');

        IEnumerable<Statistic> levered = result.HasPortfolio ? Statistic.Levered(result.Portfolio) : [];
        return new("figures", ["figure", "value"], Statistic.Of(result).Where(IsNews).Concat(levered)
            .Select(statistic => new object?[] { Label(statistic.Name), new Styled(statistic.Value, statistic.Style) }));
    }

    private static Sheet Trace(Result result) =>
        new(
            "trace",
            ["iteration", new("residual", Style.Residual)],
            result.Solver.Trace.Select((residual, index) => new object?[] { index + 1, residual }));
}
