using RiskModelDsl.Expressions;
using RiskModelDsl.Modeling;
using RiskModelDsl.Numerics;
using static RiskModelDsl.Mistakes.Slip;
using static System.FormattableString;

namespace RiskModelDsl.Mistakes;

/// <summary>Risks that come from the estimate and not from the market: one that cash does not have, or none where there is some.</summary>
internal static class RisklessSlips
{
    private const string CashMend = "out of 'assets' and lower the 'budget' by the cash to hold";

    // Shrinkage that doubles a volatility has made most of it up.
    private const double InventedRisk = 2;

    // A solve leaves up to about the square root of its tolerance of a volatility that is 0.
    private const double NoRisk = 1e-4;

    // A volatility of a hundredth of a basis point moves no weight, whatever multiple of the true one it is.
    private const double NegligibleVolatility = 1e-6;

    private static readonly string[] WordsForNoRisk = ["no risk", "no volatility", "riskless"];

    public static IEnumerable<Slip> ShrunkCash(Market market) => Shrunk(market) is [var first, ..] cash
        ? [new(
            Place.Market,
            $"The 'estimator' shrinks the risk of {Quoted(cash.Select(asset => market.Assets[asset]))} up from next to nothing, to a "
                + $"volatility of {Percent(Math.Round(market.Volatilities[first], 4))}. Use 'sample', or leave cash {CashMend}.")]
        : [];

    public static bool MayShowInAnswer(Market market) => market.Cash.Length > 0 || HasFewPeriods(market);

    public static IEnumerable<Slip> InAnswer(ModelState model, Statements said, Result result) =>
        [.. Cash(model, said, result), .. FewPeriods(model, result)];

    /// <summary>Why a refusal has met a mix with no risk, if the table is too short to rule one out.</summary>
    public static IEnumerable<string> Causes(ModelState model, Result result) =>
        MeetsNoRisk(model, result) && HasFewPeriods(model.Market)
            && (model.Risk is HistoricalMeasure
                || model.Market.History?.Options.Estimator is { Shrinks: false, Denoises: false, IsFactorModel: false })
            ? [$"With {TooFew(model)}"]
            : [];

    private static bool MeetsNoRisk(ModelState model, Result result) => result.Status switch
    {
        Status.NoSolution => Array.Exists(WordsForNoRisk, result.Message.Contains),
        Status.Unbounded => model.Objective is MinRiskObjective or MeanVarianceObjective { RiskAversion: > 0 },
        _ => false,
    };

    private static int[] Shrunk(Market market) =>
        market.History?.Options.Estimator is { Shrinks: true } or { SpecificShrinkage: > 0 }
            ? [.. market.Cash
                .Where(cash => market.Volatilities[cash.Asset] > (InventedRisk * cash.Volatility) + NegligibleVolatility)
                .Select(cash => cash.Asset)]
            : [.. market.Given.RisklessBeforeShrinking.Select(name => market.Labels.TryFind(name, out int asset) ? asset : -1)
                .Where(asset => asset >= 0)];

    // Cash is a sound asset where return is traded against risk. It misleads an objective that sees risk alone, or divides by it.
    private static IEnumerable<Slip> Cash(ModelState model, Statements said, Result result)
    {
        Market market = model.Market;
        bool isMisled = model.Objective switch
        {
            GivenWeightsObjective or EqualWeightObjective => false,
            MinRiskObjective or MeanVarianceObjective => !said.SeeksReturn,
            FormulaObjective => !said.SeeksReturn && !said.IsSteered,
            _ => true,
        };
        if (!isMisled || market.Cash.Length == 0 || result.Valuation is not { } at)
        {
            yield break;
        }

        double[]? budgets = model.Objective is RiskBudgetObjective { Over: Over.Assets } objective
            ? objective.Budgets.Resolve(market.Labels, "budgets")
            : null;
        int[] shrunk = Shrunk(market);
        IEnumerable<CashLike> held =
            market.Cash.Where(cash => at.Weights[cash.Asset] != 0 && budgets?[cash.Asset] != 0 && !shrunk.Contains(cash.Asset));
        foreach (IGrouping<bool, CashLike> alike in held.GroupBy(cash => cash.IsConstant))
        {
            string names = Quoted(alike.Select(cash => market.Assets[cash.Asset]));
            string mend = budgets is null ? $"leave it {CashMend}" : $"give it 0 under 'budgets', or leave it {CashMend}";
            yield return new(null, alike.Key
                ? $"The price never moves for {names}, so it counts as riskless. If it is stale, mend the table; if it is cash, {mend}."
                : $"The price only accrues for {names}, as cash does, so its risk is little but rounding, and that draws weight to it. "
                    + $"If it is cash, {mend}.");
        }
    }

    private static int Periods(Market market) =>
        market.History is { Options.Missing: MissingValues.Pairwise } history ? history.Count : market.Scenarios!.Rows;

    // T periods give a covariance of rank T − 1 at most.
    private static bool HasFewPeriods(Market market) => market.Scenarios is not null && Periods(market) <= market.Assets.Count;

    private static IEnumerable<Slip> FewPeriods(ModelState model, Result result)
    {
        Market market = model.Market;
        if (!HasFewPeriods(market) || result.Valuation is not { } at)
        {
            return [];
        }

        double none = NoRisk * Vectors.DotOfMagnitudes(market.Covariance.RootDiagonal, at.Weights);
        bool onScenarios = model.Risk is HistoricalMeasure;
        bool isRiskless = onScenarios ? at.Risk < none / Math.Sqrt(market.History?.PeriodsPerYear ?? 1) : at.Volatility < none;
        return !isRiskless || none == 0 ? [] : [new(null, $"The portfolio only seems to have no risk: with {TooFew(model)}")];
    }

    private static string TooFew(ModelState model) =>
        Invariant($"{Periods(model.Market)} periods for {model.Market.Assets.Count} assets, some mix of them is bound to look riskless. ")
            + (model.Risk is HistoricalMeasure ? "Add rows, or take fewer 'assets'." : "Add rows, or set 'estimator: ledoit_wolf'.");
}
