using System.Text;
using RiskModelDsl.Files.Outputs;
using RiskModelDsl.Files.Reports;

namespace RiskModelDsl.Files;

/// <summary>
/// One self-contained page about a solve or a study. It has no script and needs no network, and it fits a phone and paper.
/// </summary>
public sealed class HtmlReport
{
    private readonly Func<Html> draw;

    private HtmlReport(Func<Html> draw) => this.draw = draw;

    /// <summary>
    /// Weights, risk shares, budgets, constraints and the certificate. With <see cref="SolverOptions.Trace"/>, the convergence too.
    /// </summary>
    public static HtmlReport Of(Result result, string? title = null) =>
        new(() => ResultPage.Draw(result, title ?? TitleOf(result.Model) ?? "Portfolio"));

    /// <summary>The portfolio after trading beside the holdings, the orders and their cost, the rules and the stresses.</summary>
    public static HtmlReport Of(OrderList orders, string? title = null) =>
        new(() => ResultPage.Draw(orders, title ?? TitleOf(orders.After.Model) ?? "Orders"));

    /// <summary>How the holdings stand to each rule, and the cure.</summary>
    public static HtmlReport Of(Audit audit, string? title = null) =>
        new(() => ResultPage.Draw(audit, title ?? TitleOf(audit.Held.Model) ?? "Audit"));

    /// <summary>Each backend's time, residuals and convergence, and the portfolio.</summary>
    public static HtmlReport Of(Comparison comparison, string? title = null) =>
        new(() => ComparisonPage.Draw(comparison, title ?? "Backends side by side"));

    /// <summary>Weights, risk shares and figures along a sweep or a frontier.</summary>
    public static HtmlReport Of(SweepResult sweep, string? title = null) =>
        Of(new SweepOutput(sweep), title ?? TitleOf(sweep.Stated) ?? (sweep.IsFrontier ? "Efficient frontier" : "A family of portfolios"));

    /// <summary>Each weight with its band over the samples, and the model's own portfolio.</summary>
    public static HtmlReport Of(StabilityResult study, string? title = null) =>
        new(() => StabilityPage.Draw(study, title ?? "Stability of the weights"));

    /// <summary>Statistics, wealth, drawdown, and weights and risk shares over time.</summary>
    public static HtmlReport Of(BacktestResult backtest, string? title = null) =>
        Of(new Dictionary<string, BacktestResult> { ["Strategy"] = backtest }, title ?? TitleOf(backtest.Model) ?? "Backtest");

    /// <summary>The same for several models side by side, by name.</summary>
    public static HtmlReport Of(IReadOnlyDictionary<string, BacktestResult> backtests, string? title = null) => backtests.Count > 0
        ? new(() => BacktestPage.Draw(backtests, title ?? "Strategies side by side"))
        : throw new ModelException("A report needs at least one backtest.");

    /// <summary>The text of the page.</summary>
    public string ToHtml() => draw().ToString();

    /// <summary>Writes the page whole or not at all.</summary>
    /// <exception cref="ModelException">The name does not end in .html, or the file cannot be written.</exception>
    public void Save(string path) => Save(path, []);

    internal static HtmlReport Of(SweepOutput sweep, string title) => new(() => new SweepPage(sweep).Draw(title));

    /// <summary>Throws now what saving would throw for this path, so that no long work is lost to it.</summary>
    internal static void Check(string path, IEnumerable<string> inputs)
    {
        OutputFile.Check(path, inputs);
        if (Path.GetExtension(path).ToLowerInvariant() is not (".html" or ".htm"))
        {
            throw new ModelException($"Cannot write a report to '{path}'. It is a web page: end its name with .html.");
        }
    }

    internal void Save(string path, string[] inputs)
    {
        Check(path, inputs);
        OutputFile.Write(path, inputs, stream => stream.Write(Encoding.UTF8.GetBytes(ToHtml())));
    }

    private static string? TitleOf(Model? model) => model?.Scope.Cover.Title;
}
