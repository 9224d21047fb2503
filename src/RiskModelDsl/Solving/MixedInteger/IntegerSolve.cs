using RiskModelDsl.Compilation;
using RiskModelDsl.Expressions;
using RiskModelDsl.Modeling;
using RiskModelDsl.Programs;

namespace RiskModelDsl.Solving;

/// <summary>
/// Solves a problem with integer rules or variables. The backend chooses the names and switches, and proves a bound; the
/// continuous model on those is then solved and certified like any other, and its objective is held against the bound.
/// </summary>
internal static class IntegerSolve
{
    private static readonly TimeSpan WindingUp = TimeSpan.FromSeconds(0.5);

    public static Result Run(Problem problem, SolveRun run, double[]? start)
    {
        ISolver backend = IntegerCall.Backend(run);
        string reason = run.Named is not null ? "The backend was asked for by name."
            : "auto chose branch_and_bound, because the model has integer constraints.";
        Compiled compiled = Compiler.Compile(problem);
        if (Refusal(compiled, backend) is { } refusal)
        {
            return new Result(Status.Unsupported, refusal);
        }

        try
        {
            Result? relaxed = WithoutIntegerRules(problem, IntegerCall.ForContinuous(run), start);
            return Settled(problem, relaxed, run) ?? Search(problem, run, start ?? relaxed?.Valuation?.Weights, relaxed);
        }
        finally
        {
            (run.Log.Backend, run.Log.Compiled, run.Log.Reason) = (backend.Name, compiled, reason);
        }
    }

    private static string? Refusal(Compiled compiled, ISolver backend)
    {
        Problem problem = compiled.Problem;
        ConvexProgram program = compiled.Divisor?.Barrier is { } barrier
            ? compiled.Program.With(compiled.Program.Objective.Plus(new ConvexSum(barrier)))
            : compiled.Program;
        return backend.Refusal(program) is { } refusal
                ? $"The backend {backend.Name} cannot take this model: {refusal.TrimEnd('.')}."
                    + " Integer constraints run on branch_and_bound, which 'solver: auto' chooses."
            : problem.IsNonConvex
                ? "Integer rules, such as 'cardinality' and 'min_position', cannot be combined with a quantity or an objective "
                    + "that is not convex, such as 'risk_share' or 'fit: closest'."
            : problem.Goal is RatioGoal { IsProportional: true }
                ? "With integer rules, such as 'cardinality' or 'min_position', risk budgets need 'fit: ratio'."
            : problem.Goal is RatioGoal && problem.Mandate.FirstOrDefault(Support.MixesNamesWithOthers) is { } mixed
                ? $"Under an objective that is a ratio, '{mixed.Name}' cannot add a 'cardinality' to other quantities. Bound each."
            : problem.Goal is RatioGoal && program.Integers.Any(i => program.Lower[i] < 0 || program.Upper[i] > 1)
                ? "Under an objective that is a ratio, integer variables must be binary."
            : null;
    }

    private static Result? WithoutIntegerRules(Problem problem, SolveRun run, double[]? start) =>
        problem.Goal is SumGoal { Expression.Shape: Shape.Integer } ? null
        : Pipeline.SolveContinuous(problem with { Mandate = Support.ContinuousRules(problem.Mandate) }, run, start);

    // An optimum under fewer rules that meets them all is its own bound.
    private static Result? Settled(Problem problem, Result? relaxed, SolveRun run) => relaxed?.Status switch
    {
        Status.Infeasible => relaxed,
        Status.Optimal when Support.Broken(problem.Mandate, relaxed.Valuation!, run.Tolerance) is null =>
            relaxed with { Bound = relaxed.Objective, Gap = 0, BoundIsChecked = true },
        _ => null,
    };

    private static Result Search(Problem problem, SolveRun run, double[]? guess, Result? relaxed)
    {
        FirstPortfolio first = FirstPortfolio.Find(problem, guess, IntegerCall.Aside(run));
        Formulation formulation = Formulation.Of(first, run);
        run.Log.Iterations = IntegerCall.OnlyChoosesNames(run) ? 0 : run.Log.Iterations;
        Solution found = UntilStopped(formulation, run);

        // The search may have been stopped, and what it found is still to be reported.
        using LongWork windingUp = LongWork.OnlyUnder(run.Options.AnswersWhenCancelled ? default : run.Cancellation);
        if (found.HitLimit && problem.Goal is SumGoal && relaxed is { Status: Status.Optimal, Valuation: { } floor })
        {
            // A search cut short may not yet have proved as much as the optimum without integer rules does.
            double proved = formulation.ValueAt(floor).Value;
            found = found.ObjectiveBound > proved ? found : found with { ObjectiveBound = proved, IsChecked = true };
        }

        if (!found.HasPoint || found.Reason is StopReason.Failed or StopReason.Infeasible or StopReason.Unbounded)
        {
            return found.HitLimit ? IntegerVerdict.Limited(formulation, formulation.First.Valuation!, found, run)
                : IntegerCall.Failure(found, run);
        }

        run.Log.Given = formulation.Program;
        return IntegerVerdict.Of(formulation, found, OnSupport(problem, formulation, found, run), run);
    }

    // After a stop, the weights on the chosen names get a moment more. If that is too short, the search's own are the incumbent.
    private static Result OnSupport(Problem problem, Formulation formulation, Solution found, SolveRun run)
    {
        using var later = new CancellationTokenSource();
        using CancellationTokenRegistration delay = run.Cancellation.Register(() => later.CancelAfter(WindingUp));
        SolveRun last = run.Options.AnswersWhenCancelled ? run with { Cancellation = later.Token } : run;
        try
        {
            return last.Supervise(formulation.SupportAt(found.Point), (support, within) =>
                support.Solve(problem, within, formulation.ValuationAt(found.Point).Weights));
        }
        catch (Exception stop) when (run.IsStop(stop))
        {
            return run.OutOfTime.ToFailure();
        }
    }

    private static Solution UntilStopped(Formulation formulation, SolveRun run)
    {
        using LongWork? step = LongWork.Step("choosing names");
        var latest = new Solution(StopReason.TimeLimit);
        void Watch(Solution best)
        {
            latest = best;
            if (best.HasPoint && (step is not null || run.Options.OnSearch is not null))
            {
                SearchState state = formulation.StateOf(best);
                step?.Tell(state.ToString());
                run.Options.OnSearch?.Invoke(state);
            }
        }

        try
        {
            double gap = formulation.GapFor(run.Options.Gap);
            Solution found = IntegerCall.Solve(formulation.Program, formulation.Size, run, run.Tolerance, formulation.Start, gap, Watch);
            if (found is not { Reason: StopReason.TimeLimit, HasPoint: false, Iterations: 0 })
            {
                return found;
            }
        }
        catch (OperationCanceledException stop) when (run.IsStop(stop))
        {
            // What it last showed stands.
        }

        run.Log.Iterations += latest.Iterations;
        return latest with { Reason = StopReason.TimeLimit };
    }
}
