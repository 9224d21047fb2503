using RiskModelDsl.Certification;
using RiskModelDsl.Compilation;
using RiskModelDsl.Expressions;
using RiskModelDsl.Numerics;
using RiskModelDsl.Programs;
using RiskModelDsl.Results;

namespace RiskModelDsl.Solving;

/// <summary>
/// Where expected returns make risk negative there is nothing convex to minimise, but the budget equation may still have roots
/// (Roncalli, 2013). One is sought from x = b, by Levenberg-Marquardt steps in ln x on r = x ∘ ∇R − R s, with s the target shares.
/// </summary>
internal sealed class NegativeRiskRoot
{
    private const int MostSteps = 300;

    // Marquardt's damping. After a bad step it restarts from a value that has an effect, and beyond the most a step is round-off.
    private const double FirstDamping = 1e-3;
    private const double LeastDamping = 1e-6;
    private const double MostDamping = 1e10;

    // Conjugate gradients gain ten digits, more than the certificate asks of the root. This is the square.
    private const double SquaredReduction = 1e-20;

    private readonly Budgeting budgeting;
    private readonly Valuation at;
    private readonly double[] sizes;
    private readonly double[] targets;
    private readonly double[] residuals;

    private NegativeRiskRoot(Problem problem, double[] logSizes)
    {
        budgeting = problem.Goal.Budgeting!;
        sizes = Budgets.FromLogarithms(logSizes).Values;
        at = new Valuation(problem.Scope, problem.Risk, budgeting.Signs is null ? sizes : Vectors.Product(sizes, budgeting.Signs));
        targets = budgeting.Targets(at.Weights);
        residuals = Vectors.Product(at.Weights, at.MarginalRisks);
        Vectors.AddScaled(residuals, -at.Risk, targets);
    }

    private double Error => Vectors.Dot(residuals, residuals);

    /// <summary>Null if the problem is not of the kind, or no root is found and certified.</summary>
    public static Result? Seek(Problem problem, SolveRun run)
    {
        if (problem.Mandate is not { HasFurtherRules: false, FixedBudget: null or > 0 }
            || problem.Goal.Budgeting is not { Split.IsOverAssets: true, Q: < double.PositiveInfinity } budgeting
            || !RiskCurvature.Exists(problem.Risk))
        {
            return null;
        }

        (NegativeRiskRoot root, int steps) = Iterate(problem, run);

        // Assets with no budget stay out, so for the certificate they are held at 0.
        Compiled compiled = Compiler.Compile(problem);
        double[] upper =
            [.. Enumerable.Range(0, compiled.AssetCount).Select(i => budgeting.Budgets.IsPositive(i) ? double.PositiveInfinity : 0)];
        compiled = compiled with { Program = compiled.Program.WithBounds(new double[upper.Length], upper) };
        var point = new Solution(StopReason.Converged) { Point = Vectors.Scaled(root.sizes, problem.Mandate.FixedBudget ?? 1) };
        if (PortfolioCandidate.Of(
            compiled, point, run.Tolerance) is not { Certificate.Verified: true, Miss: not null, Valuation.Risk: < 0 } candidate)
        {
            return null;
        }

        (run.Log.Backend, run.Log.Iterations, run.Log.Given, run.Log.Trace) = ("root_search", steps, null, []);
        run.Log.Reason = "Risk is negative on some portfolios, so there is no convex program for a backend. "
            + "A root of the budget equation was sought instead.";
        Result result = candidate.ToResult(Status.LocalOptimum);
        return result with
        {
            Warnings =
            [
                .. result.Warnings,
                "Expected returns make the risk negative. These weights meet the budgets, but other weights may too; "
                    + "a larger 'scale' makes the answer unique.",
            ],
        };
    }

    private static (NegativeRiskRoot Root, int Steps) Iterate(Problem problem, SolveRun run)
    {
        double[] logSizes = problem.Goal.Budgeting!.Budgets.Logarithms;
        var current = new NegativeRiskRoot(problem, logSizes);
        int steps = 0;
        for (double damping = FirstDamping; steps < MostSteps && damping < MostDamping && current.Error > 0; steps++)
        {
            run.ThrowIfStopped();
            double[] moved = current.Step(damping);
            Vectors.Scale(moved, 1 / Math.Max(1, Vectors.MaxMagnitude(moved)));
            Vectors.AddScaled(moved, 1, logSizes);
            var next = new NegativeRiskRoot(problem, moved);
            (current, logSizes, damping) = next.Error < current.Error
                ? (next, moved, damping / 5)
                : (current, logSizes, Math.Max(damping, LeastDamping) * 10);
        }

        return (current, steps);
    }

    // Conjugate gradients on (JᵀJ + μI) d = −Jᵀr, so that no matrix is formed.
    private double[] Step(double damping)
    {
        RiskCurvature curvature = RiskCurvature.Of(at);
        double shift = damping * Math.Pow(Vectors.DotOfMagnitudes(at.Weights, at.MarginalRisks) / sizes.Length, 2);
        double[] rest = Vectors.Scaled(Transposed(curvature, residuals), -1);
        (double[] step, double[] direction) = (new double[rest.Length], [.. rest]);
        double norm = Vectors.Dot(rest, rest);
        for (double goal = SquaredReduction * norm, left = Math.Min((4 * rest.Length) + 10, 300); norm > goal && left > 0; left--)
        {
            double[] image = Transposed(curvature, Forward(curvature, direction));
            Vectors.AddScaled(image, shift, direction);
            double length = norm / Vectors.Dot(direction, image);
            Vectors.AddScaled(step, length, direction);
            Vectors.AddScaled(rest, -length, image);
            (double earlier, norm) = (norm, Vectors.Dot(rest, rest));
            Vectors.Scale(direction, norm / earlier);
            Vectors.AddScaled(direction, 1, rest);
        }

        return step;
    }

    // dx = x ∘ (du − |x|ᵀdu), ds = (1 − q) s ∘ (du − sᵀdu), and dr = ∇R ∘ dx + x ∘ H dx − (∇Rᵀdx) s − R ds.
    private double[] Forward(RiskCurvature curvature, double[] du)
    {
        double[] dx = Vectors.Product(at.Weights, Centred(du, sizes));
        double[] dr = Bent(curvature, dx, at.Weights);
        Vectors.AddScaled(dr, 1, Vectors.Product(at.MarginalRisks, dx));
        Vectors.AddScaled(dr, -Vectors.Dot(at.MarginalRisks, dx), targets);
        Vectors.AddScaled(dr, -at.Risk * (1 - budgeting.Q), Vectors.Product(targets, Centred(du, targets)));
        return dr;
    }

    private double[] Transposed(RiskCurvature curvature, double[] dr)
    {
        double[] centred = Centred(dr, targets);
        double[] du = Bent(curvature, Vectors.Product(at.Weights, dr), at.Weights);
        Vectors.AddScaled(du, 1, Vectors.Product(at.Weights, Vectors.Product(at.MarginalRisks, centred)));
        Vectors.AddScaled(du, -Vectors.Sum(du), sizes);
        Vectors.AddScaled(du, -at.Risk * (1 - budgeting.Q), Vectors.Product(targets, centred));
        return du;
    }

    private static double[] Bent(RiskCurvature curvature, double[] v, double[] weights)
    {
        double[] product = new double[v.Length];
        curvature.Apply(v, product);
        return Vectors.Product(product, weights);
    }

    private static double[] Centred(double[] v, double[] shares) =>
        Vectors.Dot(v, shares) is var mean ? Array.ConvertAll(v, entry => entry - mean) : v;
}
