using RiskModelDsl.Numerics;
using RiskModelDsl.Programs;

namespace RiskModelDsl.Solvers.Constrained;

/// <summary>
/// Minimises a quadratic model plus φ over the polytope. Active-set steps finish in a factorisation or two from a good guess, but may
/// cycle from a poor one. The proximal method of multipliers converges from anywhere, and brings the guess.
/// </summary>
internal sealed class ModelSolver
{
    private const double ActiveSetLevel = 1e-9;
    private const double ColdLevel = 1e-1;
    private const double WarmLevel = 1e-2;
    private const double LeastLevel = 1e-7;
    private const int MostStageSteps = 40;
    private const int MostIdleStages = 4;
    private const double LongestLeap = 10;

    // Active-set steps fail while the proximal terms are still far stiffer than the model.
    private const double MostFlatness = 10;

    // Below this a residual that Newton's steps cannot halve is put down to rounding.
    private const double Rounding = 1e-7;
    private const double UnboundedSize = 1e10;

    // Multipliers hide the residual if they exceed the slopes by the first factor, and their round-off is as large as it.
    private const double HugeMultiplier = 1e4;
    private const double InverseRoundOff = 1e13;

    private readonly QuadraticModel model;
    private readonly SeparablePart separable;
    private readonly Regularization proximal;
    private readonly NewtonStep step;
    private readonly Iterate saved;
    private readonly double[] gradient;
    private readonly double[] imbalance;
    private readonly double[] rowResiduals;
    private readonly Workspace work;
    private readonly IterationGuard guard;

    public ModelSolver(Workspace work, IterationGuard guard)
    {
        (this.work, this.guard, model, separable) = (work, guard, work.Model, work.Separable);
        Polytope polytope = work.Polytope;
        proximal = new Regularization(polytope, model);
        step = new NewtonStep(polytope, model, separable, work.Map, work.Face, proximal);
        saved = new Iterate(polytope);
        (gradient, imbalance) = (new double[polytope.VariableCount], new double[polytope.Length]);
        rowResiduals = new double[polytope.Rows.Length];
    }

    private enum Stride
    {
        Whole,
        Predicted,
        Searched,
    }

    /// <summary>Whether each Newton step is an iteration of the backend.</summary>
    public bool CountsSteps { get; set; }

    private Iterate Iterate => work.Iterate;

    private Residuals Residuals => work.Residuals;

    /// <summary>Moves the iterate to the model's minimum, until the residual is below the target or rounding stops it.</summary>
    public StopReason Solve(double target, bool isWarm)
    {
        Measure();
        bool hasForgotten = TryForgetMultipliers();
        if (isWarm && TryActiveSetSteps(target))
        {
            return StopReason.Converged;
        }

        (double level, double best, int idle) = (isWarm ? WarmLevel : ColdLevel, double.PositiveInfinity, 0);
        while (idle < MostIdleStages && guard.Limit is null)
        {
            (int steps, int changes) = SolveProximal(level, target);
            if (!double.IsFinite(Residuals.Largest) || Residuals.Size > UnboundedSize)
            {
                return Residuals.Size > UnboundedSize ? StopReason.Unbounded : StopReason.Stalled;
            }

            bool hasSettled = changes <= 2 + (work.Face.Count / 8) && level * proximal.Flatness < MostFlatness;
            if (Residuals.Largest <= target || (hasSettled && TryActiveSetSteps(target)))
            {
                return StopReason.Converged;
            }

            if (HasProvedInfeasible())
            {
                return StopReason.Infeasible;
            }

            idle = Residuals.Largest < 0.5 * best ? 0 : level > LeastLevel && steps < MostStageSteps ? idle : idle + 1;
            best = Math.Min(best, Residuals.Largest);
            level = Math.Max(level * (steps <= 2 ? 0.03 : steps < MostStageSteps ? 0.1 : 3), LeastLevel);
            if (!hasForgotten && TryForgetMultipliers())
            {
                (hasForgotten, level) = (true, WarmLevel);
            }
        }

        return best <= Rounding ? StopReason.Converged : Residuals.Infeasibility > Rounding ? StopReason.Infeasible : StopReason.Stalled;
    }

    // Where the rows cannot be met, the multipliers diverge along the direction that proves it.
    private bool HasProvedInfeasible() => Residuals.Infeasibility > Rounding
        && Vectors.MaxMagnitude(Iterate.Y) > 100 * Residuals.Slope
        && work.Polytope.IsEmptyBy(proximal.MultiplierDrift(Iterate), Residuals.Size);

    // Dependent rows can be left with multipliers that are far too large and cancel. Steps from 0 find the smallest ones.
    private bool TryForgetMultipliers()
    {
        if (Residuals.Infeasibility > Rounding || !IsLostInMultipliers(Residuals.Largest))
        {
            return false;
        }

        work.ForgetMultipliers();
        Measure();
        return true;
    }

    private bool IsLostInMultipliers(double residual) =>
        Vectors.MaxMagnitude(Iterate.Y) > Residuals.Slope * Math.Max(HugeMultiplier, InverseRoundOff * residual);

    // One stage of the proximal method, solved only until its own residual is small beside the model's.
    private (int Steps, int Changes) SolveProximal(double level, double target)
    {
        proximal.CenterOn(Iterate);
        proximal.SetLevel(level, Residuals);
        step.UseDualMetric();
        (int steps, int changes) = (0, 0);
        Regularize();
        while (steps < MostStageSteps && TryStep(steps > 0 ? Stride.Searched : Stride.Predicted, refactors: true) is int changed)
        {
            (steps, changes) = (steps + 1, changes + changed);
            Regularize();
            double remaining = Residuals.Judge(Iterate.X, imbalance, rowResiduals);
            bool isSolved = !(remaining > 0.3 * Math.Min(Residuals.Largest, 0.1)) || (changed == 0 && remaining < Rounding);
            if (Residuals.Largest <= target || isSolved || IsLostInMultipliers(remaining) || HasProvedInfeasible())
            {
                break;
            }
        }

        return (steps, changes);
    }

    // Goes on while fewer variables change sides, or the residual falls fast. A failure leaves the iterate as it was.
    private bool TryActiveSetSteps(double target)
    {
        Iterate.CopyTo(saved);
        proximal.SetLevel(1, Residuals);
        step.UseDualMetric();
        proximal.SetLevel(ActiveSetLevel, Residuals);
        (int changes, int fewest, double least, int setbacks) = (1, int.MaxValue, double.PositiveInfinity, 0);
        while (setbacks < 2)
        {
            double before = Residuals.Largest;
            proximal.CenterOn(Iterate);
            Regularize();
            if (TryStep(Stride.Whole, refactors: changes > 0 || separable.Length > 0) is not int changed)
            {
                break;
            }

            // Rows that contradict each other on a face send their multipliers far off, and no later step brings them back.
            if (Vectors.MaxMagnitude(Iterate.Y) > Residuals.Slope / ActiveSetLevel)
            {
                break;
            }

            (changes, double residual) = (changed, Residuals.Largest);
            if (residual <= target || (residual <= Rounding && before <= Rounding && residual > 0.5 * before))
            {
                return Residuals.Size <= UnboundedSize;
            }

            setbacks += (changes > 0 && changes < 0.8 * fewest) || residual < 0.5 * least ? 0 : changes > 16 ? 2 : 1;
            (fewest, least) = (changes > 0 ? Math.Min(fewest, changes) : fewest, Math.Min(least, residual));
        }

        saved.CopyTo(Iterate);
        work.Adopt();
        Measure();
        return false;
    }

    // Returns how many variables changed sides, or null if a limit or a breakdown forbids the step.
    private int? TryStep(Stride stride, bool refactors)
    {
        if (!(CountsSteps ? guard.TryBeginIteration() : guard.HasTime()))
        {
            return null;
        }

        int? changes = null;
        if (!refactors || step.TryFactor())
        {
            // The old face predicts the next stage well, unless it cannot meet the rows: their multipliers would then leap far off.
            double leap = step.Aim(imbalance, rowResiduals);
            if (stride == Stride.Predicted && leap > LongestLeap * (Residuals.Slope + Vectors.MaxMagnitude(Iterate.Y)))
            {
                step.AimNowhere();
            }

            step.Take(Iterate, imbalance, searches: stride == Stride.Searched);
            changes = work.ReadFace();
            Measure();
        }

        if (CountsSteps)
        {
            guard.Record(Residuals.Largest);
        }

        return changes;
    }

    private void Measure()
    {
        model.Gradient(Iterate.X, gradient);
        Residuals.Measure(Iterate, gradient, model.LeastSlope);
    }

    private void Regularize()
    {
        Residuals.Imbalance.CopyTo(imbalance, 0);
        Residuals.RowResiduals.CopyTo(rowResiduals, 0);
        proximal.AddTo(Iterate, imbalance, rowResiduals);
    }
}
