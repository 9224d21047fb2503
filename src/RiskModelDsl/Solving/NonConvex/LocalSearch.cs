using RiskModelDsl.Compilation;
using RiskModelDsl.Modeling;
using RiskModelDsl.Numerics;
using RiskModelDsl.Programs;

namespace RiskModelDsl.Solving;

/// <summary>
/// The outer loop from one start: solve the convex surrogate, test its solution against the true problem's KKT conditions, and step
/// toward it as far as the merit falls. Every point after the first meets the convex rules.
/// </summary>
internal sealed class LocalSearch
{
    private const int DefaultMaxSteps = 2000;
    private const int Patience = 25;
    private readonly Compiled compiled;
    private readonly SolveRun run;
    private readonly SolveRun inner;
    private readonly SurrogateCurvature curvature;
    private readonly Merit merit;
    private readonly List<double> trace = [];
    private Linearisation here;
    private double[]? warmStart;
    private bool meetsConvexRules;
    private double bestResidual = double.PositiveInfinity;
    private int idleSteps;

    public LocalSearch(Compiled compiled, SolveRun run, double[] start)
    {
        (this.compiled, this.run) = (compiled, run);
        inner = run with { Options = run.Options with { Tolerance = Math.Min(run.Tolerance, 1e-8) * 1e-3, Trace = false } };
        curvature = new SurrogateCurvature(run.Options.Nonconvex, compiled.Problem.Scope.Market);
        merit = new Merit(compiled);
        here = new Linearisation(compiled, ValueAt(start));
    }

    /// <summary>The last solution of a surrogate that the search moved toward, with the true problem's certificate.</summary>
    public Answer? Best { get; private set; }

    /// <summary>Why a surrogate was not solved, or the limit that was hit.</summary>
    public Attempt? Failure { get; private set; }

    public IReadOnlyList<double> Trace => trace;

    public bool HasZeroError => IsNearlyFeasible && ZeroError.At(compiled.Problem, Best!.Valuation) <= run.Tolerance;

    public bool IsNearlyFeasible => Best?.Certificate.Feasibility <= 1e-3;

    public double Objective => merit.Objective(Best!.Valuation);

    /// <summary>Goes on until the residual is within the tolerance, or no more progress is made. A small error is always driven to 0.</summary>
    public void Advance(double tolerance)
    {
        bool IsDone() => Best is not null && Best.Certificate.Worst <= tolerance
            && (Best.Certificate.Verified || !(ZeroError.At(compiled.Problem, Best.Valuation) < 1e-3));
        for (idleSteps = 0; !IsDone() && Failure is null && idleSteps < Patience;)
        {
            if (trace.Count >= (run.Options.MaxIterations ?? DefaultMaxSteps))
            {
                Failure = new Attempt(Status.LimitReached, null, FormattableString.Invariant(
                    $"{Words.Of(run.Options.Nonconvex)} did not converge in {trace.Count} steps. Raise 'max_iterations'."))
                { IsFinal = run.Options.MaxIterations is not null };
                return;
            }

            Step();
        }
    }

    private void Step()
    {
        if (SolveSurrogate() is not { } solution)
        {
            return;
        }

        Linearisation? there = null;
        Answer answer = Answer.Of(
            compiled, probe => (there = new Linearisation(compiled, ValueAt(compiled.WeightsAt(probe.Point)))).Tangent(probe), solution, run.Tolerance);
        answer = ZeroError.Certify(compiled.Problem, answer, run.Tolerance) ?? answer;
        double residual = answer.Certificate.Worst;
        trace.Add(residual);
        merit.Reprice(here.At, solution.Multipliers);
        double before = merit.Of(here.At);
        (double fraction, Valuation? reached, double after) = LineSearch(there!.At, before, residual);
        if (reached is null)
        {
            curvature.Restart();
            idleSteps += Patience / 5;
            return;
        }

        double gain = meetsConvexRules ? (before - after) / (Math.Abs(before) + double.Epsilon) : 1;
        idleSteps = gain > 1e-9 || residual < 0.9 * bestResidual ? 0 : idleSteps + 1;
        bestResidual = double.MinNumber(bestResidual, residual);
        Best = fraction == 1 || Best is null ? answer : Best;
        MoveTo(fraction == 1 ? there : new Linearisation(compiled, reached), fraction, solution.Multipliers, gain);
    }

    private Solution? SolveSurrogate()
    {
        ConvexSum convex = Surrogate.ConvexObjective(compiled, here.At.Weights);
        double slopeSize = Math.Max(Scaling.SlopeSize(convex), Vectors.MaxMagnitude(here.SquaresGradient)) is > 0 and var size ? size : 1;
        ConvexSum objective = convex.Plus(here.Around(curvature.At(here, slopeSize), here.SquaresGradient));
        Reduction surrogate = Surrogate.Build(compiled, here, objective, slopeSize);

        // The true problem's certificate is the judge, so a step need only be good enough to take.
        Attempt attempt = inner.Solve(
            Reduction.None(surrogate.Program),
            solution => Inspection.Of(surrogate.Program, solution, 1e-5),
            warmStart ?? surrogate.MapStart(compiled.PointAt(here.At.Weights)));
        if (!attempt.IsCertified)
        {
            curvature.Restart();
            idleSteps += Patience / 3;
            Failure = attempt.IsFinal || !meetsConvexRules ? attempt : null;
            return null;
        }

        warmStart = attempt.Inspection!.Solution.Point;
        return surrogate.Undo(attempt.Inspection.Solution with { Multipliers = attempt.Inspection.Report.RowMultipliers });
    }

    // Near the end the merit changes by less than its rounding, and a curved rule can make a good step look bad; so the residual may vouch for a step.
    private (double Fraction, Valuation? Reached, double Merit) LineSearch(Valuation full, double before, double residual)
    {
        bool isVouchedFor = residual < Math.Min(0.7 * bestResidual, 1e-3);
        for (double fraction = 1; fraction > 1e-3; fraction *= 0.4)
        {
            double[] weights = Vectors.Scaled(here.At.Weights, 1 - fraction);
            Vectors.AddScaled(weights, fraction, full.Weights);
            Valuation trial = fraction == 1 ? full : ValueAt(weights);
            double after = merit.Of(trial);
            bool isDefined = double.IsFinite(after) && Math.Abs(trial.Risk) > Riskless.Level(trial.Measure, trial.Weights);
            if (isDefined && (!meetsConvexRules || isVouchedFor || !(after > before + (1e-13 * Math.Abs(before)))))
            {
                return (fraction, trial, after);
            }
        }

        return (0, null, before);
    }

    private void MoveTo(Linearisation next, double fraction, double[] multipliers, double gain)
    {
        if (meetsConvexRules)
        {
            (double[] step, double[] change) = ([.. next.At.Weights], next.NonConvexGradient(multipliers));
            Vectors.AddScaled(step, -1, here.At.Weights);
            Vectors.AddScaled(change, -1, here.NonConvexGradient(multipliers));
            bool isSlow = gain < 0.2 && trace.Count > 2 * curvature.Period && !(trace[^1] < 0.3 * trace[^(1 + curvature.Period)]);
            curvature.Learn(step, change, isSlow);
        }

        if (fraction == 1)
        {
            curvature.Loosen();
        }
        else
        {
            curvature.Tighten(fraction);
        }

        (here, meetsConvexRules) = (next, meetsConvexRules || fraction == 1);
    }

    private Valuation ValueAt(double[] weights) => new(compiled.Problem.Scope, compiled.Problem.Risk, weights);
}
