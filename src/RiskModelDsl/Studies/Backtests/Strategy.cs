using RiskModelDsl.Expressions;
using RiskModelDsl.Modeling;
using RiskModelDsl.Numerics;
using RiskModelDsl.Solving;

namespace RiskModelDsl.Studies;

/// <summary>What the model asked for at one date.</summary>
/// <param name="Result">The outcome of the solve.</param>
/// <param name="Assets">The assets that had a full window.</param>
/// <param name="LastScale">The latest finite scale c, up to and including this date.</param>
internal sealed record Decision(Result Result, int[] Assets, double? LastScale);

/// <summary>Makes a backtest's decisions. Each sees its own window, the holdings and the decision before it, and nothing later.</summary>
internal sealed class Strategy(Model model, Schedule schedule, CancellationToken cancellation)
{
    private readonly Constraint[] apartFromHoldings =
        [.. model.Constraints.Where(constraint => !WindowRebinding.MeetsCurrent(model.Scope, constraint))];

    /// <summary>Whether a decision depends on earlier ones, by the holdings or by a smoothed scale.</summary>
    public static bool IsPathDependent(Model model) =>
        model.Risk is DeviationMeasure { Adaptive.Smoothing: not null }
            || WindowRebinding.MeetsCurrent(model);

    /// <param name="index">The number of the decision.</param>
    /// <param name="previous">The decision before it, if that is at hand.</param>
    /// <param name="account">What is held; null if nothing has been bought, or if the model does not ask.</param>
    public Decision Decide(int index, Decision? previous, Account? account)
    {
        int[] assets = schedule.Assets(index);
        Result result;
        try
        {
            result = assets.Length == 0
                ? new Result(Status.NoSolution, "No asset has a return in every row of the 'window'.")
                : Solve(WindowMarket(index, assets), assets, previous, account);
        }
        catch (ModelException fault)
        {
            result = new Result(Status.Invalid, fault.Message);
        }

        if (schedule.Options.Levered && result is { HasPortfolio: true, Portfolio.Leverage: null })
        {
            result = new Result(Status.NoSolution, "The portfolio has no volatility, so no 'leverage' reaches the target.");
        }

        // Thousands of covariances would not fit in memory. The last one stays, for a report's picture of the latest portfolio.
        result = index == schedule.Count - 1 ? result : result.WithoutMarket();
        return new Decision(result, assets, result.Scale is double scale && double.IsFinite(scale) ? scale : previous?.LastScale);
    }

    private static Model WithLastScale(Model model, double? last) => model.Risk is DeviationMeasure { Adaptive: { } rule } measure
        ? model.WithRisk(RiskMeasure.StandardDeviation(rule with { Last = last }, measure.Horizon))
        : model;

    /// <summary>A group all of whose members sit out cannot meet a budget, so it sits out too.</summary>
    private static Model WithoutEmptyGroups(Model model)
    {
        if (model.Objective is not RiskBudgetObjective { Over: Over.Groups } objective
            || model.Scope.Groups.TrueForAll(group => group.Members.Length > 0))
        {
            return model;
        }

        (Split groups, double[] budgets) = Split.WithBudgets(model.Scope, Over.Groups, objective.Budgets, rescale: true);
        IEnumerable<int> present = Vectors.Range(groups.Count).Where(group => groups.Members![group].Length > 0);
        return model.WithObjective(
            objective with { Budgets = present.ToDictionary(group => groups.Names[group], group => budgets[group]) });
    }

    private Market WindowMarket(int index, int[] assets) => model.Market.Window(schedule.FirstRow(index), schedule.Length(index), assets);

    // The model decides in its own units, so it sees the holdings without their leverage. What is then traded is the levered weights.
    private Result Solve(Market market, int[] assets, Decision? previous, Account? account)
    {
        WindowRebinding Window(double multiple) =>
            new(model.Scope, market, assets, account is null ? null : Vectors.Scaled(account.Weights, multiple));
        Result result = LeveredLimits.Unchecked(Solve(Window(1 / (account?.Leverage ?? 1)), previous, account is null));
        if (!schedule.Options.Levered)
        {
            return result;
        }

        Model limits = account is null ? model.WithConstraints(apartFromHoldings) : model;
        return LeveredLimits.Checked(result, limits.Rebind(Window(1)).Mandate, model.TargetVolatility);
    }

    private Result Solve(Rebinding window, Decision? previous, bool holdsNothing)
    {
        Model Dated(Model whole) => WithLastScale(WithoutEmptyGroups(whole.Rebind(window)), previous?.LastScale);
        Result result = WarmStart.Solve(Dated(model), previous?.Result, cancellation);
        if (!holdsNothing || result.Status != Status.Infeasible || apartFromHoldings.Length == model.Constraints.Count)
        {
            return result;
        }

        // A limit on turnover that held for the first purchase would keep the portfolio in cash for ever.
        result = Dated(model.WithConstraints(apartFromHoldings)).Solve(cancellation);
        const string Waived = "Nothing is held yet, so the constraints that are measured 'from: current' do not bind this purchase.";
        return result with { Warnings = [.. result.Warnings, Waived] };
    }
}
