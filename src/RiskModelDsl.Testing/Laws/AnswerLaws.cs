using MathNet.Numerics.LinearAlgebra;
using RiskModelDsl.Expressions;
using RiskModelDsl.Modeling;

namespace RiskModelDsl.Testing.Judging;

/// <summary>Laws about one answer.</summary>
internal static class AnswerLaws
{
    public static void Feasibility(Subject subject)
    {
        Model model = subject.Model;
        Subject.Needs(!model.Normalizes, "a model without 'normalize'");
        if (subject.Outcome.Status == Status.Infeasible && model.Goal is not GivenGoal)
        {
            double[] weights = subject.Sample.FeasibleWeights;
            bool areRefused = model.Weights(weights).Solve().Status != Status.Evaluated || !subject.IsLongOnlyAndInvested;
            Demand.That(
                areRefused, $"The model is called infeasible, but the weights {Generation.Figures.Text(weights)} meet every constraint.");
        }

        Valuation answer = subject.At(subject.Weights);
        foreach (Rule rule in model.Mandate.Where(rule => subject.Result.Status != Status.Evaluated || !rule.IsDefault))
        {
            Residual standing = rule.Evaluate(answer);
            Demand.That(
                standing.Holds(Math.Max(model.Options.Tolerance, 1e-8)),
                $"'{rule.Name}' has the value {standing.Value:G10}, which is past its bound of {standing.Bound:G10}.");
        }
    }

    public static void Contributions(Subject subject)
    {
        (Portfolio portfolio, double[] x) = (subject.Portfolio, subject.Weights);
        double risk = subject.At(x).Risk;
        double size = Math.Max(Math.Abs(risk), portfolio.Assets.Sum(asset => Math.Abs(asset.RiskContribution)));
        double margin = (Demand.Accuracy(subject.Model) * size) + Riskless.Level(subject.Result.Valuation!.Measure, x);
        double total = portfolio.Assets.Sum(asset => asset.RiskContribution);
        Demand.That(Math.Abs(portfolio.Risk - risk) <= margin, $"The risk is given as {portfolio.Risk:G10}, but it is {risk:G10}.");
        Demand.That(Math.Abs(total - risk) <= margin, $"The contributions add up to {total:G10}, but the risk is {risk:G10}.");

        // A convex R lies above the plane of any subgradient, and of nothing else.
        foreach ((int i, AssetReport asset) in portfolio.Assets.Index())
        {
            foreach (double step in (double[])[-1e-2, 1e-2])
            {
                double moved = subject.At([.. x.Select((weight, j) => j == i ? weight + step : weight)]).Risk;
                double slope = (moved - risk) / step;
                Demand.That(
                    !(moved < risk + (step * asset.MarginalRisk) - margin - (Demand.Accuracy(subject.Model) * Math.Abs(moved))),
                    $"'{asset.Name}' is given a marginal risk of {asset.MarginalRisk:G7}, but the risk has a slope of {slope:G7}.");
            }
        }
    }

    public static void BudgetEquation(Subject subject)
    {
        Budgeting budgeting = FreeBudgeting(subject);
        Portfolio portfolio = subject.Portfolio;
        bool overFactors = budgeting.Split.Factors is not null;
        double[] contributions = budgeting.Split.Totals(overFactors
            ? [.. portfolio.Factors.Select(factor => factor.RiskContribution)]
            : [.. portfolio.Assets.Select(asset => asset.RiskContribution)]);

        // ln(b (e/b)^(1−q)), kept in logarithms for the sake of extreme q.
        double q = budgeting.Q;
        double[] logs = [.. budgeting.Budgets.Logarithms.Zip(budgeting.Exposures(subject.Weights), (budget, exposure) =>
            budget == double.NegativeInfinity || q == 1 ? budget : (q * budget) + ((1 - q) * Math.Log(Math.Max(exposure, 0))))];
        double[] wanted = [.. logs.Select(log => Math.Exp(log - logs.Max()))];
        double margin = Demand.Accuracy(subject.Model) * Math.Max(q, 1);
        for (int part = 0; part < wanted.Length; part++)
        {
            (double share, double target) = (contributions[part] / portfolio.Risk, wanted[part] / wanted.Sum());
            Demand.That(
                Math.Abs(share - target) <= margin,
                $"'{budgeting.Split.Names[part]}' has a risk share of {share:G7}, in place of {target:G7}.");
        }
    }

    /// <summary>The model's budgets, where nothing keeps them from being met.</summary>
    private static Budgeting FreeBudgeting(Subject subject)
    {
        Model model = subject.Model;
        Budgeting? budgeting = (model.Goal as RatioGoal)?.Budgeting;
        Subject.Needs(
            budgeting is { Q: < double.PositiveInfinity }, "risk budgets at a finite alpha, with the fit 'ratio' or 'proportional'");
        FactorModel? factors = budgeting.Split.Factors;
        Valuation answer = subject.At(subject.Weights);
        Subject.Needs(
            !model.Normalizes && !model.Mandate.IsInteger && !model.Mandate.Any(rule =>
                (rule.Kind == RuleKind.Further || (rule.Kind == RuleKind.Sides && factors is not null))
                && rule.Evaluate(answer).RelativeViolation > -Demand.Accuracy(model)),
            "an answer at which no constraint binds");
        Subject.Needs(
            factors is null || Matrix<double>.Build.DenseOfRows(factors.Names.Select(factors.LoadingsOn)).Rank() == factors.Names.Count,
            "loadings of full rank");
        Subject.Needs(Math.Abs(answer.Risk) > Riskless.Level(answer.Measure, answer.Weights), "a portfolio that has some risk");
        return budgeting;
    }
}
