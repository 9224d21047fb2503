using RiskModelDsl.Files.Outputs;
using RiskModelDsl.Modeling;

namespace RiskModelDsl.Files.Reports;

/// <summary>The sections that say what was asked, and why the answer can be trusted.</summary>
internal static class Evidence
{
    private const string Meaning =
        "The optimality conditions are recomputed apart from the solver that found the answer. The residuals are scale-free.";
    private const string PriceMeaning = "A shadow price is the change of the objective for each unit that the binding bound rises.";

    /// <summary>A residual of 0 has no place on a logarithmic scale, so it is drawn at the rounding of a double.</summary>
    private const double Rounding = 1e-16;

    public static Html Prices(Result result) => Blocks.Section("Shadow prices", PriceMeaning, Blocks.Table(new Sheet(
        "prices",
        ["Binding rule", "Shadow price"],
        result.Constraints.Where(rule => Price(rule) is not null).Select(rule => new object?[] { Rule(rule.Name), Price(rule) }))));

    /// <summary>The user's own constraints that bind at some of a study's steps, with the range of their prices.</summary>
    public static Html Binding(string heading, IEnumerable<Result> results, string noun)
    {
        Result[] solved = [.. results.Where(result => result.HasPortfolio)];
        IEnumerable<object?[]> rows = solved.SelectMany(result => result.Constraints)
            .Where(constraint => constraint is { Binding: true, Name: not ("budget" or "long_only") })
            .GroupBy(constraint => constraint.Name, Price)
            .Select(prices => new object?[] { prices.Key, Part(prices.Count(), solved.Length, noun), prices.Min(), prices.Max() });
        return Blocks.Section(
            heading, PriceMeaning, Blocks.Table(new Sheet("binding", ["Name", "Binds at", "Least price", "Greatest price"], rows)));
    }

    public static Html Certificate(Result result) => result.Certificate is not { } certificate ? Html.None : Blocks.Section(
        "Certificate",
        Meaning,
        Blocks.Beside(
            Blocks.Facts([
                ("Verdict", $"{(certificate.Verified ? "Verified" : "Not verified")}, "
                    + $"at a tolerance of {Text.Formatted(result.Model!.Options.Tolerance, "0.#e0")}"),
                .. Residuals([certificate]),
                ("Backend", $"{result.Solver.Backend}, {Text.Counted(result.Solver.Iterations, "iteration")}"),
                .. result.Solver.Notes.Select(note => ("Note", (string?)note))]),
            Traces([(result.Solver.Backend, result.Solver.Trace)])));

    /// <summary>The certificates of a study's steps, summed up.</summary>
    public static Html Certificates(IReadOnlyList<Result> results, string noun)
    {
        Certificate[] all = [.. results.Where(result => result.HasPortfolio).Select(result => result.Certificate).OfType<Certificate>()];
        IEnumerable<string> backends =
            results.Where(result => result is { HasPortfolio: true, Certificate: not null }).Select(result => result.Solver.Backend);
        int given = results.Count(result => result.Status == Status.Evaluated);
        return all.Length == 0 ? Html.None
            : Blocks.Section("Certificates", $"{Meaning} These are the largest over all {noun}s.", Blocks.Facts([
            ("Verified", Part(all.Count(certificate => certificate.Verified), results.Count - given, noun)),
            ("Given weights", given == 0 ? null : $"{Text.Counted(given, noun)}, with nothing to optimise"),
            .. Residuals(all),
            ("Backend", string.Join(", ", backends.Distinct()))]));
    }

    public static Html Traces((string Backend, IReadOnlyList<double> Residuals)[] traces)
    {
        Series[] lines = [.. traces.Where(trace => trace.Residuals.Count > 0).Select((trace, k) => new Series(
            trace.Backend, Series.ColorOf(k), [.. trace.Residuals.Select((_, step) => step + 1.0)],
            [.. trace.Residuals.Select(residual => Math.Max(residual, Rounding))])
        { HasDots = trace.Residuals.Count <= 30 })];
        if (lines.Length == 0)
        {
            return Html.None;
        }

        int most = lines.Max(line => line.X.Length);
        Axis steps = most > 100 && lines.Length > 1 ? Axis.Logarithmic([1, most], 10, "#,0")
            : Axis.Linear([0, Math.Max(most, 5)], inPercent: false);
        Axis residuals = Axis.Logarithmic(lines.SelectMany(line => line.Y), 10, "0e0");
        var chart = new Chart("Convergence: the backend's own residual", steps with { Title = "Iteration" }, residuals);
        return (chart with { IsTall = lines.Length > 1 }).Lines(lines);
    }

    /// <summary>The steps of a study that have no portfolio, each with its reason.</summary>
    public static Html Unsolved(string heading, string place, IEnumerable<(string Place, Result Result)> steps)
    {
        const int MostRows = 20;
        object?[][] rows = [.. steps.Where(step => !step.Result.HasPortfolio)
            .Select(step => new object?[] { step.Place, Text.Heading(Words.Of(step.Result.Status)), step.Result.Message })];
        return Blocks.Section(heading, "", Blocks.Table(new Sheet("unsolved", [place, "Status", "Reason"], rows.Take(MostRows))
        {
            Note = rows.Length > MostRows ? $"And {Text.Of(rows.Length - MostRows)} more." : null,
        }));
    }

    public static (string Term, string? Value)[] Setting(Model model, string? objective = null) =>
    [
        ("Objective", objective ?? ObjectiveOf(model)),
        ("Risk measure", Text.Heading(model.Risk.ToString())),
        ("Constraints", string.Join("; ", model.Mandate.All.Select(rule => Rule(rule.Constraint.ToString())))),
        ("Universe", Text.Counted(model.Market.Assets.Count, "asset")
            + (model.Market.Factors is { } factors ? $", {Text.Counted(factors.Names.Count, "factor")}" : "")),
        ("Data", model.Market.History is { } history
            ? $"{Text.Counted(history.Count, "return")} {history.Table.Extent()}, {Text.Formatted(history.PeriodsPerYear, "0.##")} a year"
            : "Risks as given"),
        ("Risk-free rate", model.Market.RiskFreeRate == 0 ? null : $"{Text.Percent(model.Market.RiskFreeRate)} a year"),
        .. DeskSections.Assumptions(model),
    ];

    private static string ObjectiveOf(Model model) => model.Objective switch
    {
        RiskBudgetObjective budget => $"Risk budgets over {Words.Of(budget.Over)}, α = {Plain(budget.Alpha)}, fit: {Words.Of(budget.Fit)}"
            + (budget.Target is double target ? $", levered to a risk of {Text.Percent(target)}" : ""),
        RiskBasedObjective based => $"Risk-based, γ = {Plain(based.Gamma)}, δ = {Plain(based.Delta)}",
        MeanVarianceObjective { RiskAversion: > 0 } utility => $"Mean-variance, risk aversion {Plain(utility.RiskAversion)}",
        FormulaObjective formula => $"{(formula.Maximises ? "Maximize" : "Minimize")} {formula.Formula}",
        var other => Text.Heading(other.Name),
    };

    private static string Part(int count, int all, string noun) => $"{Text.Of(count)} of {Text.Counted(all, noun)}";

    private static double? Price(ConstraintReport constraint) =>
        constraint is { Binding: true, ShadowPrice: double price } ? Math.Round(price, 12) : null;

    private static string Plain(double number) => double.IsFinite(number) ? Text.Formatted(number, "G6") : number > 0 ? "∞" : "−∞";

    public static string? Rule(string? rule) =>
        rule?.Replace(" <= ", " ≤ ", StringComparison.Ordinal).Replace(" >= ", " ≥ ", StringComparison.Ordinal);

    private static (string, string?)[] Residuals(Certificate[] all) =>
    [
        ("Stationarity", Text.Of(all.Max(certificate => certificate.Stationarity), Style.Residual)),
        ("Feasibility", Text.Of(all.Max(certificate => certificate.Feasibility), Style.Residual)),
        ("Complementarity", Text.Of(all.Max(certificate => certificate.Complementarity), Style.Residual)),
        ("Gap", Text.Of(all.Max(certificate => certificate.Gap), Style.Residual)),
    ];
}
