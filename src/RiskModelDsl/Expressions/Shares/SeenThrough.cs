using System.Runtime.CompilerServices;
using RiskModelDsl.Numerics;
using RiskModelDsl.Programs;

namespace RiskModelDsl.Expressions;

/// <summary>A portfolio of funds as the portfolio y = Wᵀx of what they hold, under the same risk measure.</summary>
internal static class SeenThrough
{
    // A local search asks at every step, and binding a measure may copy the table.
    private static readonly ConditionalWeakTable<BoundRisk, BoundRisk> Measures = new();

    /// <summary>False for a measure in code, which is a function of the funds' weights alone.</summary>
    public static bool Exists(BoundRisk measure) => measure.Function is Norm or ScenarioFunction;

    public static Valuation At(Valuation funds)
    {
        Scope inner = funds.Scope.Underlying!;
        BoundRisk measure = Measures.GetValue(funds.Measure, outer => On(inner.Market, outer, funds.Scope.Risk));
        return funds.OnSameScenarios(inner, measure, funds.Scope.Market.LookThrough!.Weights(funds.Weights));
    }

    // A standard-deviation measure keeps its scale, which may have been adapted to the funds.
    private static BoundRisk On(Market underlying, BoundRisk measure, RiskMeasure risk) => measure.Function is Norm
        ? measure with
        {
            Function = new Norm(underlying.Covariance),
            Linear = measure.Linear is null ? null : Vectors.Scaled(Require.ExcessReturns(underlying, "look_through"), -measure.Horizon),
        }
        : risk.Bind(underlying, () => double.NaN);
}
