using RiskModelDsl.Expressions;
using RiskModelDsl.Numerics;

namespace RiskModelDsl.Studies;

/// <summary>The least risk at each expected return.</summary>
internal static class EfficientFrontier
{
    public const int UsualPoints = 20;

    // A target within this share of the returns' size of the most return is that return, to a solver's accuracy.
    private const double AtTop = 1e-9;

    public static SweepResult Run(Model model, double[] targets, Steps steps)
    {
        Require.ExcessReturns(model.Market, "frontier");
        return Of(model, Sweeper.Solve(targets, target => Reaching(model, target), steps), []);
    }

    public static SweepResult Run(Model model, int count, Steps steps)
    {
        Require.That(count is >= 2 and <= Sweeper.MostPoints, $"A frontier takes from 2 to {Sweeper.MostPoints} 'points', not {count}.");
        double[] returns = Require.ExcessReturns(model.Market, "frontier");
        Require.That(
            !model.Normalizes || model.Mandate.Budget is not null,
            $"A frontier needs a 'budget': 'normalize' would move each point off its target return.");
        Result safest = model.MinRisk().Solve(steps.Cancellation);
        if (!safest.HasPortfolio)
        {
            return Without("least risk", safest);
        }

        Result richest = model.MaxReturn().Solve(steps.Cancellation);
        if (!richest.HasPortfolio && richest.Status != Status.Unbounded)
        {
            return Without("most return", richest);
        }

        double least = safest.Portfolio.ExpectedReturn!.Value;
        double most = richest.HasPortfolio ? Math.Max(richest.Portfolio.ExpectedReturn!.Value, least) : OpenEnd(least, returns);
        double[] targets =
            [.. Enumerable.Range(1, count - 1).Select(k => k == count - 1 ? most : least + ((most - least) * k / (count - 1)))];
        SweepPoint[] points = [new(least, safest), .. Sweeper.Solve(targets, target => Reaching(model, target), steps)];
        if (richest.HasPortfolio)
        {
            return Of(model, WithTop(points, richest, Vectors.MaxMagnitude(returns)), []);
        }

        return Of(model, points, [FormattableString.Invariant(
            $"Nothing limits the expected return, so the frontier is cut off at {most:0.##%}. Give target 'values' to go further.")]);
    }

    private static Model Reaching(Model model, double target) => model.MinRisk().SubjectTo(Quantities.ExcessReturn >= target);

    /// <summary>
    /// The best asset's return or, where the least risky portfolio has that already, as far again as the assets are apart.
    /// </summary>
    private static double OpenEnd(double least, double[] returns) => returns.Max() > least ? returns.Max()
        : least + Math.Max(returns.Max() - returns.Min(), Vectors.MaxMagnitude(returns));

    // At the most return the feasible set has no inside, and rounding may leave it empty. The portfolio that reached it is certified too.
    private static SweepPoint[] WithTop(SweepPoint[] points, Result richest, double size) => Array.ConvertAll(
        points,
        point => !point.Result.HasPortfolio && points[^1].Value - point.Value <= AtTop * size ? new SweepPoint(point.Value, richest)
            : point);

    private static SweepResult Of(Model model, SweepPoint[] points, string[] warnings)
    {
        StudyVerdict verdict = Sweeper.VerdictOn(points);
        return new SweepResult(verdict with { Warnings = [.. verdict.Warnings, .. warnings] }, points)
        {
            IsFrontier = true,
            Stated = model,
        };
    }

    private static SweepResult Without(string end, Result result) =>
        new(new(result.Status, $"The frontier has no portfolio of {end}. {result.Message}", result.Warnings), []) { IsFrontier = true };
}
