using static RiskModelDsl.Expressions.Parameter;

namespace RiskModelDsl.Expressions;

/// <summary>The words on risk contributions. They are not convex, so a model with one gets a local optimum.</summary>
internal static class ShareWords
{
    private const double UsualThreshold = 0.01;

    public static Word BudgetError { get; } = new(
        "budget_error",
        Topic.NotConvex,
        "How far the risk contributions are from the budgets",
        0,
        [
            Vector("budgets", VectorRole.Budgets, ModelVector.Equal) with { IsByAsset = IsOverAssets },
            Choice<Over>("over"), Choice<ErrorForm>("form"), Choice<ErrorNorm>("norm"), Number("threshold").Optional,
        ],
        ErrorOfBudgets)
    {
        Item = new("budget_error", IsCurved: true),
        DegreeOf = given =>
            given.Choice<ErrorForm>("form") switch { ErrorForm.Relative => 0, ErrorForm.Variance or ErrorForm.Pairwise => 2, _ => 1 }
            * (given.Choice<ErrorNorm>("norm") is ErrorNorm.L1 or ErrorNorm.Max ? 1 : 2),
    };

    public static Word RiskShare { get; } = new(
        "risk_share", Topic.NotConvex, "RC/R of a selection of assets, or of factors", 0, [Selection("of")], given => ShareOf(given, null))
    { Item = new("risk_share") };

    public static Word ActiveRiskShare { get; } = new(
        "active_risk_share", Topic.NotConvex, "The share of a selection in the tracking error", 0, [Selection("of")],
        given => ShareOf(given, VectorWords.BenchmarkWeights(given)));

    private static bool IsOverAssets(Call call) =>
        call["over"] is not Name over || over.Text.Equals(Words.Of(Over.Assets), StringComparison.OrdinalIgnoreCase);

    private static RiskShareOf ShareOf(Arguments given, double[]? benchmark) =>
        new(new ShareMap(Split.OfOne(given.Scope, given.Names("of")!, given.Name), ErrorForm.Relative) { Benchmark = benchmark });

    private static ShareError ErrorOfBudgets(Arguments given)
    {
        (Over over, ErrorForm form, ErrorNorm norm) =
            (given.Choice<Over>("over"), given.Choice<ErrorForm>("form"), given.Choice<ErrorNorm>("norm"));
        given.Refuse("threshold", norm == ErrorNorm.Huber, "goes with 'norm: huber' only");
        double threshold = Require.Positive(given.Number("threshold") ?? UsualThreshold, "threshold");
        (Split split, double[] budgets) = Split.WithBudgets(given.Scope, over, given.Vector("budgets")!, rescale: over != Over.Factors);
        int zero = Array.IndexOf(budgets, 0);
        Require.That(
            form != ErrorForm.PerBudget || zero < 0,
            $"'form: per_budget' divides by each budget, and that of '{split.Names[Math.Max(zero, 0)]}' is 0. ",
            $"Use another 'form'.");

        // The pairwise form reads no budgets: it asks for equal contributions.
        budgets = form == ErrorForm.Pairwise ? Numerics.Vectors.Filled(split.Count, 1.0 / split.Count) : budgets;
        return new ShareError(new Budgeting(split, Programs.Budgets.Of(budgets), 1, null), form, norm, threshold);
    }
}
