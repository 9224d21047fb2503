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
    private readonly List<(int, SparseVector)> definitions = [];
    private readonly List<Rule> boundingRules = [];
    private readonly List<Rule> pinningRules = [];
    private readonly List<Link> links = [];
    private readonly Rule? boundsAsRows;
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

    /// <summary>Whether the rule being compiled is the one that may give way.</summary>
    public bool IsRuleElastic => ReferenceEquals(boundsAsRows, rule);

    /// <summary>What the weights sum to, unless the budget may give way.</summary>
    public double? FirmBudget => boundsAsRows?.Kind == RuleKind.Budget ? null : problem.Mandate.FixedBudget;

    /// <inheritdoc cref="Problem.DomainMargin"/>
    public double? DomainMargin => problem.DomainMargin;

    private string RowName => rule?.Name ?? "objective";

    /// <param name="problem">A problem whose goal is a sum or a ratio.</param>
    /// <param name="boundsAsRows">A box that is to become rows, so that it can be relaxed.</param>
    public static Compiled Compile(Problem problem, Rule? boundsAsRows = null)
    {
        var compiler = new Compiler(problem, boundsAsRows);
        for (int k = 0; k < problem.Mandate.Count; k++)
        {
            compiler.rule = problem.Mandate[k];
            compiler.rule.Constraint.Compile(compiler);
        }

        compiler.rule = null;
        if (problem.Goal is SumGoal { Budgeting: { Split.Factors: { } factors, Signs: { } signs } })
        {
            compiler.KeepSides(factors, signs);
        }

        return problem.Goal is RatioGoal ratio
            ? compiler.Finish(
                ratio.IsInverse ? Quantities.Volatility.Compile(compiler) : compiler.Risk(), ratio.Denominator.Compile(compiler))
            : compiler.Finish(compiler.Objective(((SumGoal)problem.Goal).Quantity), null);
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
    public void AddRow(SparseVector coefficients, double min, double max)
    {
        rows.Add(Row.Linear(RowName, coefficients, min, max));
        sources.Add(default);
    }

    /// <summary>Adds the row that states the rule being compiled.</summary>
    public void AddLimit(ConvexSum body, double min, double max, double riseOfRowPerBound = 1)
    {
        rows.Add(new Row(RowName, body, min, max));
        sources.Add(new RowSource(rule, riseOfRowPerBound));
    }

    public void AddBounds(double[]? min, double[]? max)
    {
        if (rule is not null && ReferenceEquals(rule, boundsAsRows))
        {
            for (int i = 0; i < AssetCount; i++)
            {
                AddLimit(new ConvexSum(SparseVector.Unit(i)), min?[i] ?? double.NegativeInfinity, max?[i] ?? double.PositiveInfinity);
            }

            return;
        }

        Vectors.AtLeast(min ?? [], 1, lower, lower);
        Vectors.AtMost(max ?? [], upper, upper);
        NoteBounds();
    }

    /// <summary>States a rule that allows these weights and no others.</summary>
    public void Pin(double[] weights)
    {
        AddBounds(weights, weights);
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
        if (budgeting.Split.IsOverAssets && (budgeting.Signs is null || (links.Count == 0 && firstSwitch is null)))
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
            definitions.Add((variable, exposure));
            AddRow(exposure.Plus(variable, -1), 0, 0);
        }

        return start;
    }

    /// <summary>Returns the first of a run of variables that equal the map over the unit, less a free offset if asked.</summary>
    public int Link(ShareMap map, double unit, bool withOffset = false)
    {
        int start = AddVariables(map.Count);
        links.Add(new VariablesLink(map, start, unit, withOffset ? AddVariables(1) : null));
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
            AddRow(Split.OfFactors(factors).ExposureRow(factor, signs), 0, double.PositiveInfinity);
        }
    }

    private void NoteBounds()
    {
        if (rule is not null)
        {
            boundingRules.Add(rule);
        }
    }

    // A sum of squares in the objective needs no variables of its own, which keeps the steps of the outer loop small.
    private ConvexSum Objective(Quantity quantity)
    {
        foreach ((double weight, Atom atom) in quantity.Parts)
        {
            if (atom is ShareAtom share && share.AsSquares(Scope) is { } squares)
            {
                links.Add(squares with { Weight = weight * squares.Weight });
                quantity -= weight * new Quantity(atom);
            }
        }

        return quantity.Compile(this);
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
            firstSwitch is int first ? [.. Enumerable.Range(first, AssetCount)] : null);
        return new Compiled(problem, flips is null ? program : SignFlip.Apply(program, flips), sources)
        {
            Divisor = divisor,
            IsSquared = norm is not null,
            Flips = flips,
            RiskTerms = riskTerms,
            Definitions = definitions,
            ExposureUnit = exposureUnit,
            BoundingRules = boundingRules,
            PinningRules = pinningRules,
            Links = links,
            FirstSwitch = firstSwitch,
            MinPosition = minPosition,
        };
    }
}
