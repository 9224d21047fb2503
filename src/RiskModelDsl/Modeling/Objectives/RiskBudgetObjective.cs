using RiskModelDsl.Expressions;

namespace RiskModelDsl.Modeling;

internal sealed record RiskBudgetObjective(
    ModelVector Budgets,
    double Alpha = -1,
    Over Over = Over.Assets,
    Within Within = Within.Equal,
    ModelVector? Signs = null,
    Fit Fit = Fit.Ratio)
    : Objective
{
    public override string Name => "risk_budget";

    public double? Target { get; init; }

    public override double? RiskTarget => Target;

    private double Q => (1 - Alpha) / 2;

    public override void Check(Scope scope)
    {
        Require.Defined(Within, "within");
        Require.Defined(Fit, "fit");
        Require.That(
            Target is null || Fit == Fit.Ratio, $"A 'target' makes the most of the mean of 'fit: ratio', and takes no other 'fit'.");
        Require.That(Alpha <= 1, $"An 'alpha' of {Alpha} is not convex: it must be at most 1.");
        Require.That(
            Fit == Fit.Ratio || Q is > 0 and < double.PositiveInfinity || (Fit == Fit.Proportional && Q == 0),
            $"At an 'alpha' of {Alpha} only 'fit: ratio' is defined.");
        Require.That(
            Fit != Fit.Closest || Over != Over.Factors || Q == 1, $"Over factors, 'fit: closest' is defined for an 'alpha' of -1 only.");
        Require.That(
            Over != Over.LookThrough || (Fit == Fit.Closest && Signs is null),
            $"Funds seldom allow every risk share in what they hold, so 'over: look_through' takes 'fit: closest', and no 'signs'.");
        Resolve(scope);
        if (Over == Over.LookThrough && Budgets.Named is { } named)
        {
            Labels held = Partition.OfHoldings(scope, Budgets).Split.Names;
            string[] idle = [.. named.Where(entry => entry.Value > 0 && !held.TryFind(entry.Key, out _)).Select(entry => $"'{entry.Key}'")];
            Require.That(idle.Length == 0, $"'budgets' give risk to {Spelling.List(idle)}, which no fund holds.");
        }
    }

    public override double[]? AssetSigns(Scope scope) => Over == Over.Factors ? null : SignsOver(scope.Assets);

    public override Goal ToGoal(Scope scope, Mandate mandate)
    {
        Budgeting budgeting = Resolve(scope);
        if (Target is not null)
        {
            return new SumGoal(ExposureBarrier.Of(budgeting, mandate.Context.Weights))
            {
                Budgeting = budgeting,
                Maximises = true,
                ReportsExponential = true,
                Q = double.IsFinite(Q) ? Q : 0,
            };
        }

        return Fit == Fit.Closest
            ? new SumGoal(ShareError.OfClosestFit(budgeting)) { Budgeting = budgeting }
            : RatioGoal.ForBudgets(budgeting) with { IsProportional = Fit == Fit.Proportional && Q > 0 };
    }

    public override Objective Rebind(Rebinding rebinding) => this with
    {
        Budgets = Over == Over.Assets ? rebinding.Map(Budgets, VectorRole.Budgets) : Budgets,
        Signs = Over != Over.Factors && Signs is not null ? rebinding.Map(Signs, VectorRole.Signs) : Signs,
    };

    private Budgeting Resolve(Scope scope)
    {
        bool fitsFactors = Fit == Fit.Closest && Over == Over.Factors;
        (Split split, double[] budgets) = Split.WithBudgets(scope, Over, Budgets, rescale: !fitsFactors);
        if (split.IsGrouped && Within == Within.Equal && !fitsFactors)
        {
            (split, budgets) = split.SpreadEqually(budgets);
        }

        double[]? signs = SignsOver(split.MemberNames);
        return new Budgeting(
            split, Programs.Budgets.Of(budgets), Q, signs is not null && signs.AsSpan().Contains(-1) || fitsFactors ? signs : null);
    }

    private double[]? SignsOver(Labels labels)
    {
        double[]? signs = Signs?.Resolve(labels, "signs");
        if (signs?.AsSpan().IndexOfAnyExcept(-1.0, 1.0) is >= 0 and int bad)
        {
            throw new ModelException(
                FormattableString.Invariant($"'signs' must be 1 or -1 for each {labels.Kind}, but '{labels[bad]}' has {signs[bad]}."));
        }

        return signs;
    }
}
