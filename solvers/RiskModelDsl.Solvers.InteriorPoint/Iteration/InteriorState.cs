using RiskModelDsl.Numerics;

namespace RiskModelDsl.Solvers.InteriorPoint;

/// <summary>Everything that the iteration moves: the point, and the slacks and prices of its bounds and cones.</summary>
internal sealed class InteriorState
{
    // Beside a cusp the least step changes the slope by much, and the line search would refuse every one. So a slope's error does not
    // count if a move that is in proportion to the other errors would mend it. These are the factor, and the most of a mean variable.
    private const double BlurPerError = 30;
    private const double MostBlur = 1e-2;

    // Any more cones share the weight of these, or they would outweigh the bounds, and the path would hug those instead.
    private const double MostFullCones = 2;

    private readonly StandardForm form;
    private readonly StartingPoint starting;
    private readonly double[] dualShares, dualMisses;
    private readonly int[] steep;

    public InteriorState(StandardForm form)
    {
        this.form = form;
        starting = new StartingPoint(form);
        Iterate = new Iterate(form, movesBounds: true);
        Inequalities = new Inequalities(form);
        double coneWeight = Math.Max(1, Inequalities.CurvedWeight * Math.Min(1, MostFullCones / form.Norms.Count));
        Cones = [.. form.Norms.Select(norm => new NormCone(norm, coneWeight))];
        Pairs = [Inequalities, .. Cones];
        Degree = Pairs.Sum(pair => pair.Degree);
        (dualShares, dualMisses) = (DualShares(form), new double[form.Variables]);
        steep = [.. Enumerable.Range(0, form.Variables).Where(i => !double.IsNaN(form.Steepness[i]))];
        DualResidual = new double[form.Variables];
    }

    public Iterate Iterate { get; }

    public Inequalities Inequalities { get; }

    public NormCone[] Cones { get; }

    public IComplementary[] Pairs { get; }

    public double Degree { get; }

    /// <summary>The Lagrangian's gradient, prices included.</summary>
    public double[] DualResidual { get; }

    public Units Units { get; private set; }

    public Residuals Residuals { get; private set; }

    /// <summary>
    /// Starts on the central path of a problem with other right sides. False if the point is outside a function's domain.
    /// </summary>
    public bool TryStart(double[]? guess, double depth, double muFactor)
    {
        starting.Write(guess, depth, Iterate.Point);
        foreach (NormCone cone in Cones)
        {
            cone.StartHeight(Iterate.Point, 0.5, 0.2 * form.Scale);
        }

        if (!Iterate.TryEvaluate())
        {
            return false;
        }

        double mu = muFactor * starting.ObjectiveRange(Iterate) / Math.Max(Degree, 1);
        Inequalities.Start(Iterate.Levels, starting.Sizes, mu);
        foreach (NormCone cone in Cones)
        {
            cone.StartPrice(mu);
        }

        return TryEvaluate();
    }

    /// <summary>A start with every helper variable as small as it allows.</summary>
    public double[] Tighten(double[] start)
    {
        starting.Write(start, depth: 0, Iterate.Point);
        return Iterate.Point;
    }

    /// <summary>Starts on the central path beside a point whose multipliers are known.</summary>
    public bool TryStartBeside(PricedPoint near)
    {
        double mu = near.Gap / Degree;
        near.Point.CopyTo(Iterate.Point, 0);
        for (int i = 0; i < form.Variables; i++)
        {
            double margin = Math.Min(near.Margin(mu, Math.Abs(near.Forces[i]), starting.Sizes[i]), 0.4 * (form.Upper[i] - form.Lower[i]));
            Iterate.Point[i] = Math.Min(Math.Max(near.Point[i], form.Lower[i] + margin), form.Upper[i] - margin);
        }

        foreach ((NormCone cone, NormTerm norm) in Cones.Zip(form.Norms))
        {
            cone.StartHeight(Iterate.Point, 0, near.Margin(cone.Degree * mu, 2 * Iterate.PriceOf(norm.Row) * norm.Cost, form.Scale));
            cone.StartPrice(mu);
        }

        Inequalities.StartBeside(near, Iterate.Point, starting.Sizes, mu);
        return mu > 0 && !Inequalities.HasMovingBounds && TryEvaluate();
    }

    public double Gap(StepLengths lengths)
    {
        double gap = 0;
        foreach (IComplementary pair in Pairs)
        {
            gap += pair.Gap(lengths);
        }

        return Math.Max(gap, 0);
    }

    public void Move(ReadOnlySpan<double> step, StepLengths lengths)
    {
        Vectors.AddScaled(Iterate.Point.AsSpan(0, form.Variables), lengths.Primal, step[..form.Variables]);
        Vectors.AddScaled(Iterate.Point.AsSpan(form.Variables), lengths.Dual, step[form.Variables..form.Nodes]);
        foreach (IComplementary pair in Pairs)
        {
            pair.Move(lengths);
        }
    }

    /// <summary>Updates the residuals and the units. False outside the domain of some function.</summary>
    public bool TryEvaluate()
    {
        Inequalities.WriteMultipliers(Iterate.Point);
        if (!Iterate.TryEvaluate())
        {
            return false;
        }

        Iterate.Gradient.CopyTo(DualResidual, 0);
        foreach (IComplementary pair in Pairs)
        {
            pair.AddForces(DualResidual);
        }

        Units own = Iterate.Units;
        double barrierSlope = Inequalities.BarrierSize(Iterate.Levels) / own.Size;
        Units = own with { Slope = own.Slope + barrierSlope, Force = own.Force + barrierSlope };
        (double primal, double gap) = (Math.Max(Inequalities.Measure(Iterate.Levels), EqualityMiss()), Gap(default));
        double[] blurred = DualResidual;
        if (Iterate.MayHaveCusps)
        {
            blurred = [.. DualResidual];
            Iterate.AbsorbAtCusps(blurred, Math.Min(BlurPerError * ((gap / Units.Objective) + (primal / Units.Size)), MostBlur));
            Iterate.AbsorbAtCusps(DualResidual);
        }

        Residuals = new Residuals(primal, DualMiss(blurred), gap);
        return double.IsFinite(Residuals.Merit(Units));
    }

    private double EqualityMiss()
    {
        (double miss, double[] levels, double[] bounds) = (0, Iterate.Levels, form.Lower);
        foreach (int node in form.FixedRows)
        {
            miss = double.MaxNative(miss, Math.Abs(levels[node] - bounds[node]));
        }

        return miss;
    }

    // A steep slope's error counts only as far as its variable does, or a weight on its way to 1e-300 would hold everything up.
    private double DualMiss(double[] residual)
    {
        Vectors.Multiply(residual, dualShares, dualMisses);
        (double perTypical, double[] point) = (form.Lowering.Source.VariableCount / Units.Size, Iterate.Point);
        foreach (int i in steep)
        {
            dualMisses[i] *= double.MinNative(1, point[i] * perTypical);
        }

        return Vectors.MaxMagnitude(dualMisses);
    }

    // A variable that stands in many short rows gathers the errors of all their prices.
    private static double[] DualShares(StandardForm form)
    {
        double[] shares = new double[form.Variables];
        int ownEnd = form.Variables + form.Lowering.Source.Rows.Count;
        foreach (Link row in form.LinearRows.Where(row => row.Node < ownEnd && row.Entries.Count <= EliminationOrder.ShortRow))
        {
            foreach (int i in row.Entries.Indices)
            {
                shares[i]++;
            }
        }

        for (int i = 0; i < shares.Length; i++)
        {
            shares[i] = form.IsFixed(i) ? 0 : shares[i] > EliminationOrder.MostLocalNeighbours ? 1 / shares[i] : 1;
        }

        return shares;
    }
}
