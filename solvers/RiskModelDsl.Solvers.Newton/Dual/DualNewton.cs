using RiskModelDsl.Certificates;
using RiskModelDsl.Numerics;
using RiskModelDsl.Programs;

namespace RiskModelDsl.Solvers.Dual;

/// <summary>
/// The <c>newton</c> backend on factor models with kinks, caps on risk or many rows. A proximal term ½ρ‖x − anchor‖² makes the dual
/// function smooth, and semismooth Newton steps climb it. Near its top the anchor moves to x and ρ falls, which begins the next stage.
/// </summary>
internal sealed class DualNewton
{
    private const int DefaultMaxIterations = 1000;

    // A variable with no curvature takes the stages one vertex at a time, and a small model gains nothing from the structure.
    private const int MostFlat = 64;
    private const int FewestCurved = 50;

    // At first ρ is this share of the typical slope over the typical variable. The slope may vanish at the anchor.
    private const double FirstLevel = 0.1;
    private const double LeastFirstSlope = 1e-2;

    // ρ stays above this share of the force over the point's size, or the rounding of a force would move x too far.
    private const double LeastLevel = 1e-4;

    // The factors by which ρ falls after a stage, and after one that took at most a step.
    private const double Fall = 0.2;
    private const double SteepFall = 0.03;

    // A stage ends when its own residual is this share of what the proximal term adds.
    private const double StageShare = 0.2;
    private const int MostStageSteps = 60;
    private const int MostStages = 40;

    // The damping falls after a full step, and rises by as much as a step was cut short.
    private const double FirstDamping = 1e-2;
    private const double DampingFall = 0.1;
    private const double LeastDamping = 1e-14;
    private const double LeastRaisedDamping = 1e-8;
    private const double MostDamping = 1e3;

    // Shares of the tolerance. The first leaves room for the certificate's other scales; below the second a further step gains nothing.
    private const double Sufficient = 1e-2;
    private const double Ample = 1e-5;

    // A witness is tried when the dual function has risen by this many times the objective's size, and after each such rise again.
    private const double Growth = 30;

    // No force and no size of a scaled program is this large.
    private const double Diverged = 1e9;

    private readonly SeparableProgram program;
    private readonly DualFunction dual;
    private readonly DualStep step;
    private readonly IterationGuard guard;
    private double damping = FirstDamping, nextWitness = Growth;

    private DualNewton(SeparableProgram program, double[]? start, IterationGuard guard)
    {
        (this.program, this.guard) = (program, guard);
        dual = new DualFunction(program, FirstAnchor(program, start));
        step = new DualStep(program, dual);
    }

    /// <summary>Whether this method is reliably quicker than an interior-point method.</summary>
    public static bool IsFastestFor(SeparableProgram program) => program is { Curved: >= FewestCurved, Flat: <= MostFlat };

    public static Solution Solve(SeparableProgram program, SolveSettings settings, CancellationToken cancellation)
    {
        var method = new DualNewton(program, settings.Start, new IterationGuard(settings, DefaultMaxIterations, cancellation));
        return Answer.Of(program, method.dual, method.Run(settings.Tolerance), method.guard);
    }

    // Without a start: the holdings, else the benchmark, else equal weights.
    private static double[] FirstAnchor(SeparableProgram program, double[]? start)
    {
        Shape? centred = program.Shapes.Where(shape => Vectors.MaxMagnitude(shape.Center) > 0).MinBy(shape => shape.Power);
        double[] anchor = start?[..program.Length] ?? centred?.Center.ToArray() ?? Vectors.Filled(program.Length, 1.0 / program.Length);
        anchor[^1] = program.Ties is not null && start is null ? 1 : anchor[^1];
        Vectors.AtLeast(anchor, 1, program.Lower, anchor);
        Vectors.AtMost(anchor, program.Upper, anchor);
        return anchor;
    }

    private StopReason Run(double tolerance)
    {
        // Held so firmly, x is the anchor, which gives the first units.
        dual.Proximity = Diverged;
        dual.Evaluate();
        var first = Residuals.Of(program, dual);
        double slope = Math.Max(first.Slope, LeastFirstSlope);
        dual.Proximity = FirstLevel * slope * program.Length / first.Size;
        dual.Evaluate();
        (int stages, int steps, double before) = (0, 0, double.PositiveInfinity);
        while (true)
        {
            var now = Residuals.Of(program, dual);
            if (now.Largest <= Ample * tolerance || (now.Largest <= Sufficient * tolerance && now.Largest > 0.3 * before))
            {
                return StopReason.Converged;
            }

            if (HasWitness(slope * first.Size))
            {
                return StopReason.Infeasible;
            }

            if (!(now.Force + now.Size < Diverged) || steps == MostStageSteps || stages == MostStages || !guard.TryBeginIteration())
            {
                return StopReason.Stalled;
            }

            guard.Record(before = now.Largest);
            if (now.Rows <= Math.Max(StageShare * Math.Min(now.Distance, now.Pull), Sufficient * tolerance * StageShare))
            {
                double least = LeastLevel * now.Force / now.Size;
                BeginStage(Math.Max(dual.Proximity * (steps <= 1 ? SteepFall : Fall), least));
                (stages, steps) = (stages + 1, 0);
            }
            else if (TryClimb())
            {
                steps++;
            }
            else
            {
                return StopReason.Stalled;
            }
        }
    }

    // At the old prices x would leap far past many bounds. Newton's step on the old face moves the prices along, if that is better.
    private void BeginStage(double proximity)
    {
        dual.Soften(dual.Proximity - proximity);
        step.Linearize();
        step.Release(dual.Proximity);
        dual.Proximity = proximity;
        dual.X.CopyTo(dual.Anchor, 0);
        dual.Evaluate();
        double unmoved = dual.Value;
        if (step.TryAim(damping))
        {
            step.Move(1);
            if (!(dual.Value >= unmoved))
            {
                step.Move(0);
            }
        }
    }

    private bool TryClimb()
    {
        step.Linearize();
        while (!step.TryAim(damping) || !(step.Ascent > 0))
        {
            if ((damping = 100 * Math.Max(damping, LeastRaisedDamping)) > MostDamping)
            {
                return false;
            }
        }

        double length = LineSearch.Run(step, dual);
        damping = length == 1
            ? Math.Max(DampingFall * damping, LeastDamping)
            : Math.Min(Math.Max(damping, LeastRaisedDamping) * Math.Min(1 / length, MostDamping), 1);
        return true;
    }

    // Where the rows clash, the dual function rises without limit along a Farkas witness.
    private bool HasWitness(double objectiveSize)
    {
        double rise = (dual.Value - dual.Levels[^1]) / objectiveSize;
        if (!(rise > nextWitness))
        {
            return false;
        }

        nextWitness = Growth * rise;
        return WitnessCheck.ProvesInfeasible(program.Source, Answer.Of(program, dual, StopReason.Infeasible, guard));
    }
}
