using RiskModelDsl.Numerics;
using RiskModelDsl.Programs;

namespace RiskModelDsl.Solvers.Constrained;

/// <summary>
/// Accelerated majorization-minimization. Each step minimises a diagonal-plus-low-rank bound that touches the objective at an
/// extrapolated point (Nesterov), and the extrapolation starts afresh when the step turns against it (O'Donoghue and Candès).
/// </summary>
internal sealed class Majorization(Workspace work, ModelSolver solver, int rank)
{
    // Steps that shrink this fast by themselves would only overshoot with momentum.
    private const double QuickContraction = 0.25;

    private readonly Majorizer[] majorizers =
        [.. work.Smooth.Covariances.Where(term => term.Operator is DenseOperator).Select(term => new Majorizer(term, rank))];

    private readonly double[] anchor = [.. work.Point];
    private readonly double[] previous = [.. work.Point];
    private readonly double[] move = new double[work.Point.Length];
    private int sinceRestart = -1;
    private double lastSquaredStep;

    /// <summary>Takes one step, and leaves the iterate measured.</summary>
    public StopReason Step(double target, bool isWarm)
    {
        StopReason reason;
        do
        {
            Majorize();
            reason = solver.Solve(target, isWarm);
            work.Measure();
            Vectors.Combine(work.Point, -1, anchor, move);
            isWarm = true;
        }
        while (reason == StopReason.Converged && !Confirm());

        Extrapolate();
        return reason;
    }

    private void Majorize()
    {
        if (!work.Point.SequenceEqual(anchor))
        {
            work.Smooth.Evaluate(anchor);
        }

        work.Smooth.Linearize(anchor, work.Model);
        foreach (CovarianceTerm term in work.Smooth.Covariances)
        {
            if (term.Operator is not DenseOperator)
            {
                term.AddHessian(work.Model, damping: 1);
            }
        }

        foreach (Majorizer majorizer in majorizers)
        {
            majorizer.AddTo(work.Model);
        }
    }

    private bool Confirm()
    {
        bool held = true;
        foreach (Majorizer majorizer in majorizers)
        {
            held &= majorizer.Confirm(move, work.Point);
        }

        return held;
    }

    private void Extrapolate()
    {
        Array.Clear(anchor);
        work.Model.AddProduct(move, anchor);
        double squaredStep = Vectors.Dot(anchor, move);
        bool isBetterWithout = Passes.Work(anchor, previous, work.Point) < 0 || squaredStep < QuickContraction * lastSquaredStep;
        (sinceRestart, lastSquaredStep) = (isBetterWithout ? 0 : sinceRestart + 1, squaredStep);
        double momentum = Math.Max(sinceRestart - 1, 0) / (sinceRestart + 2.0);
        Vectors.Combine(work.Point, -1, previous, anchor);
        Vectors.Combine(work.Point, momentum, anchor, anchor);
        work.Point.CopyTo(previous);
    }
}
