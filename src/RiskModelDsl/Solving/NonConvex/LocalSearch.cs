using RiskModelDsl.Certificates;
using RiskModelDsl.Certification;
using RiskModelDsl.Compilation;
using RiskModelDsl.Expressions;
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

    // A surrogate is solved to this share of the tolerance, so that its error does not show in the true problem's certificate.
    private const double InnerShare = 1e-3;

    // A violation or an error this small is within the reach of a few more steps.
    private const double Near = 1e-3;

    // Residuals below this are those of a step worth taking, though not of an answer.
    private const double StepTolerance = 1e-4;

    // A relative gain of the merit that is no progress, and a loss that is only round-off.
    private const double IdleGain = 1e-9;
    private const double MeritRoundOff = 1e-12;

    // Where a step must be cut shorter than this, a new surrogate does better.
    private const double LeastFraction = 1e-3;

    private readonly Compiled compiled;
    private readonly SolveRun run;
    private readonly SolveRun inner;
    private readonly SurrogateCurvature curvature;
    private readonly Merit merit;
    private readonly IndexRounds? rounds;
    private readonly List<double> trace = [];
    private Linearisation here;
    private double[]? warmStart;
    private bool meetsConvexRules;
    private double bestResidual = double.PositiveInfinity;
    private int idleSteps;

    public LocalSearch(Compiled compiled, SolveRun run, double[] start)
    {
        (this.compiled, this.run) = (compiled, run);
        double tolerance = Math.Min(run.Tolerance, SolverOptions.DefaultTolerance) * InnerShare;
        inner = run with { Options = run.Options with { Tolerance = tolerance, Trace = false } };
        curvature = new SurrogateCurvature(run.Options.Nonconvex, compiled);
        merit = new Merit(compiled);
        here = new Linearisation(compiled, new Valuation(compiled.Problem.Scope, compiled.Problem.Risk, start));
        rounds = here.Index is { } index ? new IndexRounds(index.Shares.Length) : null;
    }

    /// <summary>The last solution of a surrogate that the search moved toward, with the true problem's certificate.</summary>
    public PortfolioCandidate? Best { get; private set; }

    /// <summary>Why a surrogate was not solved, or the limit that was hit.</summary>
    public Attempt? Failure { get; private set; }

    public IReadOnlyList<double> Trace => trace;

    public bool HasZeroError => IsNearlyFeasible && ZeroError.At(compiled.Problem, Best!.Valuation) <= run.Tolerance;

    public bool IsNearlyFeasible => Best?.Certificate.Feasibility <= Near;

    public double Objective => merit.Objective(Best!.Valuation);

    /// <summary>
    /// Goes on until the residual is within the tolerance, or no more progress is made. A small error is always driven to 0.
    /// </summary>
    public void Advance(double tolerance, int pauseAtStep = int.MaxValue)
    {
        bool IsDone() => Best is not null && Best.Certificate.Worst <= tolerance
            && (Best.Certificate.Verified || !(ZeroError.At(compiled.Problem, Best.Valuation) < Near));
        for (idleSteps = 0; !IsDone() && Failure is null && idleSteps < Patience && trace.Count < pauseAtStep;)
        {
            if (trace.Count >= (run.Options.MaxIterations ?? DefaultMaxSteps))
            {
                Failure = new Attempt(Status.LimitReached, null, FormattableString.Invariant(
                    $"{Words.Of(run.Options.Nonconvex)} did not converge in {trace.Count} steps. Raise 'max_iterations'."))
                { IsFinal = run.Options.MaxIterations is not null };
                return;
            }

            try
            {
                Step();
            }
            catch (TimeLimitException) when (run.IsOutOfTime)
            {
                Failure = run.OutOfTime;
            }
        }
    }

    private void Step()
    {
        if (Propose(here) is not { } proposal)
        {
            return;
        }

        (double[] multipliers, double[]? indexSlopes) = (proposal.Candidate.Solution.Multipliers, rounds?.Multipliers);
        merit.Reprice(here.At, multipliers);
        double before = merit.Of(here.At);

        // Along a curved kink or rule, a good step first makes things worse. One more step from there corrects it (the Maratos effect).
        bool isGood = IsGood(proposal, before), isCurved = here.Rows.Length > 0 || rounds is not null;
        if (!isGood && isCurved && Propose(proposal.There) is { } corrected && IsGood(corrected, before))
        {
            (proposal, isGood) = (corrected, true);
        }

        trace.Add(proposal.Residual);
        (double fraction, Linearisation? reached) = isGood ? (1, proposal.There) : Backtrack(proposal.There.At, before);
        if (reached is null)
        {
            curvature.Restart();
            idleSteps += Patience / 5;
            return;
        }

        double gain = meetsConvexRules ? (before - merit.Of(reached.At)) / (Math.Abs(before) + double.Epsilon) : 1;
        idleSteps = gain > IdleGain || proposal.Residual < 0.9 * bestResidual ? 0 : idleSteps + 1;
        bestResidual = double.MinNumber(bestResidual, proposal.Residual);
        Best = isGood || Best is null ? proposal.Candidate : Best;
        MoveTo(reached, fraction, at => at.NonConvexGradient(multipliers, indexSlopes), gain);
    }

    private Proposal? Propose(Linearisation from)
    {
        if (SolveSurrogate(from) is not { } solution)
        {
            return null;
        }

        Linearisation? there = null;
        ConvexProgram Tangent(Probe probe) =>
            (there = new Linearisation(compiled, compiled.ValuationAt(probe.Point))).Tangent(probe, rounds?.Multipliers);
        PortfolioCandidate candidate = PortfolioCandidate.Of(compiled, Tangent, solution, run.Tolerance);
        candidate = rounds is null ? candidate : there!.Index!.Completed(candidate, rounds.Multipliers);
        return new Proposal(ZeroError.Certify(compiled.Problem, candidate, run.Tolerance) ?? candidate, there!);
    }

    private Solution? SolveSurrogate(Linearisation from)
    {
        ConvexSum convex = Surrogate.ConvexObjective(compiled, from.At.Weights);
        double unit = compiled.Problem.Unit;
        double length = Math.Max(Vectors.SumOfMagnitudes(from.At.Weights), unit);
        double convexSlope = Resizing.Of(convex, _ => unit).SlopeSize() / unit * (compiled.IsSquared ? length / unit : 1);
        double slopeSize = Math.Max(convexSlope, Vectors.MaxMagnitude(from.SquaresGradient)) is > 0 and var size ? size
            : from.Index?.SlopeSize / unit ?? 1;
        ConvexSum objective = convex.Plus(from.Around(curvature.At(from, slopeSize / length), from.SquaresGradient));
        Reduction surrogate = Surrogate.Build(compiled, from, objective, slopeSize);
        double[] Start() => warmStart ?? surrogate.MapStart(compiled.PointAt(from.At));

        Solution? solution = rounds is null
            ? Solve(surrogate.Program, Start())
            : rounds.Solve(from, surrogate.Program, model => Solve(surrogate.Program.With(model), Start()));
        return solution is null ? null : surrogate.Undo(solution);
    }

    // The true problem's certificate is the judge, so a step need only be good enough to take.
    private Solution? Solve(ConvexProgram program, double[] start)
    {
        Attempt attempt = inner.Solve(Reduction.None(program), solution => Candidate.Of(program, solution, StepTolerance), start);
        if (!attempt.IsCertified)
        {
            curvature.Restart();
            idleSteps += Patience / 3;
            Failure = attempt.IsFinal || (!meetsConvexRules && idleSteps > Patience / 2) ? attempt : null;
            return null;
        }

        warmStart = attempt.Candidate!.Solution.Point;
        return attempt.Candidate.Solution with { Multipliers = attempt.Candidate.Report.RowMultipliers };
    }

    // Near the end the merit changes by less than its rounding, so a falling residual may vouch for a step.
    private bool IsGood(Proposal proposal, double before)
    {
        bool isVouchedFor = !meetsConvexRules || proposal.Residual < Math.Min(0.7 * bestResidual, StepTolerance);
        return IsBelow(proposal.There.At, isVouchedFor ? double.PositiveInfinity : before);
    }

    private bool IsBelow(Valuation trial, double ceiling) =>
        merit.Of(trial) is var value && double.IsFinite(value) && !(value > ceiling + (MeritRoundOff * Math.Abs(ceiling)))
        && Math.Abs(trial.Risk) > Riskless.Level(trial.Measure, trial.Weights);

    private (double Fraction, Linearisation? Reached) Backtrack(Valuation target, double before)
    {
        for (double fraction = 0.4; fraction > LeastFraction; fraction *= 0.4)
        {
            Valuation trial = here.At.Toward(target, fraction);
            if (IsBelow(trial, meetsConvexRules ? before : double.PositiveInfinity))
            {
                return (fraction, new Linearisation(compiled, trial));
            }
        }

        return (0, null);
    }

    private void MoveTo(Linearisation next, double fraction, Func<Linearisation, double[]> gradient, double gain)
    {
        if (meetsConvexRules)
        {
            (double[] step, double[] change) = ([.. next.At.Weights], gradient(next));
            Vectors.AddScaled(step, -1, here.At.Weights);
            Vectors.AddScaled(change, -1, gradient(here));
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

    /// <summary>A surrogate's solution with the true problem's certificate, and the tangents there.</summary>
    private sealed record Proposal(PortfolioCandidate Candidate, Linearisation There)
    {
        public double Residual => Candidate.Certificate.Worst;
    }
}
