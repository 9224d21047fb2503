using RiskModelDsl.Programs;

namespace RiskModelDsl.Solvers.InteriorPoint;

/// <summary>
/// Mehrotra's predictor-corrector method, with a line search where the functions are not linear, and a polish at the end.
/// </summary>
internal sealed class PathFollower
{
    private const int MostHalvings = 30;
    private const double ShortPredictor = 0.05;

    // A corrector costs a solve, which is cheap beside a dense factorisation of this size. A long step needs none.
    private const int CorrectorsFrom = 250;
    private const int MostCorrectors = 2;
    private const double LongStep = 0.9;

    // The user's start is tried where the usual one is outside a domain, so it is moved inward by this little only.
    private const double StartMargin = 1e-3;

    // A Newton system is solved to this share of the merit, taken as at most the second figure, and no further than round-off.
    private const double Forcing = 1e-3;
    private const double LargestMerit = 1e-2;
    private const double RoundOff = 1e-15;

    private static readonly StepLengths Full = new(1, 1);
    private readonly SolveSettings settings;
    private readonly IterationGuard guard;
    private readonly InteriorState state;
    private readonly NewtonDirection direction;
    private readonly Polish polish;
    private readonly ScenarioExchange exchange;
    private readonly InfeasibilityWatch watch;
    private readonly bool isNonlinear;
    private readonly int correctors;

    private PathFollower(ConvexProgram program, StandardForm form, SolveSettings settings, IterationGuard guard)
    {
        (this.settings, this.guard) = (settings, guard);
        var solver = new KktSolver(form.Matrix);
        state = new InteriorState(form);
        direction = new NewtonDirection(form, state, solver);
        polish = new Polish(form, solver, guard, settings.Tolerance);
        exchange = new ScenarioExchange(form, state);
        watch = new InfeasibilityWatch(program, form);
        isNonlinear = form.IsNonlinear;
        correctors = solver.DenseSize >= CorrectorsFrom ? MostCorrectors : 0;
    }

    /// <summary>Lowers a program, and follows its path from a point of about this size.</summary>
    public static Solution Solve(
        ConvexProgram program,
        SolveSettings settings,
        IterationGuard guard,
        ScenarioSubset[] subsets,
        ReadOnlySpan<Strategy> strategies,
        double scale = 1)
    {
        var lowering = new Lowering(program, subsets);
        var follower = new PathFollower(program, new StandardForm(lowering, scale), settings, guard);
        return lowering.Reduction.Undo(follower.Solve(strategies));
    }

    private Solution Solve(ReadOnlySpan<Strategy> strategies)
    {
        if (settings.Start is { } start && strategies[0].IsBold && TryFinishFrom(start))
        {
            return polish.Best.ToSolution(guard, StopReason.Converged);
        }

        StopReason reason = StopReason.Failed;
        foreach (Strategy strategy in strategies)
        {
            if (!state.TryStart(null, 0.5, strategy.StartingMu) && !state.TryStart(settings.Start, StartMargin, strategy.StartingMu))
            {
                return guard.Finish(StopReason.Failed, [], []) with
                {
                    Message = "A function is not finite at equal weights; give the solver a `start` inside its domain.",
                };
            }

            reason = Follow(strategy);
            if (watch.Proof is { } proof)
            {
                Solution finished = guard.Finish(reason, [], []);
                return proof with { Iterations = finished.Iterations, Trace = finished.Trace };
            }

            if (reason == StopReason.Converged || guard.Limit is not null)
            {
                break;
            }
        }

        return polish.Best.ToSolution(guard, reason);
    }

    // After a small change few bounds change sides, and the polish finds them. Where it does not, the path is joined near its end.
    private bool TryFinishFrom(double[] start)
    {
        bool isFinished = polish.Price(state.Tighten(start)) is { } near
            && (polish.TryFinish(near) || (state.TryStartBeside(near) && Follow(Strategy.Warm) == StopReason.Converged));
        if (!isFinished && guard.Limit is null)
        {
            polish.Best.Forget();
        }

        return isFinished;
    }

    private StopReason Follow(Strategy strategy)
    {
        var progress = new Progress(state.Units, strategy.Patience);
        while (progress.Verdict is null && guard.TryBeginIteration())
        {
            (Units units, double merit) = (state.Units, state.Residuals.Merit(state.Units));
            if (!TryStep(strategy))
            {
                break;
            }

            progress.Record(state, state.Residuals.Merit(units) / merit);
            guard.Record(state.Residuals.Error(state.Units));
            if (watch.HasProof(state))
            {
                return StopReason.Infeasible;
            }

            if ((progress.IsTimeToPolish() && (polish.TryFinish(state) || !state.TryEvaluate())) || !TryExchange())
            {
                break;
            }
        }

        return progress.Verdict == StopReason.Infeasible && watch.HasProof(state, isLastChance: true) ? StopReason.Infeasible
            : polish.TryFinishOrKeep(state) ? StopReason.Converged
            : progress.Verdict ?? StopReason.Stalled;
    }

    private bool TryExchange()
    {
        if (!exchange.Run())
        {
            return true;
        }

        polish.Best.Forget();
        return state.TryEvaluate();
    }

    private bool TryStep(Strategy strategy)
    {
        if (!direction.TryLinearize(strategy))
        {
            return false;
        }

        double accuracy = Math.Max(Forcing * Math.Min(state.Residuals.Merit(state.Units), LargestMerit), RoundOff);
        StepLengths predicted = direction.Aim(0, 0, null).AtMost(Full);
        polish.GuessActiveSet(state);
        double mu = Centering(strategy, predicted) * state.Residuals.Gap / Math.Max(state.Degree, 1);

        // After a short predictor, the second-order term of its full length would be far too large.
        double correction = strategy.Correction * (predicted.Least < ShortPredictor ? predicted.Least : 1);
        StepLengths room = direction.Aim(mu, correction, accuracy);
        int left = strategy.IsBold ? correctors : 0;
        while (left-- > 0 && room.Least < LongStep && direction.TryRecenter(mu, room, accuracy) is { } longer)
        {
            room = longer;
        }

        StepLengths lengths = room.Times(strategy.BoundaryShare).AtMost(Full);
        return lengths.Least > 0 && TryMove(lengths, strategy);
    }

    // The linear model does not know of the residuals that curvature brings back, so μ is not let run ahead of them.
    private double Centering(Strategy strategy, StepLengths predicted)
    {
        double gap = state.Residuals.Gap;
        if (gap == 0)
        {
            return 0;
        }

        double lag = state.Residuals.InfeasibilityOverGap(state.Units);
        if (predicted.Least < ShortPredictor && lag > 1)
        {
            // The iterate is jammed against its bounds while still far from feasible, and only a larger μ frees it.
            return Math.Min(lag, 100);
        }

        double least = isNonlinear ? Math.Min(0.03 * lag, 0.6) : 0;
        return Math.Min(Math.Max(Math.Pow(state.Gap(predicted) / gap, 3), Math.Max(least, strategy.LeastCentering)), 1);
    }

    private bool TryMove(StepLengths lengths, Strategy strategy)
    {
        Units units = state.Units;
        double allowed = isNonlinear ? strategy.Leniency * state.Residuals.Merit(units) : double.PositiveInfinity;
        state.Move(direction.Step, lengths);
        for (int halving = 0; halving < MostHalvings; halving++)
        {
            if (state.TryEvaluate() && state.Residuals.Merit(units) <= allowed)
            {
                state.Inequalities.ResetSlacks(state.Iterate.Levels);
                return true;
            }

            lengths = lengths.Times(0.5);
            state.Move(direction.Step, lengths.Times(-1));
        }

        return false;
    }
}
