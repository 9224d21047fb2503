using RiskModelDsl.Numerics;
using RiskModelDsl.Programs;
using RiskModelDsl.Solvers.Budgeting;

namespace RiskModelDsl.Solvers.Relaxation;

/// <summary>
/// The two power iterations of Jurczenko, Michel and Teiletche, as published: nothing makes them converge, and they say so when they
/// do not. Both are yᵢ ← yᵢ (pullᵢ/gᵢ)^p. Algorithm 2 is p = 1/q. In algorithm 3 the bracket (1 − β_im/(β_ip β_U))/σ²_εi is proportional
/// to yᵢ/β_ip, by the Sherman-Morrison formula; so it is p = 1/(1 + q), and in that form it needs no factor model.
/// </summary>
internal static class PowerIteration
{
    private const int MaxIterations = 200_000;
    private const int Patience = 2000;
    private const string Advice = "; the backend newton has no such limit";

    // Keeps the logarithm finite for a weight that has underflowed.
    private const double LeastWeight = 1e-300;

    public static Solution Solve(BudgetProgram program, FixedPointMethod method, SolveSettings settings, CancellationToken cancellation) =>
        program.Solve(
            settings,
            new IterationGuard(settings, MaxIterations, cancellation),
            (equation, start, tolerance, guard) =>
                Run(equation, method, new RiskPoint(equation, equation.StartFrom(start)), tolerance, guard));

    private static Ray Run(BudgetEquation equation, FixedPointMethod method, RiskPoint point, double tolerance, IterationGuard guard)
    {
        var residual = new BudgetResidual(equation);
        var best = new BestPoint(point.Y, BudgetResidual.Target(tolerance, equation.Count));
        point.Evaluate();
        best.Offer(point, residual.Of(point));
        for (int idle = 0; point.HasRisk && !best.HasConverged && guard.TryBeginIteration();)
        {
            if (!TryStep(equation, point, method == FixedPointMethod.Beta ? 0 : 1, residual.LogLambda, idle > Patience / 10))
            {
                return Failure(best, "met an asset whose beta to the portfolio is not positive");
            }

            double error = residual.Of(point);
            guard.Record(error);
            idle = best.Offer(point, error) ? 0 : idle + 1;
            if (idle > Patience)
            {
                return Failure(best, "does not converge here: its residual has stopped falling");
            }
        }

        return point.HasRisk ? best.ToRay() : point.ToRay(hasConverged: false);
    }

    // y^(q + inertia) ← λ b^q y^inertia / g, in logarithms. An asset with no budget stays at 0, which is wrong only if it is still a hedge
    // in the end.
    private static bool TryStep(BudgetEquation equation, RiskPoint point, double inertia, double logLambda, bool isSettled)
    {
        (double q, double[] y) = (equation.Q, point.Y);
        ReadOnlySpan<double> g = point.Gradient, logBudgets = equation.Budgets.Logarithms;
        for (int i = 0; i < y.Length; i++)
        {
            bool hasBudget = equation.Budgets.IsPositive(i);
            if (hasBudget ? !(g[i] > 0) : g[i] < 0 && y[i] == 0 && isSettled)
            {
                return false;
            }

            double own = inertia * Math.Log(Math.Max(y[i], LeastWeight));
            y[i] = hasBudget ? (logLambda + (q * logBudgets[i]) + own - Math.Log(g[i])) / (q + inertia) : double.NegativeInfinity;
        }

        double logTotal = Vectors.LogSumExp(y);
        for (int i = 0; i < y.Length; i++)
        {
            y[i] = Math.Exp(y[i] - logTotal);
        }

        point.Evaluate();
        return true;
    }

    private static Ray Failure(BestPoint best, string cause) => best.ToRay() with { Message = $"the power iteration {cause}{Advice}" };
}
