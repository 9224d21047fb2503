using RiskModelDsl.Numerics;
using RiskModelDsl.Programs;

namespace RiskModelDsl.Solvers.Constrained;

/// <summary>The parts of one solve, and its iterate from the start to the solution that is handed back.</summary>
internal sealed class Workspace
{
    // A start this near to a bound, as a share of its mean weight, is taken to be on it.
    private const double Snap = 1e-9;

    // Slopes are near 1 by the data. Far steeper ones would set the scale of the first multipliers.
    private const double SteepStart = 1e4;

    // A weight with a negligible budget starts at this share of the mean, so that its curvature is moderate.
    private const double LeastStartShare = 1e-6;

    private readonly ConvexProgram program;

    public Workspace(ConvexProgram program)
    {
        this.program = program;
        Polytope = new Polytope(program);
        Separable = new SeparablePart(program);
        Smooth = new SmoothPart(program);
        Model = new QuadraticModel(program.VariableCount);
        Map = new ProximalMap(Polytope, Separable);
        Face = new Face(Polytope, Map);
        Iterate = new Iterate(Polytope);
        Residuals = new Residuals(Polytope, Separable, program.Objective.Linear);
    }

    /// <summary>Moves the iterate from its start, which is warm if the caller gave it, and says why it stopped.</summary>
    public delegate StopReason Method(Workspace work, bool isWarm, double tolerance, IterationGuard guard);

    public Polytope Polytope { get; }

    public SeparablePart Separable { get; }

    public SmoothPart Smooth { get; }

    public QuadraticModel Model { get; }

    public ProximalMap Map { get; }

    public Face Face { get; }

    public Iterate Iterate { get; }

    public Residuals Residuals { get; }

    /// <summary>The iterate's variables, without the slacks.</summary>
    public Span<double> Point => Iterate.X.AsSpan(0, program.VariableCount);

    /// <summary>Runs a method from its start to its solution.</summary>
    public static Solution Solve(ConvexProgram program, SolveSettings settings, IterationGuard guard, Method method)
    {
        var work = new Workspace(program);
        return work.Finish(
            work.Polytope.HasCrossedBounds() ? StopReason.Infeasible : method(work, work.Begin(settings.Start), settings.Tolerance, guard),
            guard);
    }

    /// <summary>Starts from the given point if it is of use, else from equal weights or the budgets. True for the first.</summary>
    public bool Begin(double[]? start)
    {
        if (start?.Length == Point.Length && Array.TrueForAll(start, double.IsFinite))
        {
            start.CopyTo(Point);
            Settle();
            if (Vectors.MaxMagnitude(Separable.Slopes) <= SteepStart && double.IsFinite(Smooth.Evaluate(Point)))
            {
                return true;
            }
        }

        WriteColdStart();
        Settle();
        if (Vectors.MaxMagnitude(Separable.Slopes) > SteepStart)
        {
            // The proximal point of φ is near, and its slopes are about 1.
            Map.Apply([.. Iterate.X], Vectors.Filled(Polytope.Length, Point.Length), Iterate.X);
            Settle();
        }

        Smooth.Evaluate(Point);
        return false;
    }

    /// <summary>Makes an iterate of the point alone: inside its bounds, on those that it nearly touches, with slacks to match.</summary>
    public void Settle()
    {
        double[] x = Iterate.X;
        BoundPasses.Clamp(x, Polytope.Lower, Polytope.Upper, Point);
        Map.Adopt(x);
        double reach = Snap * Vectors.SumOfMagnitudes(Point) / Point.Length;
        for (int i = 0; i < x.Length; i++)
        {
            bool isSlack = i >= Point.Length;
            double value = isSlack ? Polytope.Rows[i - Point.Length].Dot(x) : x[i];
            double near = isSlack ? reach * Point.Length : Separable.NeedsPositive(i) ? Snap * value : reach;
            x[i] = value <= Map.Lower[i] + near ? Map.Lower[i] : value >= Map.Upper[i] - near ? Map.Upper[i] : value;
        }

        Adopt();
        ForgetMultipliers();
    }

    public void ForgetMultipliers()
    {
        Array.Clear(Iterate.Y);
        Array.Clear(Iterate.Reaction);
        Separable.Slopes.CopyTo(Iterate.Reaction, 0);
    }

    /// <summary>Brings the face and φ up to date after the iterate was written to.</summary>
    public void Adopt()
    {
        Map.Adopt(Iterate.X);
        Face.Read(Iterate.X);
    }

    /// <summary>Takes the face after a step, and returns how many variables changed sides. No bound pushes a free variable.</summary>
    public int ReadFace()
    {
        int changes = Face.Read(Iterate.X);
        int scale = Polytope.Ties?.Scale ?? -1;
        double[] slopes = Separable.SlopesNearest(Iterate.X, Iterate.Reaction);
        foreach (int i in Face.Free)
        {
            Iterate.Reaction[i] = i == scale ? Iterate.Reaction[i] : i < Separable.Length ? slopes[i] : 0;
        }

        return changes;
    }

    /// <summary>Evaluates the true objective at the iterate, and returns the largest residual.</summary>
    public double Measure()
    {
        Array.ForEach(Smooth.Covariances, static term => term.NarrowKink());
        Smooth.Evaluate(Point);
        Residuals.Measure(Iterate, Smooth.Gradient, Smooth.LeastSlope);
        return Residuals.Largest;
    }

    /// <summary>The solution at the iterate, which must be the point last measured.</summary>
    public Solution Finish(StopReason reason, IterationGuard guard)
    {
        double[] point = [.. Point];
        double[] multipliers = Polytope.ProgramMultipliers(Iterate.X, Iterate.Y);
        if (Polytope.Ties is { } ties)
        {
            double[] gradient = new double[Polytope.Length];
            Smooth.Gradient.CopyTo(gradient, 0);
            Vectors.AddScaled(gradient.AsSpan(0, Separable.Length), 1, Separable.Slopes);
            Polytope.AddForces(Iterate.Y, gradient);
            ties.WriteMultipliers(point, gradient, multipliers);
            point.AsSpan(ties.Scale, 1).Replace(Ties.LeastScale, 0);
        }

        point.AsSpan(0, Separable.Length).Replace(SeparablePart.Floor, 0);
        return Smooth.WithDuals(guard.Finish(reason, point, multipliers));
    }

    private void WriteColdStart()
    {
        Span<double> x = Point;
        x.Fill(1.0 / x.Length);
        foreach (Term term in program.Objective.Terms)
        {
            // Every slope of a barrier is −1 at its budgets, however steep it is elsewhere.
            for (int i = 0; term.Function is PowerBarrier barrier && i < term.Dimension; i++)
            {
                x[term.Start + i] =
                    barrier.NeedsPositive(i) ? Math.Max(barrier.Budgets.Values[i], LeastStartShare / x.Length) : x[term.Start + i];
            }
        }

        if (Polytope.Ties is { } ties)
        {
            x[ties.Scale] = ties.ScaleAround(x);
        }
    }
}
