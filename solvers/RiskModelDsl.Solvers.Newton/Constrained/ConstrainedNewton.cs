using RiskModelDsl.Numerics;
using RiskModelDsl.Programs;

namespace RiskModelDsl.Solvers.Constrained;

/// <summary>
/// The <c>newton</c> backend on programs with bounds and linear rows: a proximal Newton method. A quadratic objective is its own model,
/// and a second round only refines the rounding of the first.
/// </summary>
internal static class ConstrainedNewton
{
    private const int DefaultMaxIterations = 3000;
    private const int Patience = 19;

    // A step pays for every row, binding or not. Beside a large dense Σ, which an interior point factorises whole, more rows still pay.
    private const int FewRows = 50;
    private const int DenseVariablesPerRow = 6;

    // A norm's Hessian is singular along the point. Near the optimum it needs little damping, and it always keeps some.
    private const double WarmDamping = 1e-2;
    private const double LeastDamping = 1e-8;

    // A smaller change of the objective, as a share of its size, may be the round-off of the model's solve.
    private const double ObjectiveRoundOff = 1e-11;

    public static string? Refusal(ConvexProgram program) => Scope.Refusal(program);

    /// <summary>Whether this method is reliably quicker than an interior-point method.</summary>
    public static bool IsFastestFor(ConvexProgram program) =>
        program.Objective.Terms.Any(term => term.Function is Quadratic)
        && program.Objective.Terms.All(term => term.Function is Quadratic or SeparableFunction)
        && Refusal(program) is null
        && Scope.HasAtMostRows(program, Math.Max(FewRows, DenseSize(program) / DenseVariablesPerRow));

    private static int DenseSize(ConvexProgram program) =>
        program.Objective.Terms.Max(term => term.Function is Quadratic { Operator: DenseOperator { LowRank: null } } ? term.Dimension : 0);

    public static Solution Solve(ConvexProgram program, SolveSettings settings, CancellationToken cancellation) =>
        Refusal(program) is { } refusal
            ? throw new ArgumentException(refusal, nameof(program))
            : Workspace.Solve(program, settings, new IterationGuard(settings, DefaultMaxIterations, cancellation), Run);

    private static StopReason Run(Workspace work, bool isWarm, double tolerance, IterationGuard guard)
    {
        var solver = new ModelSolver(work, guard);
        var progress = new Progress(work, tolerance, Patience);
        if (!isWarm && ActiveSetGuess.Suits(work.Smooth))
        {
            if (progress.Verdict(ActiveSetGuess.Improve(work, solver, guard, progress.Target)) is { } early and not StopReason.Stalled)
            {
                return early;
            }

            isWarm = true;
        }

        solver.CountsSteps = true;
        double damping = isWarm ? WarmDamping : 1;
        for (bool isFirst = true; ; isFirst = false)
        {
            double before = Objective(work);
            Expand(work, damping);
            StopReason inner = solver.Solve(progress.Target, isWarm || !isFirst);
            double residual = work.Measure();
            if (progress.Verdict(inner) is { } verdict)
            {
                return verdict;
            }

            // The start need not be feasible, so its value is no yardstick.
            bool isShortened = !work.Smooth.IsQuadratic && Backtrack(work, isFirst ? double.MaxValue : before);
            if (Objective(work) < before - (ObjectiveRoundOff * work.Residuals.Slope * work.Residuals.Size))
            {
                progress.NoteDescent();
            }

            damping = isShortened ? 1 : Math.Clamp(Math.Min(residual, 0.3 * damping), LeastDamping, 1);
        }
    }

    private static double Objective(Workspace work) => work.Smooth.Value + work.Separable.Value(work.Point);

    private static void Expand(Workspace work, double damping)
    {
        work.Smooth.Linearize(work.Point, work.Model);
        foreach (CovarianceTerm term in work.Smooth.Covariances)
        {
            term.AddHessian(work.Model, damping);
        }

        foreach (GeneralTerm term in work.Smooth.Others)
        {
            term.AddHessian(work.Model, damping);
        }
    }

    // Halves the step from the model's anchor until the objective is no higher than before. True if it had to.
    private static bool Backtrack(Workspace work, double before)
    {
        double rounding = ObjectiveRoundOff * ((work.Residuals.Slope * work.Residuals.Size) + Math.Abs(before));
        double allowed = double.IsFinite(before + rounding) ? before + rounding : before;
        int halvings = 0;
        for (; halvings < 50 && !(Objective(work) <= allowed); halvings++)
        {
            Vectors.AddScaled(work.Point, 1, work.Model.Anchor);
            Vectors.Scale(work.Point, 0.5);
            work.Smooth.Evaluate(work.Point);
        }

        if (halvings > 0)
        {
            work.Settle();
        }

        return halvings > 0;
    }
}
