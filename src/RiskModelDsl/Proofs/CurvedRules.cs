using RiskModelDsl.Compilation;
using RiskModelDsl.Expressions;
using RiskModelDsl.Modeling;
using RiskModelDsl.Solving;

namespace RiskModelDsl.Proofs;

/// <summary>
/// What the numerical backends can add about a mandate that has constraints which Z3 cannot take. They never prove a claim.
/// </summary>
internal static class CurvedRules
{
    // A counterexample must break the claim by far more than the tolerance to which it meets the constraints.
    private const double ClearViolation = 1e-6;

    /// <summary>The result that names the conflict, if the whole mandate allows no portfolio.</summary>
    public static Result? Clash(Problem problem, SolveRun run) =>
        (problem.IsInteger ? Solve(problem, run) : Infeasibility.Explain(problem, run)) is { Status: Status.Infeasible } clash
            ? clash
            : null;

    /// <summary>Pushes each linear side of the claim as far as the whole mandate allows; failing that, each weight.</summary>
    public static double[]? Counterexample(Problem problem, Limit claim, SolveRun run)
    {
        foreach (Expression push in Pushes(claim.Value, problem.Mandate.Context.Weights))
        {
            Result result = Solve(problem with { Goal = new SumGoal(push) }, run);
            if (result.Status == Status.LimitReached && run.IsOutOfTime)
            {
                throw new OutcomeException(result);
            }

            if (result.Valuation is { } at && claim.Evaluate(at).RelativeViolation > ClearViolation)
            {
                return at.Weights;
            }
        }

        return null;
    }

    private static Result Solve(Problem problem, SolveRun run) =>
        problem.IsInteger ? IntegerSolve.Run(problem, run, null) : Pipeline.SolveContinuous(problem, run, null);

    private static IEnumerable<Expression> Pushes(Expression claimed, VariableBlock weights)
    {
        Expression linear = claimed is { Curvature: Curvature.Affine, Shape: Shape.Convex } ? claimed : weights;
        return Enumerable.Range(0, linear.Length).Select(j => linear.Picked(null, [j]))
            .SelectMany(element => new[] { element.Times(-1), element });
    }
}
