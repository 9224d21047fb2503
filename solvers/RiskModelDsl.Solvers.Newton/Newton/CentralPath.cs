using RiskModelDsl.Numerics;
using RiskModelDsl.Programs;
using RiskModelDsl.Solvers.Budgeting;

namespace RiskModelDsl.Solvers.Newton;

/// <summary>
/// Newton's method for the hard cases. At extreme q, and with zero budgets, the curve z = λ(b/y)^q all but has a corner, and plain
/// steps trip over it. So the corner is rounded by μ, and μ is led to 0 by Mehrotra's predictor and corrector: see
/// <see cref="RoundedCurve"/>.
/// </summary>
internal sealed class CentralPath
{
    private const int Patience = 12;
    private const double Forcing = 1e-7;

    // Below this share of the mean contribution to the variance, μ no longer rounds the corner.
    private const double SharpGap = 1e-14;

    // μ falls by at most this factor in a step, so that the pairs stay inside the domain.
    private const double LeastCentering = 1e-6;

    // A step this short is jammed against the boundary.
    private const double ShortestStep = 1e-12;

    private readonly BudgetEquation equation;
    private readonly RiskPoint point;
    private readonly IterationGuard guard;
    private readonly RiskPoint candidate;
    private readonly NewtonSystem system;
    private readonly RoundedCurve curve;
    private readonly BudgetResidual residual;
    private readonly double[] right;
    private readonly double[] step;
    private double markedGap = double.PositiveInfinity;
    private int sinceGapHalved;

    /// <summary>Starts near a point that has risk, and takes it over.</summary>
    public CentralPath(BudgetEquation equation, RiskPoint point, IterationGuard guard)
    {
        (this.equation, this.point, this.guard) = (equation, point, guard);
        int n = equation.Count;
        candidate = new RiskPoint(equation, new double[n]);
        system = new NewtonSystem(equation, point, isRough: false, guard);
        curve = new RoundedCurve(equation, point);
        residual = new BudgetResidual(equation);
        (right, step) = (new double[n], new double[n]);
    }

    public Ray Follow(double target)
    {
        var best = new BestPoint(point.Y, target);
        point.Evaluate();
        for (int idle = 0; !best.HasConverged && idle < Patience && point.HasRisk && guard.TryBeginIteration() && TryStep();)
        {
            equation.Sharpen(point, curve.LogLambda, candidate.Y);
            candidate.Evaluate();
            double error = residual.Of(candidate);
            guard.Record(error);

            // The residual says little until the corner is sharp, and from then on it should fall at every step.
            idle = best.Offer(candidate, error) || curve.Gap > SharpGap * point.Risk * point.Risk / equation.Count ? 0 : idle + 1;
        }

        return point.HasRisk ? best.ToRay() : point.ToRay(hasConverged: false);
    }

    private bool TryStep()
    {
        curve.Linearize(system.Curvature);
        system.Prepare();
        double length = Aim(0);
        double centering = Math.Clamp(Math.Pow(curve.GapAfter(Math.Min(length, 1)) / curve.Gap, 3), LeastCentering, 1);

        // Mehrotra's steps can cycle. Plain ones that stay well inside are slower, but break the cycle.
        (markedGap, sinceGapHalved) = curve.Gap < 0.5 * markedGap ? (curve.Gap, 0) : (markedGap, sinceGapHalved + 1);
        bool isCautious = sinceGapHalved > Patience;
        centering = isCautious ? 0.5 : centering;
        curve.KeepSecondOrder(isCautious ? 0 : Math.Min(length, 1));
        length = Math.Min(1, (isCautious ? 0.7 : Math.Max(0.99, 1 - centering)) * Aim(centering * curve.Gap));
        if (!(length > ShortestStep) || !double.IsFinite(Vectors.Sum(step)))
        {
            return false;
        }

        curve.Advance(length, point.Y, step);
        point.Evaluate();
        return true;
    }

    // Finds the step toward the curve that is rounded by μ, and returns the length at which it leaves the domain.
    private double Aim(double mu)
    {
        curve.WriteRightSide(mu, point.Gradient, right);
        system.Solve(right, step, Forcing);
        return curve.Follow(step);
    }
}
