using System.Numerics.Tensors;
using RiskModelDsl.Programs;

namespace RiskModelDsl.Solvers.InteriorPoint;

/// <summary>
/// Goes from an interior point to an exact one: holds the bounds that seem to bind, takes proximal Newton steps on the rest, and corrects
/// the guess. The proximal terms keep whatever is not unique, in the point or in the multipliers, near its interior value.
/// </summary>
internal sealed partial class Polish
{
    private const int MostSteps = 12;
    private const int MostSetbacks = 3;

    // Shares of the tolerance. The first leaves room for the certificate's other scales; below the second a further step gains nothing.
    private const double Sufficient = 1e-2;
    private const double Ample = 1e-5;

    // From further away than this, the guess of the active set is of no use.
    private const double HopefulMerit = 1e-2;

    // A multiplier or a level that is wrong by less than its round-off does not change the active set.
    private const double ForceRoundOff = 1e-13;
    private const double RoundOff = 1e-15;

    // Firm enough to hold what is not unique, and weak enough that each step still gains about eight digits.
    private static readonly Regularization Proximity = new(Primal: 1e-8, Dual: 1e-9);
    private readonly StandardForm form;
    private readonly KktSolver solver;
    private readonly IterationGuard guard;
    private readonly double tolerance;
    private readonly Iterate iterate;
    private readonly ActiveSet active;
    private readonly PolishedNorm[] norms;
    private readonly OptimalityError optimality;
    private readonly Side[] guess;
    private readonly bool[] kinkGuess;
    private readonly double[] rightSide, step;

    public Polish(StandardForm form, KktSolver solver, IterationGuard guard, double tolerance)
    {
        (this.form, this.solver, this.guard, this.tolerance) = (form, solver, guard, tolerance);
        iterate = new Iterate(form, movesBounds: false);
        active = new ActiveSet(form, iterate);
        norms = [.. form.Norms.Select(norm => new PolishedNorm(norm, form.Matrix))];
        optimality = new OptimalityError(form, iterate);
        (guess, kinkGuess) = (new Side[form.Nodes], new bool[norms.Length]);
        (rightSide, step) = (new double[form.Matrix.Size], new double[form.Matrix.Size]);
        Best = new BestPoint(form);
    }

    public BestPoint Best { get; }

    private bool IsFinished => Best.Error <= Sufficient * tolerance;

    /// <summary>Reads from the predictor that has just been found which bounds bind.</summary>
    public void GuessActiveSet(InteriorState state)
    {
        state.Inequalities.MarkBinding(guess);
        for (int k = 0; k < norms.Length; k++)
        {
            kinkGuess[k] = state.Cones[k].HeadsForApex;
        }
    }

    /// <summary>True if it found a point that is well within the tolerance.</summary>
    public bool TryFinish(InteriorState state)
    {
        Adopt(state);
        active.Adopt(guess);
        if (TryConverge(frozenRow: null) || !state.Units.HasHugeMultipliers)
        {
            return IsFinished;
        }

        Adopt(state);
        active.Adopt(guess);
        return TryConverge(Tangency.RaiseMultipliers(form, iterate.Point, state.Units));
    }

    private bool TryConverge(int? frozenRow)
    {
        (double least, int setbacks) = (double.PositiveInfinity, 0);
        for (int steps = 0; steps <= MostSteps && guard.HasTime(); steps++)
        {
            double error = Measure();
            (least, setbacks) = error < 0.5 * least ? (error, setbacks) : (least, setbacks + 1);
            bool isDone = steps > 0 && (error <= Ample * tolerance || (IsFinished && setbacks > 0));
            if (isDone || setbacks > MostSetbacks || !double.IsFinite(error) || (steps > 0 && !TryCorrect()) || !TryStep(frozenRow))
            {
                break;
            }
        }

        return IsFinished;
    }

    /// <summary>At the end of a run: polishes if there is hope, and otherwise keeps the interior point if it is the best so far.</summary>
    public bool TryFinishOrKeep(InteriorState state)
    {
        if (IsFinished || (guard.Limit is null && state.Residuals.Merit(state.Units) < HopefulMerit && TryFinish(state)))
        {
            return true;
        }

        Adopt(state);
        Measure();
        return Best.Error <= tolerance;
    }

    private void Adopt(InteriorState state)
    {
        state.Iterate.Point.CopyTo(iterate.Point, 0);
        for (int k = 0; k < norms.Length; k++)
        {
            norms[k].Adopt(state.Cones[k].Price, kinkGuess[k]);
        }
    }

    private double Measure()
    {
        double error = TryEvaluate() ? optimality.Measure() : double.PositiveInfinity;
        foreach (PolishedNorm norm in norms)
        {
            error = Math.Max(error, norm.Error(iterate.Units));
        }

        Best.Offer(error, iterate.Point, norms);
        return error;
    }

    private bool TryEvaluate()
    {
        foreach (PolishedNorm norm in norms)
        {
            norm.PlaceHeight(iterate.Point);
        }

        bool isFinite = iterate.TryEvaluate();
        foreach (PolishedNorm norm in norms)
        {
            norm.AddForces(iterate.Gradient);
        }

        iterate.AbsorbAtCusps(iterate.Gradient);
        return isFinite;
    }

    private bool TryCorrect()
    {
        int before = active.Changes;
        active.Correct(ForceRoundOff * iterate.Units.Force, RoundOff * iterate.Units.Size);
        return active.Changes == before || TryEvaluate();
    }

    private bool TryStep(int? frozenRow)
    {
        Linearize(Proximity, frozenRow);
        if (!TrySolve())
        {
            return false;
        }

        active.Move(step);
        foreach (PolishedNorm norm in norms)
        {
            norm.Move(step);
        }

        return true;
    }

    private void Linearize(Regularization proximity, int? frozenRow)
    {
        iterate.LoadCurvature(proximity, iterate.Units, damping: 0);
        TensorPrimitives.Negate<double>(iterate.Gradient, rightSide);
        foreach (PolishedNorm norm in norms)
        {
            norm.Linearize(iterate.Units, rightSide);
        }

        HoldActiveSet(frozenRow);
    }

    private bool TrySolve()
    {
        if (!solver.TryFactor())
        {
            return false;
        }

        solver.Solve(rightSide, step);
        solver.Refine(rightSide, step, iterate.Units, RoundOff);
        return true;
    }

    private void HoldActiveSet(int? frozenRow)
    {
        double[] diagonal = form.Matrix.Diagonal;
        for (int node = 0; node < form.Nodes; node++)
        {
            bool isHeld = active.Sides[node] != Side.None && node != frozenRow;
            if (node >= form.Variables)
            {
                (diagonal[node], rightSide[node]) = isHeld ? (0.0, active.BoundOf(node) - iterate.Levels[node]) : (-KktMatrix.Rigid, 0);
            }
            else if (isHeld)
            {
                (diagonal[node], rightSide[node]) = (KktMatrix.Rigid, 0);
            }
        }
    }
}
