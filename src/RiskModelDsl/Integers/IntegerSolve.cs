using RiskModelDsl.Compilation;
using RiskModelDsl.Modeling;
using RiskModelDsl.Programs;
using RiskModelDsl.Solving;

namespace RiskModelDsl.Integers;

/// <summary>
/// Solves a problem with cardinality or min_position. The backend chooses the names and proves a bound; the continuous model on those
/// names is then solved and certified like any other, and its objective is held against the bound.
/// </summary>
internal static class IntegerSolve
{
    public static Result Run(Problem problem, SolveRun run, double[]? start)
    {
        bool isAuto = run.Named is null;
        run = run with { Named = run.Named ?? Backends.Get(Backends.OrTools) };
        Compiled compiled = Compiler.Compile(problem);
        if (Refusal(compiled, run.Named) is { } refusal)
        {
            return new Result(Status.Unsupported, refusal);
        }

        Result result = WithoutIntegerRules(problem, run, start) ?? Search(problem, run);
        (run.Journal.Backend, run.Journal.Compiled) = (run.Named.Name, compiled);
        run.Journal.Reason = isAuto ? "auto chose or_tools, because the model has integer constraints." : "The backend was asked for by name.";
        return result;
    }

    private static string? Refusal(Compiled compiled, ISolver backend)
    {
        Problem problem = compiled.Problem;
        ConvexProgram program = compiled.Divisor?.Barrier is { } barrier ? compiled.Program.With(compiled.Program.Objective.Plus(new ConvexSum(barrier))) : compiled.Program;
        return backend.Refusal(program) is { } refusal
                ? $"The backend {backend.Name} cannot take this model: {refusal.TrimEnd('.')}.{(backend.Name == Backends.OrTools ? "" : " With 'solver: auto' a backend that can is chosen.")}"
            : problem.IsNonConvex
                ? "'cardinality' and 'min_position' cannot be combined with a quantity or an objective that is not convex, such as 'risk_share' or 'fit: closest'."
            : problem.Goal is RatioGoal { IsProportional: true }
                ? "With 'cardinality' or 'min_position', risk budgets need 'fit: ratio'."
            : problem.Goal is RatioGoal && problem.Mandate.FirstOrDefault(Support.MixesCountsWithWeights) is { } mixed
                ? $"Under an objective that is a ratio, '{mixed.Name}' cannot add a 'cardinality' to other quantities. Bound each by itself."
            : null;
    }

    // An optimum under fewer rules that meets them all is its own bound.
    private static Result? WithoutIntegerRules(Problem problem, SolveRun run, double[]? start)
    {
        if (problem.Goal is SumGoal sum && sum.Quantity.Has(Shape.Integer))
        {
            return null;
        }

        Result relaxed = Pipeline.SolveContinuous(problem with { Mandate = Support.ContinuousRules(problem.Mandate) }, run, start);
        return relaxed.Status == Status.Infeasible ? relaxed
            : relaxed.Status == Status.Optimal && Support.Broken(problem.Mandate, relaxed.Valuation!, run.Tolerance) is null
                ? Support.Reported(problem, relaxed) with { Bound = relaxed.Objective, Gap = 0 }
            : null;
    }

    private static Result Search(Problem problem, SolveRun run)
    {
        Formulation formulation = Formulation.Of(problem, run);
        Solution found = IntegerCall.Solve(formulation.Program, run, formulation.Start);
        if (!found.HasPoint || found.Reason is StopReason.Failed or StopReason.Infeasible or StopReason.Unbounded)
        {
            return formulation.First is { } first && found.HitLimit ? IntegerVerdict.Limited(formulation, first.Valuation!, null, run)
                : found.Reason == StopReason.Infeasible ? IntegerConflict.Explain(problem, run)
                : IntegerCall.Failure(found, run);
        }

        Result onSupport = formulation.Switches.SupportAt(found.Point).Solve(problem, run, formulation.WeightsAt(found.Point));
        return IntegerVerdict.Of(formulation, found, onSupport, run);
    }
}
