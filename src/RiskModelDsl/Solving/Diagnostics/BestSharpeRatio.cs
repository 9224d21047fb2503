using RiskModelDsl.Compilation;
using RiskModelDsl.Expressions;
using RiskModelDsl.Modeling;
using RiskModelDsl.Numerics;

namespace RiskModelDsl.Solving;

/// <summary>Roncalli's SR⁺, a year. The scale of a standard-deviation measure must exceed it for risk to be positive.</summary>
internal static class BestSharpeRatio
{
    /// <summary>Over all long-only portfolios; 0 if none has a positive excess return.</summary>
    public static double LongOnly(Market market, SolveRun run)
    {
        if (!market.ExcessReturns!.Any(excess => excess > 0))
        {
            return 0;
        }

        var model = new ModelState(new Scope(market));
        double best =
            Allowed(new Problem(model.Scope, BoundRisk.Volatility(market), model.Mandate, Problem.AnyWeights), run, out double[]? mix);
        return double.IsFinite(best) ? best : throw new OutcomeException(mix is null
            ? new Result(Status.Failed, "The best Sharpe ratio, which the adaptive 'scale' needs, could not be certified.")
            : new Result(
                Status.NoSolution,
                $"No 'scale' is large enough: {Mix.Name(market.Labels, mix)} has a positive expected return and no volatility."));
    }

    /// <summary>Over the portfolios that the mandate allows; ∞ if one is riskless, and NaN if it was not found.</summary>
    public static double Allowed(Problem problem, SolveRun run) => Allowed(problem, run, out _);

    private static double Allowed(Problem problem, SolveRun run, out double[]? mix)
    {
        Mandate convex = problem.Mandate.Only(rule => rule.Shape == Shape.Convex);
        Compiled compiled =
            Compiler.Compile(problem with { Mandate = convex, Goal = new MaxSharpeObjective().ToGoal(problem.Scope, convex) });
        mix = Existence.OverCone(compiled, run) is { } y ? compiled.WeightsAt(y) : null;
        if (mix is null)
        {
            return double.NaN;
        }

        var at = new Valuation(problem.Scope, BoundRisk.Volatility(problem.Scope.Market), mix);
        return at.Volatility <= Riskless.Level(at.Measure, mix)
            ? double.PositiveInfinity
            : Vectors.Dot(problem.Scope.Market.ExcessReturns, mix) / at.Volatility;
    }
}
