using RiskModelDsl.Compilation;
using RiskModelDsl.Expressions;
using RiskModelDsl.Modeling;
using RiskModelDsl.Numerics;
using RiskModelDsl.Programs;

namespace RiskModelDsl.Solving;

/// <summary>
/// A ratio with integer rules, over y = t·x: the least risk of y whose denominator is at least a level. The binaries of the names are not
/// scaled. Any other binary z is, and t·z is then tied to a true binary by McCormick's inequalities, which are exact at 0 and 1.
/// For risk budgets the denominator is the power mean over the names held, which cover as much budget as the first choice does.
/// </summary>
internal sealed class RatioCone
{
    private const string RowName = "objective";

    // Where no bound follows, a switched form is sought up to this many times the size of the first portfolio.
    private const double AssumedReach = 100;

    // Sums of budgets that differ by less than this are equal but for rounding.
    private const double SameBudget = 1e-9;

    private readonly Budgeting? optional;
    private readonly double covered;
    private readonly Row[] counts;
    private readonly int[] scaledBinaries;
    private readonly Row[] binaryRows;

    public RatioCone(Problem problem, Support first, double[] firstWeights, SolveRun run)
    {
        optional = Support.OptionalBudgets(problem);
        covered = optional?.Budgets.Values.Where((_, i) => first.Holds(i)).Sum() ?? 1;

        // The compiler's floor for q = ∞ would bind every asset, so it is asked for the exposures alone.
        var goal = (RatioGoal)problem.Goal;
        goal = optional is null ? goal : goal with { Denominator = new MeanDenominator(optional with { Q = 1 }) };
        Compiled = Compiler.Compile(problem with { Goal = goal });
        (int[] needed, double size) = (TieRows.Needed(Compiled, withNames: false), Vectors.SumOfMagnitudes(firstWeights));
        Limits limits = Limits.Of(Compiled.Program, needed, run, size).Assuming(needed, AssumedReach * size);
        var tied = new ProgramBuilder(Compiled.Program);
        TieRows.Add(tied, Compiled, limits);
        ConvexProgram mandate = tied.Build(ConvexSum.Zero);
        (Unit, AssumesLimits) = (IntegerSizing.UnitFor(mandate, size), limits.Assumed is not null);
        ConvexProgram program = IntegerSizing.Apply(mandate, Unit).Program.With(Compiled.Program.Objective);
        counts = [.. program.Rows.Where(IsCount)];
        scaledBinaries = [.. (Compiled.Switchboard?.Integers ?? []).Order()];
        binaryRows = [.. program.Rows.Where(row => row.Body.IsLinear && row.Body.Linear.Indices.ToArray().All(IsScaledBinary))];

        // A variable that is held at 1 makes the cone keep t, which comes after it.
        double[] upper = [.. program.Upper, 1];
        upper.AsSpan(FirstSwitch, NameCount).Clear();
        Row[] rows = [.. program.Rows.Select(
            row => IsCount(row) ? new Row(row.Name, row.Body, double.NegativeInfinity, double.PositiveInfinity) : row)];
        ConvexProgram cone = new Homogenisation(Compiled, new ConvexProgram(program.Objective, [.. program.Lower, 1], upper, rows)).Cone;
        Level = Compiled.Divisor!.Linear is null ? 1 : Denominator(firstWeights) / Unit;
        Continuous = Compiled.Divisor.Linear is { } linear
            ? cone.With(rows: [.. cone.Rows, Row.Linear(RowName, linear, Level, Level)])
            : cone;
    }

    public Compiled Compiled { get; }

    /// <summary>The cone, with the binaries at 0 and without the rows that count them.</summary>
    public ConvexProgram Continuous { get; }

    /// <summary>What the denominator of y is held at.</summary>
    public double Level { get; }

    /// <summary>The weights are measured in this before they are multiplied by t, so that t is near 1 under any budget.</summary>
    public double Unit { get; }

    /// <summary>The index of t.</summary>
    public int Scale => Continuous.VariableCount - 1;

    public bool AssumesLimits { get; }

    private int FirstSwitch => Compiled.FirstSwitch ?? 0;

    private int NameCount => Compiled.FirstSwitch is null ? 0 : Compiled.AssetCount;

    /// <summary>The factor by which these weights reach the level.</summary>
    public double ScaleAt(double[] weights) => Level / Denominator(weights);

    public double ValueAt(double[] weights) =>
        Compiled.Program.Objective.Value(Vectors.Scaled(Compiled.PointAt(weights), ScaleAt(weights)));

    /// <summary>The point of the cone for these weights, followed by the true binaries.</summary>
    public double[] PointAt(Valuation at)
    {
        (double[] plain, double scale) = (Compiled.PointAt(at), ScaleAt(at.Weights));
        IEnumerable<double> scaled = plain.Select((x, i) => x * scale * (IsScaledBinary(i) ? Unit : 1));
        return [.. scaled, scale * Unit, scale * Unit, .. scaledBinaries.Select(i => plain[i])];
    }

    /// <summary>The point of the compiled program that a point of the cone stands for, but for the binaries of the names.</summary>
    public double[] Unscaled(double[] point)
    {
        double[] plain = Vectors.Scaled(point.AsSpan(0, Compiled.Program.VariableCount), point[Scale] > 0 ? Unit / point[Scale] : 0);
        for (int k = 0; k < scaledBinaries.Length; k++)
        {
            plain[scaledBinaries[k]] = point[Scale + 1 + k];
        }

        return plain;
    }

    /// <param name="largestScale">The most that t can be.</param>
    public ProgramBuilder WithBinaries(double largestScale)
    {
        double[] upper = [.. Continuous.Upper];
        upper.AsSpan(FirstSwitch, NameCount).Fill(1);
        int[] names = [.. Enumerable.Range(FirstSwitch, NameCount)];
        var builder = new ProgramBuilder(
            new ConvexProgram(Continuous.Objective, [.. Continuous.Lower], upper, [.. Continuous.Rows, .. counts], names));
        int first = builder.AddBinaries(scaledBinaries.Length);
        for (int k = 0; k < scaledBinaries.Length; k++)
        {
            SparseVector excess = SparseVector.Unit(scaledBinaries[k]).Plus(first + k, -largestScale);
            builder.AddRow(RowName, excess, double.NegativeInfinity, 0);
            builder.AddRow(RowName, excess.Plus(Scale, -1), -largestScale);
            builder.Tighten(first + k, Compiled.Program.Lower[scaledBinaries[k]], Compiled.Program.Upper[scaledBinaries[k]]);
        }

        // What holds of the binaries alone is said of the true ones too, where a search can use it at once.
        foreach (Row row in binaryRows)
        {
            int[] indices = [.. row.Body.Linear.Indices.ToArray().Select(i => first + Array.BinarySearch(scaledBinaries, i))];
            builder.AddRow(row.Name, new SparseVector(indices, [.. row.Body.Linear.Values]), row.Lower, row.Upper);
        }

        return builder;
    }

    /// <summary>The power mean is at least 1 where its barrier is at most 0.</summary>
    public void AddDenominator(ProgramBuilder builder)
    {
        if (Compiled.Divisor!.Barrier is not { } barrier)
        {
            return;
        }

        if (optional is null)
        {
            builder.Rows.Add(new Row(RowName, new ConvexSum(barrier), double.NegativeInfinity, 0));
            return;
        }

        double[] shares = Vectors.Scaled(optional.Budgets.Values, 1 / covered);
        int[] budgeted = [.. Enumerable.Range(0, shares.Length).Where(i => shares[i] > 0)];
        builder.AddRow(RowName, SparseVector.FromDense(shares, FirstSwitch), 1 - SameBudget, 1 + SameBudget);
        if (double.IsInfinity(optional.Q))
        {
            Array.ForEach(
                budgeted, i => builder.AddRow(RowName, SparseVector.Unit(barrier.Start + i).Plus(FirstSwitch + i, -shares[i]), 0));
            return;
        }

        Term[] parts = [.. budgeted.Select(i => Switches.Switched(shares[i], optional.Q, barrier.Start + i, FirstSwitch + i))];
        builder.Rows.Add(new Row(RowName, new ConvexSum(parts), double.NegativeInfinity, 0));
    }

    private bool IsCount(Row row) =>
        row.Body.Linear.Indices is [int index, ..] && index >= FirstSwitch && index < FirstSwitch + NameCount;

    private bool IsScaledBinary(int variable) => Array.BinarySearch(scaledBinaries, variable) >= 0;

    private double Denominator(double[] weights)
    {
        if (optional is null)
        {
            return Compiled.Divisor!.Linear is null || Compiled.Problem.Goal.Budgeting is not { Q: double.PositiveInfinity } floor
                ? Compiled.Divisor.Value(Compiled.PointAt(weights))
                : floor.BudgetedParts.Min(part => floor.Exposures(weights)[part] / floor.Budgets.Values[part]);
        }

        double[] exposures = optional.Exposures(weights);
        double[] shares = [.. optional.Budgets.Values.Select((budget, i) => exposures[i] > 0 ? budget / covered : 0)];
        int[] held = [.. Enumerable.Range(0, shares.Length).Where(i => shares[i] > 0)];
        double q = optional.Q;

        // Below q = 1 a name may be held at 0. It adds nothing to the mean, but its budget still counts, so the shares sum to less than 1.
        double PartialMean() => q < 1 ? Math.Pow(held.Sum(i => shares[i] * Math.Pow(exposures[i] / shares[i], 1 - q)), 1 / (1 - q)) : 0;
        return double.IsInfinity(q) ? held.Min(i => exposures[i] / shares[i])
            : shares.Sum() < 1 - SameBudget ? PartialMean()
            : Math.Exp(-new LogPowerMean(new PowerBarrier(Budgets.Of(shares), q)).Value(exposures));
    }
}
