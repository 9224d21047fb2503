using RiskModelDsl.Compilation;
using RiskModelDsl.Expressions;
using RiskModelDsl.Mistakes;
using RiskModelDsl.Modeling;
using RiskModelDsl.Numerics;
using RiskModelDsl.Results;

namespace RiskModelDsl.Solving;

/// <summary>The way from a model to a result.</summary>
internal static class Pipeline
{
    // A sum below this share of the weights' magnitudes, or below the floor, is a solver's 0, and nothing is divided by it.
    private const double LeastNetShare = 1e-9;
    private const double LeastSum = 1e-12;

    // What a certified answer leaves of a violation, once it is scaled.
    private const double NegligibleViolation = 1e-6;

    public static Result Solve(ModelState model, Func<Review> review, CancellationToken cancellation)
    {
        cancellation = cancellation.CanBeCanceled ? cancellation : LongWork.Cancellation;
        cancellation.ThrowIfCancellationRequested();
        using LongWork? step = LongWork.Step("Solving");
        var log = new SolveLog(model.Backend);
        var run = new SolveRun(
            model.Solver ?? (model.Backend == Backends.Auto ? null : Backends.Get(model.Backend)), model.Options, log, cancellation);
        Result result;
        Mandate? mandate = null;
        try
        {
            mandate = model.Mandate;
            result = run.Supervise(model, Solve);
        }
        catch (ModelException error)
        {
            result = new Result(Status.Invalid, error.Message);
        }
        catch (CallbackException error)
        {
            result = new Result(Status.Invalid, error.Describe(model.Market.Labels));
        }
        catch (OutcomeException outcome)
        {
            result = outcome.Result;
        }

        bool hasOtherWarnings = model.Market.Warnings.Count + (mandate?.Warnings.Count ?? 0) > 0;
        result = mandate is null ? result : review().AddTo(result);
        return result with
        {
            State = model,
            Warnings = hasOtherWarnings ? [.. model.Market.Warnings, .. mandate?.Warnings ?? [], .. result.Warnings] : result.Warnings,
            Solver = log.ToReport(),
            Log = log,
        };
    }

    /// <summary>The model with its names and its risk measure resolved. An adaptive scale takes a solve of its own.</summary>
    public static Problem Prepare(ModelState model, SolveRun run) => new(
        model.Scope,
        model.Risk.Bind(model.Market, () => BestSharpeRatio.LongOnly(model.Market, run)),
        model.Mandate,
        model.Goal);

    /// <summary>Solves a problem with no integer constraints.</summary>
    /// <param name="problem">The problem.</param>
    /// <param name="run">The way to the backend.</param>
    /// <param name="start">Weights to start from.</param>
    public static Result SolveContinuous(Problem problem, SolveRun run, double[]? start)
    {
        run = problem.Mandate.HasFurtherRules ? run with { Conflicts = new ConflictSearch(problem, run) }
            : run.Conflicts is null ? run
            : run with { Conflicts = null };
        return problem.IsNonConvex ? NonConvexSolve.Run(problem, run, start)
            : problem.Goal is RatioGoal ? RatioSolve.Run(problem, run, start)
            : SumSolve.Run(problem, run, start);
    }

    private static Result Solve(ModelState model, SolveRun run)
    {
        Require.That(
            !model.Normalizes || model.Mandate.Budget is null || model.Mandate.FixedBudget == 1,
            $"'normalize' would break the stated budget. Use it with 'budget: free'.");
        Problem problem = Prepare(model, run);
        double[]? start = model.Options.Start is { } given ? model.Scope.Held(given).Resolve(model.Market.Labels, "start") : null;
        Result result = problem.Goal switch
        {
            ImpossibleGoal impossible => new Result(Status.NoSolution, impossible.Reason),
            GivenGoal weights => Evaluation.Run(problem, weights.Weights, run, inner => SolveAny(inner, run.Diagnostic, null)),
            _ => problem.Mandate.HasSoftRules ? SolveByPriority(problem, run, start) : SolveAny(problem, run, start),
        };
        result = result.Status == Status.Failed ? ExactMandate.ConflictOnExactBackend(problem, run) ?? result : result;
        result = DefinitionCheck.Checked(problem.Goal, result, run.Log.Compiled);
        result = Smoothness.Checked(result, run.Log.Compiled, run.Options);
        if (result.Valuation is { } valuation)
        {
            CheckUsersClaims(model, problem, valuation);
            result = problem.Mandate.HasSoftRules
                ? result with { Warnings = [.. result.Warnings, .. RuleReports.GaveWay(problem.Mandate, valuation, run.Tolerance)] }
                : result;
            result = model.Scope is { Definitions.IsEmpty: true, Variables.IsEmpty: true }
                ? result
                : WithValues(result, problem.Mandate.Context);
            result = model.Normalizes && model.Mandate.Budget is null ? Normalized(result, model.Mandate) : result;
            result = model.TargetVolatility is null ? result : LeveredLimits.Checked(result, model.Mandate, model.TargetVolatility);
        }

        return problem.Risk.Scale is null ? result : result with { Scale = problem.Risk.Scale };
    }

    private static Result SolveAny(Problem problem, SolveRun run, double[]? start) =>
        problem.IsInteger ? IntegerSolve.Run(problem, run, start) : RecoveryPolicy.Solve(problem, run, start);

    private static Result SolveByPriority(Problem problem, SolveRun run, double[]? start)
    {
        Result Stage(Problem stage) => DefinitionCheck.Checked(stage.Goal, SolveAny(stage, run, start), run.Log.Compiled);

        (Problem held, bool isGlobal, Result? sole) = Priorities.Settle(problem, Stage, run.Tolerance);
        Result result = sole ?? SolveAny(held, run, start);
        return result.Status == Status.Optimal && !isGlobal ? result with { Status = Status.LocalOptimum } : result;
    }

    private static Result WithValues(Result result, Context context)
    {
        (Scope scope, Valuation at) = (context.Scope, result.Valuation!);
        return result with
        {
            Formulas = new(() => (
                FormulaValue.Of(scope.Definitions.Select(definition => definition.Name), context, at),
                FormulaValue.Of(scope.Variables.Select(variable => variable.Name), context, at))),
        };
    }

    private static void CheckUsersClaims(ModelState model, Problem problem, Valuation at)
    {
        model.Risk.CheckAnswer(at);
        foreach (Callback callback in problem.Expressions.SelectMany(expression => expression.Callbacks))
        {
            DerivativeCheck.AtAnswer(callback.Function, at.Scope.Assets, at.Weights);
        }
    }

    private static Result Normalized(Result result, Mandate mandate)
    {
        double[] weights = result.Valuation!.Weights;
        double sum = Vectors.Sum(weights);
        if (!(sum > LeastNetShare * Vectors.SumOfMagnitudes(weights) && sum > LeastSum))
        {
            return new Result(
                Status.NoSolution,
                FormattableString.Invariant($"The solution's weights sum to {sum:G3}, so 'normalize' cannot scale them to 1."));
        }

        Valuation normalized = result.Valuation.Scaled(1 / sum);
        string[] broken = [.. mandate
            .Where(rule => !rule.OnlySetsScale && !rule.Evaluate(normalized).Holds(NegligibleViolation))
            .Select(rule => rule.Name)];
        return result with
        {
            Valuation = normalized,
            Warnings = broken.Length == 0 ? result.Warnings
                : [.. result.Warnings, $"Constraints hold before 'normalize'. The normalised weights break {Spelling.List(broken)}."],
        };
    }
}
