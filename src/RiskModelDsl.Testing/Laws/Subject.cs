using System.Diagnostics.CodeAnalysis;
using RiskModelDsl.Expressions;
using RiskModelDsl.Modeling;

namespace RiskModelDsl.Testing.Judging;

/// <summary>The sample does not meet a condition of the law, which is named as what the law needs.</summary>
internal sealed class UnmetConditionException(string needs) : Exception(needs);

/// <summary>A strategy on one sample, and the conditions that laws share.</summary>
internal sealed class Subject(Sample sample, Func<Sample, Model> strategy)
{
    public Sample Sample => sample;

    public Func<Sample, Model> Strategy => strategy;

    public Model Model { get; } = strategy(sample);

    /// <summary>The model's result, whatever it is.</summary>
    public Result Outcome { get => field ??= Model.Solve(); init; }

    /// <summary>The model's result, which has a portfolio.</summary>
    public Result Result => Existing(Outcome, "The model");

    public Portfolio Portfolio => Result.Portfolio;

    public double[] Weights => Result.Valuation!.Weights;

    public bool IsLongOnlyAndInvested =>
        Model.Mandate.FixedBudget == 1 && Model.StatedLongOnly != false && Model.Objective.AssetSigns(Model.Scope) is null;

    public static void Needs([DoesNotReturnIf(false)] bool condition, string needs)
    {
        if (!condition)
        {
            throw new UnmetConditionException(needs);
        }
    }

    /// <summary>
    /// A model may rightly have no portfolio, and then the law has nothing to say. Any other outcome without one is a breach.
    /// </summary>
    public static Result Existing(Result result, string what)
    {
        Needs(result.Status is not (Status.Infeasible or Status.Unbounded or Status.NoSolution), "a model that has a portfolio");
        return Demand.Portfolio(result, what);
    }

    /// <summary>The model, which is long-only, fully invested and otherwise free.</summary>
    public Model Plain()
    {
        Needs(IsLongOnlyAndInvested && !Model.Mandate.HasFurtherRules, "a long-only, fully invested model with no other constraint");
        return Model.WithConstraints([]);
    }

    /// <summary>The model's risk budgets over assets, rescaled to sum to 1.</summary>
    public double[] Budgets()
    {
        var objective = Model.Objective as RiskBudgetObjective;
        Needs(objective is { Over: Over.Assets, Fit: not Fit.Closest }, "risk budgets over assets, with the fit 'ratio' or 'proportional'");
        return Require.Shares(objective.Budgets, Model.Scope.Assets);
    }

    public double[] PositiveBudgets()
    {
        double[] budgets = Budgets();
        Needs(budgets.Min() > 0, "positive budgets");
        return budgets;
    }

    /// <summary>Other weights, under the model's own definitions.</summary>
    public Valuation At(double[] weights) =>
        new(Model.Scope, Result.Valuation!.Measure, weights) { Variables = Result.Valuation.Variables };
}
