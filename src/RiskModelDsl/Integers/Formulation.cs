using RiskModelDsl.Compilation;
using RiskModelDsl.Modeling;
using RiskModelDsl.Numerics;
using RiskModelDsl.Programs;
using RiskModelDsl.Solving;

namespace RiskModelDsl.Integers;

/// <summary>A problem as one integer program, whose objective rises and falls with the user's.</summary>
/// <param name="Compiled">The problem.</param>
/// <param name="Program">What the backend solves.</param>
/// <param name="Switches">Its binaries.</param>
/// <param name="Limits">The bounds that they rest on.</param>
internal sealed record Formulation(Compiled Compiled, ConvexProgram Program, Switches Switches, Limits Limits)
{
    // Where no bound follows, positions are sought up to this many times the size of a first portfolio.
    private const double AssumedReach = 100;

    /// <summary>A first certified portfolio, if the limits needed one.</summary>
    public Result? First { get; private init; }

    public double[]? Start => First is null ? null : Switches.PointAt(First.Valuation!.Weights);

    private RatioCone? Cone { get; init; }

    /// <exception cref="OutcomeException">The search for a first portfolio settled the matter.</exception>
    public static Formulation Of(Problem problem, SolveRun run)
    {
        if (problem.Goal is RatioGoal)
        {
            return OfRatio(problem, run);
        }

        Compiled compiled = Compiler.Compile(problem);
        int[] assets = Vectors.Range(compiled.AssetCount);
        Limits limits = Limits.Of(compiled.Program, assets, run);
        if (limits.AreFinite(assets))
        {
            return Tied(compiled, new ProgramBuilder(compiled.Program), limits, null);
        }

        // The optimum is no worse than any one portfolio, and that bounds the positions where the constraints do not.
        (Result first, _) = FirstPortfolio(compiled, run);
        double value = Math.Pow(((SumGoal)problem.Goal).Quantity.Evaluate(first.Valuation!), compiled.Degree);
        limits = Limits.Of(NoWorseThan(compiled.Program, value), assets, run).Assuming(assets, AssumedReach * first.Valuation!.Size);
        return Tied(compiled, new ProgramBuilder(compiled.Program), limits, null) with { First = first };
    }

    public double[] WeightsAt(double[] point)
    {
        Support support = Switches.SupportAt(point);
        double scale = Cone is null ? 1 : point[Cone.Scale];
        return [.. support.Lower.Select((lower, i) => scale > 0 ? Math.Clamp(point[i] / scale, lower, support.Upper[i]) + 0.0 : 0)];
    }

    /// <summary>The objective that the user is shown for a value of the program's.</summary>
    public double Reported(double value)
    {
        double root = Compiled.IsSquared ? Math.Sqrt(Math.Max(value, 0)) : value;
        return Compiled.Problem.Goal switch
        {
            SumGoal sum => sum.Reported(root).Value,
            RatioGoal { IsInverse: true } => Cone!.Level / root,
            _ => root / Cone!.Level,
        };
    }

    /// <summary>The program's objective at these weights, and the size against which a gap in it is judged.</summary>
    public (double Value, double Size) ValueAt(Valuation at)
    {
        double value = Cone?.ValueAt(at.Weights) ?? Math.Pow(((SumGoal)Compiled.Problem.Goal).Quantity.Evaluate(at), Compiled.Degree);
        double[] point = Compiled.PointAt(at.Weights);
        double slopes = Cone is not null ? 0 : Compiled.Program.Objective.Terms.Sum(term =>
            new ConvexSum(term).Gradient(point).Zip(point, (slope, x) => x == 0 ? 0 : Math.Abs(slope * x)).Sum());
        double parts = Cone is not null ? Compiled.Degree * Math.Abs(value) : slopes + Compiled.Program.Objective.Linear.DotOfMagnitudes(point);
        return (value, Math.Max(Math.Max(parts, Math.Abs(value)), Math.Max(1e-4 * Scaling.SlopeSize(Compiled.Program.Objective), double.Epsilon)));
    }

    private static Formulation OfRatio(Problem problem, SolveRun run)
    {
        (Result first, Support support) = FirstPortfolio(Compiler.Compile(problem), run);
        var cone = new RatioCone(problem, support, first.Valuation!.Weights);
        int[] assets = Vectors.Range(cone.Compiled.AssetCount);
        int[] wanted = cone.Compiled.MinPosition > 0 ? [cone.Scale, .. assets] : assets;
        Limits limits = Limits.Of(NoWorseThan(cone.Continuous, cone.ValueAt(first.Valuation.Weights)), wanted, run)
            .Assuming(wanted, AssumedReach * first.Valuation.Size * cone.ScaleAt(first.Valuation.Weights));
        return Tied(cone.Compiled, cone.WithCounts(), limits, cone) with { First = first };
    }

    private static Formulation Tied(Compiled compiled, ProgramBuilder builder, Limits limits, RatioCone? cone)
    {
        var switches = new Switches(builder, compiled, limits, compiled.MinPosition, cone?.Scale);
        switches.AllowZerosInRows();
        ConvexSum objective = switches.WithZerosAllowed(compiled.Program.Objective);
        cone?.AddDenominator(builder);
        return new Formulation(compiled, builder.Build(objective), switches, limits) { Cone = cone };
    }

    private static ConvexProgram NoWorseThan(ConvexProgram program, double value)
    {
        double allowed = value + (1e-6 * (Math.Abs(value) + Scaling.SlopeSize(program.Objective)));
        return program.With(rows: [.. program.Rows, new Row("objective", program.Objective, double.NegativeInfinity, allowed)]);
    }

    // Risk budgets cover as much of the budget as can be; any other goal starts from as many names as can be.
    private static (Result Portfolio, Support Support) FirstPortfolio(Compiled compiled, SolveRun run)
    {
        Problem problem = compiled.Problem;
        double[] merits = Support.OptionalBudgets(problem.Goal)?.Budgets.Values ?? Vectors.Filled(compiled.AssetCount, 1);
        Support support = new AnySupport(problem).Within(compiled).Find(merits, run) ?? throw new OutcomeException(IntegerConflict.Explain(problem, run));
        Result first = support.Solve(problem, run, null);
        return first.Status == Status.Optimal ? (first, support) : throw new OutcomeException(IntegerVerdict.WithoutOptimum(first));
    }
}
