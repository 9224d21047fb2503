using RiskModelDsl.Numerics;
using RiskModelDsl.Programs;
using RiskModelDsl.Solvers.Budgeting;

namespace RiskModelDsl.Solvers.Relaxation;

/// <summary>
/// Repeats a sweep until the budget equation holds. Each sweep starts from an extrapolation of the last ones, and is kept only if it
/// lowers the ratio of risk to power mean; if not, the plain sweep is made instead. So it converges whenever the plain method does.
/// </summary>
internal sealed class AcceleratedDescent
{
    private const int MaxIterations = 200_000;
    private const int Patience = 3000;
    private const int Memory = 24;

    // A fall of ln(R/M) that counts as progress while the residual does not fall.
    private const double LeastFall = 1e-7;

    // Of a sum of products, relative to its terms.
    private const double RoundOff = 1e-15;

    private readonly BudgetEquation equation;
    private readonly ISweep sweep;
    private readonly PowerBarrier barrier;
    private readonly BudgetResidual residual;
    private readonly AndersonMixing mixing;
    private readonly RiskPoint trial, image, sharp;
    private readonly double[] slope, kept;

    private AcceleratedDescent(BudgetEquation equation, ISweep sweep, double[]? start)
    {
        (this.equation, this.sweep) = (equation, sweep);
        int n = equation.Count;
        (barrier, residual, mixing) = (new(equation.Budgets, equation.Q), new(equation), new(equation, Memory));
        (trial, image, sharp) = (new(equation, equation.StartFrom(start)), new(equation, new double[n]), new(equation, new double[n]));
        (slope, kept) = (new double[n], [.. trial.Y]);
    }

    public static Solution Solve(
        BudgetProgram program, Func<BudgetEquation, ISweep> method, SolveSettings settings, CancellationToken cancellation) =>
        program.Solve(
            settings,
            new IterationGuard(settings, MaxIterations, cancellation),
            (equation, start, tolerance, guard) => new AcceleratedDescent(equation, method(equation), start).Run(tolerance, guard));

    private Ray Run(double tolerance, IterationGuard guard)
    {
        var best = new BestPoint(trial.Y, BudgetResidual.Target(tolerance, equation.Count));
        (double keptRatio, double markedRatio) = (double.PositiveInfinity, double.PositiveInfinity);
        (int idle, bool isExtrapolated) = (0, false);
        while (!best.HasConverged && idle < (best.Residual < 0.1 * tolerance ? 50 : Patience) && guard.TryBeginIteration())
        {
            if (Sweep() is { } riskless)
            {
                return riskless.ToRay(hasConverged: false);
            }

            double error = residual.Of(image), ratio = LogRatio();
            bool hasGained = best.Offer(image, error) | (guard.Iterations % 8 == 0 && OfferSharpened(best));
            guard.Record(error);
            (idle, markedRatio) =
                hasGained || ratio < markedRatio - LeastFall ? (0, Math.Min(ratio, markedRatio)) : (idle + 1, markedRatio);
            if (isExtrapolated && !(ratio <= keptRatio + Noise()))
            {
                mixing.Forget();
                kept.CopyTo(trial.Y, 0);
                isExtrapolated = false;
                continue;
            }

            keptRatio = ratio;
            image.Y.CopyTo(kept, 0);
            isExtrapolated = mixing.Improve(trial.Y, image.Y);
            image.Y.CopyTo(trial.Y, 0);
        }

        return best.ToRay();
    }

    // Maps the trial to its image. Returns either one if it has no risk.
    private RiskPoint? Sweep()
    {
        trial.Evaluate();
        if (!trial.HasRisk)
        {
            return trial;
        }

        residual.Of(trial);
        Vectors.Scale(trial.Gradient, 1 / trial.Stiffness, slope);
        sweep.Run(trial, slope, residual.LogLambda - Math.Log(trial.Stiffness), image.Y);
        Vectors.Scale(image.Y, Vectors.DotOfMagnitudes(equation.Spread, kept) / Vectors.DotOfMagnitudes(equation.Spread, image.Y));
        image.Evaluate();
        return image.HasRisk ? null : image;
    }

    private bool OfferSharpened(BestPoint best)
    {
        equation.Sharpen(image, residual.LogLambda, sharp.Y);
        sharp.Evaluate();
        return sharp.HasRisk && best.Offer(sharp, residual.Of(sharp));
    }

    // ln R − ln M at the image, whose residual was the last one taken. M^(1−q) is the total pull, but near q = 1 the barrier has more
    // digits.
    private double LogRatio()
    {
        (double power, double logRisk) = (1 - equation.Q, Math.Log(image.Risk));
        if (Math.Abs(power) > 0.01)
        {
            return logRisk - (((2 * logRisk) - residual.LogLambda) / power);
        }

        double value = barrier.Value(image.Y);
        return logRisk + (power == 0 ? value : -Scalars.LogP1(-power * value) / power);
    }

    // The rounding of ln R, which grows as the portfolio's risks cancel.
    private double Noise() =>
        RoundOff * (100 + Math.Pow(Vectors.DotOfMagnitudes(equation.Spread, image.Y) / image.Risk, 2));
}
