using RiskModelDsl.Numerics;
using static System.FormattableString;

namespace RiskModelDsl.Testing.Judging;

/// <summary>The unit of money is the user's choice, so nothing may depend on it.</summary>
internal static class MoneyLaw
{
    // Rounding differs with the budget, and may cost a step here and there, or a second run.
    private const int IterationFactor = 3;
    private const int SpareIterations = 30;

    public static void Judge(Subject subject)
    {
        double between = Math.Pow(10, (subject.Sample.Draw.Assets.Sum(asset => asset.Key) % 14) - 2);
        foreach (double budget in (double[])[1e-3, between, 1e12])
        {
            Judge(subject, budget);
        }
    }

    public static void Judge(Subject subject, double budget)
    {
        var money = new InMoney(subject.Model, budget);
        (Result restated, Result plain) = (money.Restated().Solve(), subject.Outcome);
        string what = Invariant($"A budget of {budget:G3}");
        if (plain.Status is not (Status.Infeasible or Status.Unbounded or Status.NoSolution))
        {
            Demand.Portfolio(plain, "The model");
        }

        Demand.That(
            restated.Status == plain.Status,
            $"{what} gives {Words.Of(restated.Status)}, in place of {Words.Of(plain.Status)}. {restated.Message}");
        if (!plain.HasPortfolio)
        {
            return;
        }

        // Where the optimum is not unique, any other will do.
        double[] weights = Vectors.Scaled(restated.Portfolio.ToArray(), 1 / budget);
        if (money.ObjectiveAt(subject.Weights) is not (double best, double unit)
            || !(Math.Abs(money.ObjectiveAt(weights)!.Value.Value - best) <= subject.Model.Options.Tolerance * unit))
        {
            Demand.Same(subject.Model, subject.Weights, weights, what);
        }

        Demand.That(
            restated.Solver.Iterations <= (IterationFactor * plain.Solver.Iterations) + SpareIterations,
            $"{what} takes {restated.Solver.Iterations} iterations, in place of {plain.Solver.Iterations}.");
    }
}
