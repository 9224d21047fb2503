using System.Collections.ObjectModel;
using RiskModelDsl.Certificates;
using RiskModelDsl.Expressions;
using RiskModelDsl.Modeling;
using RiskModelDsl.Numerics;
using RiskModelDsl.Programs;

namespace RiskModelDsl.Compilation;

/// <summary>The rule that a row bounds, and how fast the row's bound rises with the user's.</summary>
/// <param name="Rule">Null for a row that only serves helper variables.</param>
/// <param name="RisePerBound">That rate.</param>
/// <param name="Element">The element of a rule on a vector.</param>
/// <param name="Per">A further factor of the rate, where it depends on the weights.</param>
internal readonly record struct RowSource(Rule? Rule = null, double RisePerBound = 0, int Element = 0, Func<Valuation, double>? Per = null)
{
    /// <summary>Whether the row holds at every point that <see cref="Compiled.PointAt(Valuation)"/> gives.</summary>
    public bool IsEpigraph { get; init; }
}

/// <summary>A problem as a program, with what it takes to read the program's solution in the user's words.</summary>
/// <param name="Problem">What was compiled.</param>
/// <param name="Program">The convex part. Its first variables are the weights. For a ratio, its objective is the numerator.</param>
/// <param name="Sources">One for each row. Rows that only define a helper variable have no rule.</param>
internal sealed record Compiled(Problem Problem, ConvexProgram Program, IReadOnlyList<RowSource> Sources)
{
    // A small budget says that the weights are small only if none can be short.
    public ConvexProgram Program { get; init; } = Problem.Unit > 1
        || (Problem is { Unit: < 1, Mandate.FixedBudget: not null } && Vectors.Min(Program.Lower[..Problem.Scope.Assets.Count]) >= 0)
        ? Program.OfSize(Problem.Unit)
        : Program;

    public int AssetCount => Problem.Scope.Assets.Count;

    /// <summary>The denominator, if the goal is a ratio.</summary>
    public Divisor? Divisor { get; init; }

    /// <summary>Whether the objective is the square of the one asked for: a variance is smooth, and its minimum is the same.</summary>
    public bool IsSquared { get; init; }

    /// <summary>If the program's variables are the weights times these signs, so that all are non-negative.</summary>
    public double[]? Flips { get; init; }

    /// <summary>The terms that stand for R.</summary>
    public IReadOnlyList<Term> RiskTerms { get; init; } = [];

    /// <summary>
    /// In order, each sets some helper variables of a point, before any flips, to the values that the earlier ones call for.
    /// </summary>
    public IReadOnlyList<Action<double[]>> Definitions { get; init; } = [];

    /// <summary>Where the user's variables start. Each is held divided by its scale.</summary>
    public IReadOnlyDictionary<VariableBlock, int>? Blocks { get; init; }

    /// <summary>What the variables that stand for exposures, and so the denominator, are multiples of.</summary>
    public double ExposureUnit { get; init; } = 1;

    /// <summary>The rules that set bounds on variables.</summary>
    public IReadOnlyList<Rule> BoundingRules { get; init; } = [];

    /// <summary>The rules that allow one portfolio only, and have no finite price.</summary>
    public IReadOnlyList<Rule> PinningRules { get; init; } = [];

    /// <summary>The non-convex parts, which <see cref="Program"/> leaves out.</summary>
    public IReadOnlyList<Link> Links { get; init; } = [];

    /// <summary>
    /// The first of the binary variables that say which assets are held. <see cref="Program"/> does not yet tie them to the weights.
    /// </summary>
    public int? FirstSwitch { get; init; }

    /// <summary>The other integer variables, if there are any. <see cref="Program"/> does not yet have the rows of their ties.</summary>
    public Switchboard? Switchboard { get; init; }

    /// <summary>The least size of a weight that is not 0.</summary>
    public double MinPosition { get; init; }

    public int Degree => IsSquared ? 2 : 1;

    public double[] WeightsAt(double[] point)
    {
        // Adding 0 turns −0 into 0.
        double[] weights = Flips is not null ? [.. point.Zip(Flips, (value, sign) => (value * sign) + 0.0)] : point;
        return weights.Length == AssetCount ? weights : weights[..AssetCount];
    }

    public int StartOf(VariableBlock block) => block.IsWeights ? 0 : Blocks![block];

    /// <summary>The values of the user's variables at a point.</summary>
    public IReadOnlyDictionary<string, double[]>? VariablesAt(double[] point) => Blocks?.ToDictionary(
        entry => entry.Key.Variable!.Name, entry => Vectors.Scaled(point.AsSpan(entry.Value, entry.Key.Length), entry.Key.Scale));

    public Valuation ValuationAt(double[] point) => new(Problem.Scope, Problem.Risk, WeightsAt(point)) { Variables = VariablesAt(point) };

    public double[] PointAt(Valuation at) => PointAt(at.Weights, at.Variables);

    /// <summary>The point with these weights and variables, and with every epigraph tight.</summary>
    public double[] PointAt(double[] weights, IReadOnlyDictionary<string, double[]>? variables = null)
    {
        double[] point = [.. weights, .. new double[Program.VariableCount - AssetCount]];
        foreach ((VariableBlock block, int start) in Blocks ?? ReadOnlyDictionary<VariableBlock, int>.Empty)
        {
            Vectors.Scale(
                variables?.GetValueOrDefault(block.Variable!.Name) ?? block.Idle, 1 / block.Scale, point.AsSpan(start, block.Length));
        }

        for (int k = 0; k < Definitions.Count; k++)
        {
            Definitions[k](point);
        }

        Vectors.Multiply(Flips ?? [], point, point);
        return point;
    }

    /// <summary>The program's objective at the point under test.</summary>
    public double ObjectiveAt(Probe probe) =>
        Program.Objective is { Linear.Count: 0, Constant: 0, Terms: [{ Function: Quadratic quadratic, Center.IsEmpty: true } term] }
        ? term.Weight * Vectors.Dot(term.Argument(probe.Point), probe.Product(quadratic.Operator, term.Argument(probe.Point)))
        : Program.Objective.Value(probe.Point);

    /// <summary>
    /// The convex program that has the same KKT conditions at this point as the goal. The gradient of ln(f^(1/degree)/d), times
    /// degree · f, is that of f − degree · f(x) · ln d.
    /// </summary>
    public ConvexProgram TangentAt(Probe probe)
    {
        if (Divisor is null)
        {
            return Program;
        }

        double weight = Degree * ObjectiveAt(probe);
        return Program.With(Program.Objective.Plus(Divisor.Linear is { } linear
            ? new ConvexSum(linear.Times(linear.Dot(probe.Point) is > 0 and var divisor ? -weight / divisor : double.NaN))
            : new ConvexSum(new Term(Divisor.Mean, weight, Divisor.Barrier!.Start))));
    }

    public override string ToString() => Divisor is null ? Program.ToString()
        : $"the ratio of {(IsSquared ? "the square root of " : "")}the objective to "
            + ProgramText.Describe(
                Divisor.Linear is { } linear ? new ConvexSum(linear) : new ConvexSum(new Term(Divisor.Mean, 1, Divisor.Barrier!.Start)))
            + $"\n{Program}";
}
