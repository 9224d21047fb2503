using RiskModelDsl.Compilation;
using RiskModelDsl.Expressions;

namespace RiskModelDsl.Studies;

/// <summary>Starts a solve from a neighbour's answer, where that can change nothing but the time that it takes.</summary>
internal static class WarmStart
{
    public static Result Solve(Model model, Result? neighbour, CancellationToken cancellation)
    {
        if (neighbour is not { Status: Status.Optimal } || model.Options.Start is not null || !IsConvex(model))
        {
            return model.Solve(cancellation);
        }

        IReadOnlyDictionary<string, double> weights = neighbour.Portfolio.Weights;
        double[] start = [.. model.Market.Assets.Select(asset => weights.GetValueOrDefault(asset))];
        Result warm = model.WithOptions(model.Options with { Start = start }).Solve(cancellation);
        return warm.Status is Status.Failed or Status.LocalOptimum
            || (warm.Status == Status.LimitReached && model.Options.TimeLimit is null)
            ? model.Solve(cancellation)
            : warm with { State = model.State };
    }

    // Elsewhere the start would choose among local optima, and a step would differ from the same model solved alone.
    private static bool IsConvex(Model model)
    {
        try
        {
            var problem = new Problem(model.Scope, BoundRisk.Volatility(model.Market), model.Mandate, model.Goal);
            return problem is { IsNonConvex: false, IsInteger: false } && model.Mandate.SoftRules.All(rule => rule.Shape == Shape.Convex);
        }
        catch (ModelException)
        {
            return false;
        }
    }
}
