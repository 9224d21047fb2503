using RiskModelDsl.Numerics;

namespace RiskModelDsl.Solvers.InteriorPoint;

// The polish from a given start, such as the answer before a small change. Each of its factorisations counts as an iteration.
internal sealed partial class Polish
{
    private const int MostWarmSteps = 10;

    // A start is on a bound if it is this near, as a share of its size.
    private const double OnBound = 1e-9;

    // A start that misses a row by more than the first, or the conditions for an optimum by more than the second, is of no use.
    private const double NearlyFeasible = 0.05;
    private const double NearlyOptimal = 0.2;

    // Against this many times the typical curvature, the true one does not count, and Newton's multipliers are those of least squares.
    private const double Stiff = 1e3;

    // Where the guess holds more rows than it leaves variables, a step is wild. The error then rises by far more than this.
    private const double Wild = 30;

    /// <summary>Gives a start the multipliers that balance it best on the bounds that it touches. Null if it is far from optimal.</summary>
    public PricedPoint? Price(ReadOnlySpan<double> start)
    {
        start.CopyTo(iterate.Point);
        if (!TryEvaluate() || !TryAdoptTouched() || !guard.TryBeginIteration())
        {
            return null;
        }

        double stiffness = Stiff * form.Variables;
        Linearize(Proximity with { Dual = Proximity.Dual / stiffness }, frozenRow: null);
        Vectors.Shift(form.Matrix.Diagonal.AsSpan(0, form.Variables), stiffness * iterate.Units.Slope / iterate.Units.Size);
        rightSide.AsSpan(form.Variables).Clear();
        double error = double.PositiveInfinity;
        if (TrySolve())
        {
            step.AsSpan(0, form.Variables).Clear();
            active.Move(step);
            error = Measure();
        }

        guard.Record(Math.Min(error, 1));
        return error < NearlyOptimal
            ? new PricedPoint([.. iterate.Point], [.. iterate.Levels], [.. iterate.Gradient], iterate.Units, error)
            : null;
    }

    /// <summary>Goes on from the point that was just priced. True if it found one that is well within the tolerance.</summary>
    public bool TryFinish(PricedPoint start)
    {
        // With no curvature, a variable that is freed runs off until the guess is right.
        int mostSteps = form.IsLinearProgram && !IsFinished ? 0 : MostWarmSteps;
        for (int steps = 0; steps < mostSteps && TryCorrect() && guard.TryBeginIteration(); steps++)
        {
            double error = TryStep(frozenRow: null) ? Measure() : double.PositiveInfinity;
            guard.Record(Math.Min(error, 1));
            if (IsFinished || !(error <= Wild * start.Error))
            {
                break;
            }
        }

        return IsFinished;
    }

    private bool TryAdoptTouched()
    {
        (double near, double miss) = (OnBound * iterate.Units.Size, 0);
        for (int node = 0; node < form.Nodes; node++)
        {
            (double below, double above) = (form.Lower[node] - iterate.Levels[node], iterate.Levels[node] - form.Upper[node]);
            guess[node] = below >= -near ? Side.Lower : above >= -near ? Side.Upper : Side.None;
            miss = Math.Max(miss, Math.Max(below, above));
        }

        active.Adopt(guess);
        return miss <= NearlyFeasible * iterate.Units.Size && TryEvaluate();
    }
}
