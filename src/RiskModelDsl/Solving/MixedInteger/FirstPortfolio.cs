using RiskModelDsl.Compilation;
using RiskModelDsl.Numerics;

namespace RiskModelDsl.Solving;

/// <summary>An allowed choice of names, and the certified optimum on them. It starts the search, and stands in if time runs out.</summary>
internal sealed record FirstPortfolio(Problem Problem, Support Support, Result Result)
{
    /// <param name="problem">The problem.</param>
    /// <param name="guess">Weights whose largest positions are preferred, such as the optimum without the integer rules.</param>
    /// <param name="run">The way to the backend.</param>
    /// <exception cref="OutcomeException">There is no such choice, or it has no optimum; either settles the matter.</exception>
    public static FirstPortfolio Find(Problem problem, double[]? guess, SolveRun run)
    {
        Compiled compiled = Compiler.Compile(problem);
        bool coversBudgets = Support.OptionalBudgets(problem) is not null;
        Support support = new AnySupport(problem).Within(compiled).Find(Merits(compiled, guess), run, coversBudgets, guess)
            ?? throw new OutcomeException(IntegerConflict.Explain(problem, run));
        Result result = support.Solve(problem, run, null);
        return result.Status == Status.Optimal ? new(problem, support, result)
            : throw new OutcomeException(IntegerVerdict.WithoutOptimum(result));
    }

    // Risk budgets must cover as much of the budget as can be, so there the guess may only choose among equal budgets.
    private static double[] Merits(Compiled compiled, double[]? guess)
    {
        double[]? budgets = Support.OptionalBudgets(compiled.Problem)?.Budgets.Values;
        double size = guess is null ? 0 : Vectors.SumOfMagnitudes(guess);
        if (guess is null || size == 0 || (budgets is not null && !Vectors.AllEqual(budgets, budgets[0])))
        {
            return budgets ?? Vectors.Filled(compiled.AssetCount, 1);
        }

        double offset = budgets is not null ? 2 * size : -compiled.MinPosition / 2;
        return Array.ConvertAll(guess, weight => Math.Round((Math.Abs(weight) + offset) / size, 5));
    }
}
