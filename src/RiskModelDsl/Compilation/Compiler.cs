using RiskModelDsl.Expressions;
using RiskModelDsl.Modeling;
using RiskModelDsl.Numerics;
using RiskModelDsl.Programs;

namespace RiskModelDsl.Compilation;

/// <summary>Collects the variables, bounds and rows that a problem's constraints and quantities ask for.</summary>
internal sealed partial class Compiler
{
    private readonly Problem problem;
    private readonly double[] lower;
    private readonly double[] upper;
    private readonly List<(double Lower, double Upper)> helpers = [];
    private readonly List<Row> rows = [];
    private readonly List<RowSource> sources = [];
    private readonly List<Term> riskTerms = [];
    private readonly List<Action<double[]>> definitions = [];
    private readonly List<Rule> boundingRules = [];
    private readonly List<Rule> pinningRules = [];
    private readonly List<Link> links = [];
    private readonly Rule? boundsAsRows;
    private Dictionary<VariableBlock, int>? blocks;
    private Switchboard? switchboard;
    private Rule? rule;
    private int? firstSwitch;
    private double minPosition;
    private double exposureUnit = 1;
    private double[]? flips;

    private Compiler(Problem problem, Rule? boundsAsRows)
    {
        this.problem = problem;
        this.boundsAsRows = boundsAsRows;
        lower = Vectors.Filled(AssetCount, double.NegativeInfinity);
        upper = Vectors.Filled(AssetCount, double.PositiveInfinity);
    }

    public Scope Scope => problem.Scope;

    public BoundRisk Measure => problem.Risk;

    public int AssetCount => problem.Scope.Assets.Count;

    /// <summary>The first of the binary variables, one for each asset, that say whether it is held.</summary>
    public int FirstSwitch => firstSwitch ??= AddVariables(AssetCount, 0, 1);

    public Switchboard Switchboard => switchboard ??= new();

    /// <inheritdoc cref="Problem.Choice"/>
    public IntegerChoice? Choice => problem.Choice;

    /// <summary>Whether the rule being compiled is the one that may give way.</summary>
    public bool IsRuleElastic => ReferenceEquals(boundsAsRows, rule);

    /// <summary>What the weights sum to, unless the budget may give way.</summary>
    public double? FirmBudget => boundsAsRows?.Kind == RuleKind.Budget ? null : problem.Mandate.FixedBudget;

    /// <inheritdoc cref="Problem.Unit"/>
    public double Unit => problem.Unit;

    /// <inheritdoc cref="Problem.DomainMargin"/>
    public double? DomainMargin => problem.DomainMargin;

    private string RowName => rule?.Name ?? "objective";

    public ConvexSum Risk()
    {
        ConvexSum risk = problem.Risk.ToSum();
        riskTerms.AddRange(risk.Terms);
        return risk;
    }

    /// <summary>Returns the index of the first new variable.</summary>
    public int AddVariables(int count, double lowerBound = double.NegativeInfinity, double upperBound = double.PositiveInfinity)
    {
        helpers.AddRange(Enumerable.Repeat((lowerBound, upperBound), count));
        return AssetCount + helpers.Count - count;
    }

    /// <summary>Adds a row that only serves helper variables.</summary>
    public void AddRow(ConvexSum body, double min, double max)
    {
        rows.Add(new Row(RowName, body, min, max));
        sources.Add(default);
    }

    /// <summary>Adds a row that holds wherever its helper variables are as their definitions set them.</summary>
    public void AddEpigraphRow(ConvexSum body, double min, double max)
    {
        AddRow(body, min, max);
        sources[^1] = new RowSource { IsEpigraph = true };
    }

    /// <summary>Adds the row that states the rule being compiled.</summary>
    public void AddLimit(ConvexSum body, double min, double max, RowSource source)
    {
        rows.Add(new Row(RowName, body, min, max));
        sources.Add(source with { Rule = rule });
    }

    /// <summary>Says how some helper variables follow from those that were defined before them.</summary>
    public void Define(Action<double[]> definition) => definitions.Add(definition);

    /// <summary>The first variable of a block. One of the user's gets its place when it is first read.</summary>
    public int StartOf(VariableBlock block)
    {
        if (block.IsWeights)
        {
            return 0;
        }

        blocks ??= [];
        if (!blocks.TryGetValue(block, out int start))
        {
            blocks[block] = start = AddVariables(block.Length);
            if (block.Shape == Shape.Integer && Choice is null)
            {
                Switchboard.Integers.AddRange(Enumerable.Range(start, block.Length));
            }
        }

        return start;
    }

    public void AddBounds(VariableBlock block, double[]? min, double[]? max)
    {
        if (block.IsWeights)
        {
            Vectors.AtLeast(min ?? [], 1, lower, lower);
            Vectors.AtMost(max ?? [], upper, upper);
        }

        for (int j = 0; !block.IsWeights && j < block.Length; j++)
        {
            Tighten(StartOf(block) + j, min?[j] / block.Scale ?? double.NegativeInfinity, max?[j] / block.Scale ?? double.PositiveInfinity);
        }

        NoteBounds();
    }

    /// <summary>Keeps variables in the domain of a function that ends at 0.</summary>
    public void KeepNonNegative(IEnumerable<int> variables)
    {
        foreach (int variable in variables)
        {
            Tighten(variable, 0, double.PositiveInfinity);
        }

        NoteBounds();
    }

    /// <summary>States a rule that allows these weights and no others.</summary>
    public void Pin(double[] weights)
    {
        AddBounds(problem.Mandate.Context.Weights, weights, weights);
        pinningRules.Add(rule!);
    }

    /// <summary>Keeps each weight where a function is defined.</summary>
    public void RestrictDomain(Func<int, (double Lower, double Upper)> domain)
    {
        for (int i = 0; i < AssetCount; i++)
        {
            (double min, double max) = domain(i);
            (lower[i], upper[i]) = (Math.Max(lower[i], min), Math.Min(upper[i], max));
        }

        NoteBounds();
    }

    public void RequirePositionsOf(double size)
    {
        _ = FirstSwitch;
        minPosition = Math.Max(minPosition, size);
        NoteBounds();
    }

    private void NoteBounds()
    {
        if (rule is not null)
        {
            boundingRules.Add(rule);
        }
    }

    private void Tighten(int variable, double min, double max)
    {
        if (variable < AssetCount)
        {
            (lower[variable], upper[variable]) = (Math.Max(lower[variable], min), Math.Min(upper[variable], max));
            return;
        }

        (double low, double high) = helpers[variable - AssetCount];
        helpers[variable - AssetCount] = (Math.Max(low, min), Math.Min(high, max));
    }
}
