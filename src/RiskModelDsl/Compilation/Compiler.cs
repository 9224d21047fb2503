using RiskModelDsl.Expressions;
using RiskModelDsl.Modeling;
using RiskModelDsl.Numerics;
using RiskModelDsl.Programs;

namespace RiskModelDsl.Compilation;

/// <summary>Collects the variables, bounds and rows that a problem's constraints and quantities ask for.</summary>
internal sealed class Compiler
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

    /// <param name="problem">A problem whose goal is a sum or a ratio.</param>
    /// <param name="boundsAsRows">A box that is to become rows, so that it can be relaxed.</param>
    public static Compiled Compile(Problem problem, Rule? boundsAsRows = null)
    {
        var compiler = new Compiler(problem, boundsAsRows);
        var lowering = new Lowering(compiler);
        compiler.ReserveBenchmark();
        for (int k = 0; k < problem.Mandate.Count; k++)
        {
            compiler.rule = problem.Mandate[k];
            RuleLowering.Add(compiler.rule.Limit, compiler, lowering);
        }

        compiler.rule = null;
        _ = problem.ChoosesNames ? compiler.FirstSwitch : 0;
        if (problem.Goal is SumGoal { Budgeting: { Split.Factors: { } factors, Signs: { } signs } })
        {
            compiler.KeepSides(factors, signs);
        }

        return problem.Goal is RatioGoal ratio
            ? compiler.Finish(
                ratio.IsInverse ? BoundRisk.Volatility(problem.Scope.Market).ToSum() : compiler.Risk(),
                Divisor.Of(ratio.Denominator, compiler))
            : compiler.Finish(lowering.Of(compiler.WithoutSquares(((SumGoal)problem.Goal).Expression)), null);
    }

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

    /// <summary>Returns the first of a run of variables that are the parts' exposures, each non-negative if it has a budget.</summary>
    public int Exposures(Budgeting budgeting)
    {
        // Flipping signs keeps the plain budget program that the fast backends know. Links and switches read the true weights.
        if (budgeting.Split.IsOverAssets && (budgeting.Signs is null || (links.Count == 0 && !problem.IsInteger)))
        {
            flips = budgeting.Signs;
            if (flips is null && Vectors.Min(lower) < 0)
            {
                RestrictDomain(i => (budgeting.Budgets.IsPositive(i) ? 0 : double.NegativeInfinity, double.PositiveInfinity));
            }

            return 0;
        }

        int start = AssetCount + helpers.Count;
        exposureUnit = problem.IsInteger ? 1 : budgeting.ExposureUnit();
        for (int part = 0; part < budgeting.Split.Count; part++)
        {
            SparseVector exposure = budgeting.ExposureRow(part).Times(1 / exposureUnit);
            int variable = AddVariables(1, budgeting.Budgets.IsPositive(part) ? 0 : double.NegativeInfinity);
            Define(point => point[variable] = exposure.Dot(point));
            AddRow(new(exposure.Plus(variable, -1)), 0, 0);
        }

        return start;
    }

    /// <summary>
    /// Returns the first of a run of variables that equal the map over the unit, less a free offset if there is a rule for it.
    /// </summary>
    public int Link(ShareMap map, double unit, Func<double[], double>? bestOffset = null)
    {
        int start = AddVariables(map.Count);
        int? offset = bestOffset is null ? null : AddVariables(1);
        links.Add(new VariablesLink(map, start, unit, offset));
        Define(point =>
        {
            double[] values = map.Value(new Valuation(Scope, Measure, point[..AssetCount]));
            double level = bestOffset?.Invoke(values) ?? 0;
            double[] all = [.. values.Select(value => value - level), .. offset is null ? [] : new[] { level }];
            Vectors.Scale(double.IsFinite(Vectors.Sum(all)) ? all : [], 1 / unit, point.AsSpan(start));
        });
        return start;
    }

    public void RequirePositionsOf(double size)
    {
        _ = FirstSwitch;
        minPosition = Math.Max(minPosition, size);
        NoteBounds();
    }

    private void KeepSides(FactorModel factors, double[] signs)
    {
        for (int factor = 0; factor < signs.Length; factor++)
        {
            AddRow(new(Split.OfFactors(factors).ExposureRow(factor, signs)), 0, double.PositiveInfinity);
        }
    }

    private IEnumerable<int> IntegerVariables() =>
        Enumerable.Range(firstSwitch ?? 0, firstSwitch is null ? 0 : AssetCount).Concat(switchboard?.Integers ?? []);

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

    // A term reads one run of variables, so the one that stands for the benchmark's column must come right after the weights.
    private void ReserveBenchmark()
    {
        if (Scope.Market.Benchmark is not null
            && problem.Expressions.SelectMany(expression => expression.Nodes()).Any(node => node is Deviation { ShortBenchmark: not 0 }))
        {
            AddVariables(1, 0, 0);
        }
    }

    // A sum of squares in the objective needs no variables of its own, nor does an index, which keeps the steps of the outer loop small.
    private Expression WithoutSquares(Expression objective)
    {
        if (!objective.IsNonConvex)
        {
            return objective;
        }

        if (objective is ShareConcentration { Squares: null } index)
        {
            links.Add(new IndexLink(index.Map, index.Index));
            return Algebra.Number(0);
        }

        foreach ((double weight, Expression node) in objective.Terms)
        {
            if (node is ShareFunction { Squares: var (map, factor) })
            {
                links.Add(new SquaresLink(map, weight * factor));
            }
        }

        return objective.Replaced(node => node is ShareFunction { Squares: not null } ? Algebra.Number(0) : node);
    }

    private Compiled Finish(ConvexSum objective, Divisor? divisor)
    {
        Term? norm = objective is { Linear.Count: 0, Constant: 0, Terms: [{ Function: Norm } only] }
            && !links.Exists(link => link is SquaresLink)
            ? only
            : null;
        if (norm is not null)
        {
            var square = new Quadratic(((Norm)norm.Function).Operator);
            objective =
                new ConvexSum(new Term(square, norm.Weight * norm.Weight, norm.Start, norm.Center.IsEmpty ? null : [.. norm.Center]));
        }

        var program = new ConvexProgram(
            objective,
            helpers.Count == 0 ? lower : [.. lower, .. helpers.Select(bounds => bounds.Lower)],
            helpers.Count == 0 ? upper : [.. upper, .. helpers.Select(bounds => bounds.Upper)],
            rows,
            firstSwitch is null && switchboard is null ? null : [.. IntegerVariables().Order()]);
        return new Compiled(problem, flips is null ? program : SignFlip.Apply(program, flips), sources)
        {
            Divisor = divisor,
            IsSquared = norm is not null,
            Flips = flips,
            RiskTerms = riskTerms,
            Definitions = definitions,
            Blocks = blocks,
            ExposureUnit = exposureUnit,
            BoundingRules = boundingRules,
            PinningRules = pinningRules,
            Links = links,
            FirstSwitch = firstSwitch,
            Switchboard = switchboard,
            MinPosition = minPosition,
        };
    }
}
