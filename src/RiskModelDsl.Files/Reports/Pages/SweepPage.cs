using RiskModelDsl.Files.Outputs;

namespace RiskModelDsl.Files.Reports;

/// <summary>The page of a sweep or a frontier. Its points are evenly spaced along the bottom, because values may be infinite.</summary>
internal sealed class SweepPage(SweepOutput output)
{
    private const int MostDots = 40;

    /// <summary>The size of the table of weights that fits a sheet of paper.</summary>
    private const int MostColumns = 11, MostRows = 30;
    private readonly SweepResult sweep = output.Sweep;
    private readonly Portfolio?[] portfolios = [.. output.Portfolios];

    private string[] Labels => [.. sweep.Points.Select(point => !double.IsFinite(point.Value) ? (point.Value > 0 ? "∞" : "−∞")
        : Text.Formatted(point.Value, sweep.IsFrontier ? "0.00%" : "G6"))];

    private Axis Along => Axis.Ordinal(Labels) with { Title = output.Varied };

    public Html Draw(string title) =>
        Blocks.Page(sweep.IsFrontier ? "Efficient frontier" : $"Sweep over {output.Varied}", title, sweep.Verdict, Sections());

    private Html[] Sections()
    {
        Html unsolved =
            Evidence.Unsolved("Points with no portfolio", output.Varied, Labels.Zip(sweep.Points, (label, point) => (label, point.Result)));
        if (sweep.Points.FirstOrDefault(point => point.Result.HasPortfolio)?.Result.Model is not { } model)
        {
            return [unsolved];
        }

        double[] edges = [.. Enumerable.Range(0, portfolios.Length + 1).Select(k => k - 0.5)];
        var composition = new Composition(Along, edges, [.. portfolios.Select(portfolio => portfolio?.Weights)], portfolios);
        string first = Labels[Array.FindIndex(portfolios, portfolio => portfolio is not null)];
        return
        [
            Proposal.Notes(model),
            sweep.IsFrontier ? Blocks.Section("Risk and return", "Expected returns are a year, net of the risk-free rate.", Frontier(model))
                : Html.None,
            Blocks.Section("Weights and risk", "", Blocks.Beside(composition.Draw(model.Scope)), Weights()),
            Blocks.Section("Figures", "", Blocks.Beside(Curves()), Summary()),
            unsolved,
            Evidence.Binding("Constraints that bind", sweep.Points.Select(point => point.Result), "point"),
            Evidence.Certificates([.. sweep.Points.Select(point => point.Result)], "point"),
            Blocks.Section(
                "The model",
                $"As it stands at {first}.",
                Blocks.Facts(Evidence.Setting(model, sweep.IsFrontier ? "The least risk at each target return" : null))),
        ];
    }

    private Html Weights() => portfolios.Length > MostColumns || output.Assets.Length > MostRows ? Html.None : Blocks.Table(new Sheet(
        "weights",
        [$"Weights at {output.Varied}", .. Labels.Select(label => new Column(label, Style.Percent))],
        output.Assets.Select(asset => (object?[])[asset, .. Values(portfolio => portfolio.Weights.GetValueOrDefault(asset))])));

    private Html Summary()
    {
        Sheet sheet = output.Summary();
        return Blocks.Table(sheet with
        {
            Columns = [sheet.Columns[0], .. sheet.Columns.Skip(1).Select(column => column with { Name = Text.Heading(column.Name) })],
            Rows = sheet.Rows.Zip(Labels, (row, label) => (object?[])[label, Text.Heading((string)row[1]!), .. row[2..]]),
        });
    }

    private double[] Values(Func<Portfolio, double?> figure) =>
        Array.ConvertAll(portfolios, portfolio => (portfolio is null ? null : figure(portfolio)) ?? double.NaN);

    private Html[] Curves() =>
    [
        sweep.IsFrontier ? Html.None : Curve("Volatility, a year", Values(portfolio => portfolio.Volatility), inPercent: true),
        Curve("Sharpe ratio", Values(portfolio => portfolio.SharpeRatio)),
        Curve("Diversification ratio", Values(portfolio => portfolio.DiversificationRatio)),
        sweep.IsFrontier ? Html.None : Curve("Effective number of assets", Values(portfolio => portfolio.WeightConcentration.Entropy)),
        Curve("Duplication sensitivity", [.. output.Sensitivities?.Select(sensitivity => sensitivity ?? double.NaN) ?? []]),
    ];

    private Html Curve(string name, double[] values, bool inPercent = false) => Array.TrueForAll(values, double.IsNaN) ? Html.None
        : new Chart(name, Along, Axis.Linear(values, inPercent))
            .Lines(new Series(name, "c0", [.. values.Select((_, k) => (double)k)], values) { HasDots = values.Length <= MostDots });

    private Html Frontier(Model model)
    {
        Series frontier = new("Frontier", "c0", Values(portfolio => portfolio.Risk), Values(portfolio => portfolio.ExpectedReturn))
        {
            HasDots = portfolios.Length <= MostDots,
        };
        Market market = model.Market;
        Result point = sweep.Points.First(each => each.Result is { HasPortfolio: true, Model: not null }).Result;
        Series[] all = [.. FrontierMarks.Of(sweep.Stated!, point, asset => portfolios.Sum(each => Math.Abs(each?[asset] ?? 0))), frontier];
        Axis risks = Axis.Linear(all.SelectMany(series => series.X), inPercent: true) with
        {
            Title = FigurePeriods.Labelled(Text.Heading(model.Risk.ToString()), FigurePeriods.OfRisk(point)),
        };
        Axis returns = Axis.Linear(all.SelectMany(series => series.Y), inPercent: true);
        string title = market.RiskFreeRate == 0 ? "Expected return" : "Expected excess return";
        return new Chart(FigurePeriods.Labelled(title, FigurePeriods.Year(market)), risks, returns) { IsTall = true }.Lines(all);
    }
}
