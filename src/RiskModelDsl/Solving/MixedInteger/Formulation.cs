using RiskModelDsl.Compilation;
using RiskModelDsl.Expressions;
using RiskModelDsl.Modeling;
using RiskModelDsl.Numerics;
using RiskModelDsl.Programs;

namespace RiskModelDsl.Solving;

/// <summary>A problem as one integer program, whose objective rises and falls with the user's.</summary>
/// <param name="Compiled">The problem.</param>
/// <param name="Program">What the backend solves.</param>
/// <param name="Switches">Its binaries.</param>
/// <param name="Limits">The bounds that they rest on.</param>
/// <param name="First">A certified portfolio to start from.</param>
internal sealed record Formulation(Compiled Compiled, ConvexProgram Program, Switches Switches, Limits Limits, Result First)
{
    // Where no bound follows, positions are sought up to this many times the size of the first portfolio.
    private const double AssumedReach = 100;

    // An objective near 0 is judged against this share of its slopes.
    private const double LeastSize = 1e-4;

    // The first portfolio is only certified to a tolerance, so the limits allow for this much worse.
    private const double Room = 1e-6;

    public double[] Start => Switches.Completed(Cone?.PointAt(First.Valuation!) ?? Compiled.PointAt(First.Valuation!));

    /// <summary>About what the magnitudes of the program's weights sum to.</summary>
    public double Size => Cone is null ? SizeOf(First.Valuation!) : 1;

    /// <summary>Whether some M rests on no bound of the model's, so that the program's bound proves nothing.</summary>
    public bool AssumesLimits => Limits.Assumed is not null || Cone?.AssumesLimits == true;

    private RatioCone? Cone { get; init; }

    /// <summary>The optimum is no worse than the first portfolio, and that bounds the positions where the constraints do not.</summary>
    public static Formulation Of(FirstPortfolio first, SolveRun run)
    {
        if (first.Problem.Goal is not SumGoal goal)
        {
            return OfRatio(first, run);
        }

        (Compiled compiled, Valuation at) = (Compiler.Compile(first.Problem), first.Result.Valuation!);
        int[] needed = TieRows.Needed(compiled);
        double value = Math.Pow(goal.Expression.ValueAt(at), compiled.Degree);
        double size = SizeOf(at);
        Limits limits = Limits.Of(NoWorseThan(compiled.Program, value, size), needed, run, size).Assuming(needed, AssumedReach * size);
        var builder = new ProgramBuilder(limits.Narrowed(compiled.Program));
        TieRows.Add(builder, compiled, limits);
        return Tied(compiled, builder, limits, null, first.Result);
    }

    public Support SupportAt(double[] point) => Switches.SupportAt(point).With(Compiled, Cone?.Unscaled(point) ?? point);

    /// <summary>The weights and the user's variables at a point of the program.</summary>
    public Valuation ValuationAt(double[] point)
    {
        Support support = Switches.SupportAt(point);
        double[] plain = Cone?.Unscaled(point) ?? point[..Compiled.Program.VariableCount];
        for (int i = 0; i < Compiled.AssetCount; i++)
        {
            plain[i] = Math.Clamp(plain[i], support.Lower[i], support.Upper[i]) + 0.0;
        }

        return Compiled.ValuationAt(plain);
    }

    /// <summary>The objective that the user is shown for a value of the program's.</summary>
    public double Reported(double value)
    {
        double root = Compiled.IsSquared ? Math.Sqrt(Math.Max(value, 0)) : value;
        return Compiled.Problem.Goal switch
        {
            SumGoal sum => sum.Reported(root).Value,
            var goal => ((RatioGoal)goal).Reported(root / Cone!.Level, Compiled.Problem.Risk).Value,
        };
    }

    public SearchState StateOf(Solution best)
    {
        double value = Program.Objective.Value(best.Point);
        double? bound = best.ObjectiveBound is double proved && !AssumesLimits ? Reported(Math.Min(proved, value)) : null;
        return new SearchState(best.Iterations, Reported(value), bound);
    }

    /// <summary>The relative gap in the program's objective that keeps the gap in the user's within this one.</summary>
    public double GapFor(double gap) => Compiled.Problem.Goal switch
    {
        SumGoal { ReportsExponential: true } => Math.Log(1 + gap) / Math.Max(1, 2 * Math.Abs(ValueAt(First.Valuation!).Value)),
        RatioGoal { Maximises: true } => 1 - Math.Pow(1 + gap, -Compiled.Degree),
        _ => 1 - Math.Pow(1 - gap, Compiled.Degree),
    };

    /// <summary>The program's objective at these weights, and the size against which a gap in it is judged.</summary>
    public (double Value, double Size) ValueAt(Valuation at)
    {
        double value = Cone?.ValueAt(at.Weights) ?? Math.Pow(((SumGoal)Compiled.Problem.Goal).Expression.ValueAt(at), Compiled.Degree);
        double[] point = Compiled.PointAt(at);
        double slopes = Cone is not null ? 0 : Compiled.Program.Objective.Terms.Sum(term =>
            new ConvexSum(term).Gradient(point).Zip(point, (slope, x) => x == 0 ? 0 : Math.Abs(slope * x)).Sum());
        double parts = Cone is not null
            ? Compiled.Degree * Math.Abs(value)
            : slopes + Compiled.Program.Objective.Linear.DotOfMagnitudes(point);
        double least = Math.Max(LeastSize * SlopeSize(Compiled.Program, Size), double.Epsilon);
        return (value, Math.Max(Math.Max(parts, Math.Abs(value)), least));
    }

    private static Formulation OfRatio(FirstPortfolio first, SolveRun run)
    {
        Valuation at = first.Result.Valuation!;
        var cone = new RatioCone(first.Problem, first.Support, at.Weights, run);
        double gross =
            first.Problem.Mandate.Select(rule => rule.Limit.Value is ExactGrossExposure ? rule.Limit.MinOf(0) : 0).Append(0).Max();
        int[] assets = cone.Compiled.FirstSwitch is null && gross == 0 ? [] : Vectors.Range(cone.Compiled.AssetCount);
        int[] wanted = cone.Compiled is { MinPosition: > 0 } or { Switchboard: not null } ? [cone.Scale, .. assets] : assets;
        Limits limits = Limits.Of(NoWorseThan(cone.Continuous, cone.ValueAt(at.Weights), 1), wanted, run);
        if (gross > 0)
        {
            // The sizes of y sum to at least t times this, which the relaxation cannot see.
            double sizes = assets.Sum(i => Math.Max(-limits.Lower[i], limits.Upper[i]));
            limits.Upper[cone.Scale] = Math.Min(limits.Upper[cone.Scale], sizes * cone.Unit / gross);
        }

        limits.Assuming(wanted, AssumedReach * Math.Max(SizeOf(at), cone.Unit) * cone.ScaleAt(at.Weights));
        return Tied(cone.Compiled, cone.WithBinaries(limits.Upper[cone.Scale]), limits, cone, first.Result);
    }

    private static Formulation Tied(Compiled compiled, ProgramBuilder builder, Limits limits, RatioCone? cone, Result first)
    {
        var switches = new Switches(builder, compiled, limits, compiled.MinPosition, cone?.Scale, cone?.Unit ?? 1);
        switches.AllowZerosInRows();
        ConvexSum objective = switches.WithZerosAllowed(compiled.Program.Objective);
        cone?.AddDenominator(builder);
        return new Formulation(compiled, builder.Build(objective), switches, limits, first) { Cone = cone };
    }

    private static double SizeOf(Valuation at) => Vectors.SumOfMagnitudes(at.Weights) is > 0 and var size ? size : 1;

    private static double SlopeSize(ConvexProgram program, double size) =>
        IntegerSizing.Apply(program.With(rows: []), size).Program.Objective.SlopeSize();

    private static ConvexProgram NoWorseThan(ConvexProgram program, double value, double size)
    {
        double allowed = value + (Room * (Math.Abs(value) + SlopeSize(program, size)));
        return program.With(rows: [.. program.Rows, new Row("objective", program.Objective, double.NegativeInfinity, allowed)]);
    }
}
