using RiskModelDsl.Expressions;
using RiskModelDsl.Files.Outputs;

namespace RiskModelDsl.Files.Reports;

/// <summary>The sections that set a portfolio beside the holdings and the benchmark: its weights, its figures and its stresses.</summary>
internal sealed class Proposal
{
    /// <summary>With more assets than this the table has those that differ most, and the rest are in the appendix.</summary>
    private const int MostRows = 30;

    private readonly Result result;
    private readonly Scope scope;
    private readonly Portfolio? current;
    private readonly Portfolio? benchmark;
    private readonly (string Name, Portfolio Portfolio)[] sides;

    /// <param name="result">It has a portfolio.</param>
    /// <param name="isHeld">Whether that is the holdings themselves.</param>
    public Proposal(Result result, bool isHeld)
    {
        (this.result, scope) = (result, result.Model!.Scope);
        (current, benchmark) = (isHeld ? null : Beside(result, scope.Holdings), Beside(result, result.State!.Benchmark));
        (string Name, Portfolio? Portfolio)[] all =
            [("Current", current), (isHeld ? "Held" : "Proposed", result.Portfolio), ("Benchmark", benchmark)];
        sides = [.. all.Where(side => side.Portfolio is not null).Select(side => (side.Name, side.Portfolio!))];
    }

    public bool HasComparison => sides.Length > 1;

    /// <summary>Other weights, measured as a result's own are.</summary>
    public static Portfolio? Beside(Result result, ModelVector? weights) => weights is null || result.Valuation is not { } at ? null
        : new Portfolio(result.State!, new Valuation(at.Scope, at.Measure, weights.Resolve(at.Scope.Assets, "weights")));

    /// <summary>The paragraphs that the user gave, to stand under the title.</summary>
    public static Html Notes(Model? model) =>
        Html.Join(model?.Scope.Cover.Notes.Select(note => Html.Of($"<p class=\"lead\">{note}</p>")) ?? []);

    public Html Weights(string heading) => !HasComparison ? Html.None : Blocks.Section(
        heading,
        "Fractions of the book's value." + (benchmark is null ? "" : " An active weight is the difference from the benchmark."),
        Blocks.Table(WeightTable(
            scope.Assets.Count <= MostRows ? [.. scope.Assets] : [.. scope.Assets.OrderByDescending(Difference).Take(MostRows)])),
        Blocks.Table(Figures()));

    public Html AllWeights() =>
        !HasComparison || scope.Assets.Count <= MostRows ? Html.None : Blocks.Section("All weights", "", Blocks.Table(
        WeightTable([.. scope.Assets.Where(asset => Array.Exists(sides, side => side.Portfolio[asset] != 0))]) with { Note = null }));

    public Html Stresses() => Blocks.Section(
        "Stresses",
        "The loss over the whole event, as a fraction of the book's value. A gain is negative.",
        Blocks.Table(new Sheet(
            "stresses",
            ["Stress", .. sides.Select(side => new Column(HasComparison ? side.Name : "Loss", Style.Percent))],
            scope.Stresses.Select((stress, k) => (object?[])
            [
                new Captioned(stress.Name, $"{stress.Stress}.{Largest(result.Portfolio.Stresses[k])}"),
                .. sides.Select(side => (object)side.Portfolio.Stresses[k].Loss),
            ]))));

    private static string Largest(StressReport stress) => StressSheets.Largest(stress).ToArray() is [_, ..] parts
        ? $" Most is lost on {Spelling.List(parts.Select(part => $"{part.Key} ({Text.Formatted(part.Value, "0.0%")})"))}."
        : "";

    private double Difference(string asset) => Math.Abs(result.Portfolio[asset] - (current ?? benchmark)![asset]);

    private Sheet WeightTable(string[] assets)
    {
        List<(Column Column, Func<Func<Portfolio, double>, double> Cell)> columns = [];
        foreach ((string name, Portfolio side) in sides)
        {
            columns.Add((new(name, Style.Percent), read => read(side)));
            if (side != current && (side == benchmark ? benchmark : current) is { } from)
            {
                columns.Add((new(from == benchmark ? "Active" : "Change", Style.Change), read => read(result.Portfolio) - read(from)));
            }
        }

        object?[] Row(string name, Func<Portfolio, double> read) => [name, .. columns.Select(column => (object)column.Cell(read))];
        static double Cash(Portfolio portfolio) => 1 - portfolio.Weights.Values.Sum();
        bool hasCash = Array.Exists(sides, side => Math.Abs(Cash(side.Portfolio)) > 5e-5);
        string rest = scope.Book?.Names.Count > scope.Assets.Count ? "Cash, and what is sold off"
            : scope.Trading is null ? "Cash" : "Cash, before costs";
        return new(
            "weights",
            ["Asset", .. columns.Select(column => column.Column)],
            assets.Select(asset => Row(asset, portfolio => portfolio[asset])).Concat(hasCash ? [Row(rest, Cash)] : []))
        {
            Note = assets.Length < scope.Assets.Count
                ? $"The {assets.Length} of {Text.Of(scope.Assets.Count)} that differ most. The appendix has all." : null,
        };
    }

    private Sheet Figures()
    {
        string[] shown = ["expected_return", "volatility", "sharpe_ratio", "tracking_error", .. scope.Risk == RiskMeasure.Volatility ? []
            : new[] { "risk" }];
        Statistic[][] figures = [.. sides.Select(side => Statistic.Of(side.Portfolio))];
        return new("figures", ["Figure", .. sides.Select(side => side.Name)], figures[0].Index()
            .Where(figure => shown.Contains(figure.Item.Name) && figure.Item.Value is not null)
            .Select(figure => (object?[])
            [
                ResultPage.Label(figure.Item.Name, result),
                .. figures.Select(side => new Styled(side[figure.Index].Value, figure.Item.Style)),
            ]));
    }
}
