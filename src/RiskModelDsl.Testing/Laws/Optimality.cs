using RiskModelDsl.Expressions;
using RiskModelDsl.Modeling;
using RiskModelDsl.Numerics;

namespace RiskModelDsl.Testing.Judging;

/// <summary>
/// The KKT conditions say that no feasible direction leads downhill. Besides reading the certificate, this law takes small steps and
/// evaluates the objective by its definition, so it uses neither the compiled program nor any multiplier.
/// </summary>
internal static class Optimality
{
    public static void Judge(Subject subject)
    {
        (Model model, Result result) = (subject.Model, subject.Result);
        Subject.Needs(result.Status != Status.Evaluated, "a model with something to optimise");
        Demand.That(result.Certificate is { Verified: true }, $"The portfolio has no certificate that passes ({result.Certificate}).");
        Goal goal = model.Goal;
        if (model.Normalizes || goal is RatioGoal { IsProportional: true }
            || (goal is RatioGoal { IsInverse: false } && result.Portfolio.Risk <= 0))
        {
            return;
        }

        Valuation answer = subject.At(subject.Weights);
        double least = Value(goal, answer);
        Demand.That(double.IsFinite(least), $"The objective is not defined at the portfolio.");
        double margin = Demand.Accuracy(model) * Math.Max(Math.Abs(least), (goal as SumGoal)?.Expression.Units(answer)[0] ?? 0);
        double[] breaches = [.. model.Mandate.Select(rule => Math.Max(rule.Evaluate(answer).RelativeViolation, 0) + 1e-15)];
        double[] lengths = result.Status == Status.Optimal ? [1e-2, 1e-4] : [1e-4];
        foreach (double[] weights in lengths.SelectMany(length => Neighbours(subject, length)))
        {
            Valuation near = subject.At(weights);
            if (model.Mandate.Zip(breaches).All(pair => pair.First.Evaluate(near).RelativeViolation <= pair.Second)
                && Value(goal, near) is var value && value < least - margin)
            {
                Demand.That(false, $"The feasible weights {Generation.Figures.Text(weights)} are better: {value:G10} against {least:G10}.");
            }
        }
    }

    /// <summary>A step toward the sample's feasible weights, a step in each weight, and a transfer between each two assets.</summary>
    private static IEnumerable<double[]> Neighbours(Subject subject, double length)
    {
        double[] x = subject.Weights;
        yield return [.. x.Zip(subject.Sample.FeasibleWeights, (weight, other) => weight + (length * (other - weight)))];
        for (int from = -1; from < x.Length; from++)
        {
            for (int to = -1; to < x.Length; to++)
            {
                yield return [.. x.Select((weight, i) => weight + (i == to ? length : 0) - (i == from ? length : 0))];
            }
        }
    }

    /// <summary>What is minimised; +∞ or NaN where it is not defined.</summary>
    private static double Value(Goal goal, Valuation at)
    {
        if (goal is not RatioGoal ratio)
        {
            return ((SumGoal)goal).Expression.ValueAt(at);
        }

        double divisor = ratio.Denominator is LinearDenominator linear
            ? Vectors.Dot(linear.Coefficients, at.Weights)
            : PowerMean(ratio.Budgeting!.Exposures(at.Weights), ratio.Budgeting.Budgets.Logarithms, ratio.Budgeting.Q);
        return divisor > 0 ? (ratio.IsInverse ? at.Volatility : at.Risk) / divisor : double.PositiveInfinity;
    }

    /// <summary>(Σ b (e/b)^(1−q))^(1/(1−q)) over b > 0, with its limits at q = 1 and q = ∞.</summary>
    private static double PowerMean(double[] exposures, double[] logBudgets, double q)
    {
        (double Budget, double Ratio)[] logs = [.. logBudgets.Zip(exposures, (budget, exposure) => (budget, Math.Log(exposure) - budget))
            .Where(part => part.budget > double.NegativeInfinity)];
        if (q is 1 or double.PositiveInfinity)
        {
            return Math.Exp(q == 1 ? logs.Sum(log => Math.Exp(log.Budget) * log.Ratio) : logs.Min(log => log.Ratio));
        }

        double[] terms = Array.ConvertAll(logs, log => log.Budget + ((1 - q) * log.Ratio));
        double largest = terms.Max();
        return Math.Exp((largest + Math.Log(terms.Sum(term => Math.Exp(term - largest)))) / (1 - q));
    }
}
