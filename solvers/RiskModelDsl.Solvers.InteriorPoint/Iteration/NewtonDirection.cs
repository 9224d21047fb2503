using System.Numerics.Tensors;

namespace RiskModelDsl.Solvers.InteriorPoint;

/// <summary>Newton's direction toward a point of the central path.</summary>
internal sealed class NewtonDirection(StandardForm form, InteriorState state, KktSolver solver)
{
    // The factors lose a digit or two in an iteration. After a solution this much better than is asked for, the next goes unchecked.
    private const double AmpleShare = 1e-5;

    // A corrector tries for a step this much longer, and is kept for the gain below. Products within the factor of μ are left alone.
    private const double Reach = 0.3;
    private const double LeastGain = 0.01;
    private const double CentralFactor = 10;

    private readonly double[] rightSide = new double[form.Matrix.Size];
    private readonly int[] fixedVariables = [.. Enumerable.Range(0, form.Variables).Where(form.IsFixed)];
    private double[] changes = [], saved = [];
    private double lastError = double.PositiveInfinity;
    private bool takesTwoLengths;

    public double[] Step { get; } = new double[form.Matrix.Size];

    public bool TryLinearize(Strategy strategy)
    {
        // Only with no smooth term does the dual residual not depend on x, so that the two lengths may differ.
        takesTwoLengths = form.IsLinearProgram || (strategy.IsBold && form.SmoothTerms.Count == 0);
        state.Iterate.LoadCurvature(strategy.Regularization, state.Units, Math.Min(3 * state.Residuals.Dual / state.Units.Force, 1));
        foreach (IComplementary pair in state.Pairs)
        {
            pair.Linearize();
        }

        foreach (int i in fixedVariables)
        {
            form.Matrix.Diagonal[i] = KktMatrix.Rigid;
        }

        return solver.TryFactor();
    }

    /// <summary>
    /// Finds the direction, refined to the accuracy if one is given, and returns the lengths at which it meets the boundary.
    /// </summary>
    public StepLengths Aim(double mu, double correction, double? accuracy)
    {
        foreach (IComplementary pair in state.Pairs)
        {
            pair.Aim(mu, correction);
        }

        return Solve(accuracy);
    }

    /// <summary>
    /// Gondzio's corrector: aims again, so that the few products that would block a longer step stay near μ. It costs a solve and no
    /// factorisation. Returns the new lengths, or null if they were no better and the direction is as it was.
    /// </summary>
    public StepLengths? TryRecenter(double mu, StepLengths room, double accuracy)
    {
        var trial = new StepLengths(Math.Min(room.Primal + Reach, 1), Math.Min(room.Dual + Reach, 1));
        (changes, saved) = changes.Length > 0 ? (changes, saved) : (new double[state.Inequalities.Count], new double[Step.Length]);
        Step.CopyTo(saved, 0);
        state.Inequalities.WriteOutliers(trial, mu, CentralFactor, changes);
        state.Inequalities.ShiftAims(1, changes);
        StepLengths longer = Solve(accuracy);
        if (longer.Least > room.Least + LeastGain)
        {
            return longer;
        }

        state.Inequalities.ShiftAims(-1, changes);
        WriteRightSide();
        saved.CopyTo(Step, 0);
        Recover();
        return null;
    }

    private StepLengths Solve(double? accuracy)
    {
        WriteRightSide();
        solver.Solve(rightSide, Step);
        if (accuracy is double wanted)
        {
            lastError = lastError < AmpleShare * wanted ? double.PositiveInfinity : solver.Refine(rightSide, Step, state.Units, wanted);
        }

        foreach (int i in fixedVariables)
        {
            Step[i] = 0;
        }

        return Recover();
    }

    private StepLengths Recover()
    {
        var room = new StepLengths(double.PositiveInfinity, double.PositiveInfinity);
        foreach (IComplementary pair in state.Pairs)
        {
            room = room.AtMost(pair.Recover(Step));
        }

        return takesTwoLengths ? room : new StepLengths(room.Least, room.Least);
    }

    private void WriteRightSide()
    {
        TensorPrimitives.Negate<double>(state.DualResidual, rightSide);
        rightSide.AsSpan(form.Variables).Clear();
        (double[] bounds, double[] levels) = (form.Lower, state.Iterate.Levels);
        foreach (int node in form.FixedRows)
        {
            rightSide[node] = bounds[node] - levels[node];
        }

        foreach (IComplementary pair in state.Pairs)
        {
            pair.AddRightSide(rightSide);
        }

        foreach (int i in fixedVariables)
        {
            rightSide[i] = 0;
        }
    }
}
