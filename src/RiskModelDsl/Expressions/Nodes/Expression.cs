namespace RiskModelDsl.Expressions;

/// <summary>
/// A node of the tree: a number, or a labelled vector, that depends on blocks of variables. Its names are resolved and its data are
/// numbers. It knows its value, curvature, sign and monotonicity, and nothing of how it is compiled.
/// </summary>
internal abstract class Expression
{
    private Curvature? curvature;

    protected Expression(Labels? labels, params Expression[] arguments)
    {
        (Labels, Arguments, HasCallbacks) = (labels, arguments, this is Callback);
        foreach (Expression argument in arguments)
        {
            (Shape, IsNonConvex) = (argument.Shape > Shape ? argument.Shape : Shape, IsNonConvex || argument.IsNonConvex);
            HasCallbacks |= argument.HasCallbacks;
        }
    }

    /// <summary>The names of the elements; null for a number.</summary>
    public Labels? Labels { get; }

    public int Length => Labels?.Count ?? 1;

    public IReadOnlyList<Expression> Arguments { get; }

    public Shape Shape { get; protected init; }

    /// <summary>Whether a risk share is among its parts, whatever else is.</summary>
    public bool IsNonConvex { get; protected init; }

    /// <summary>The functions among its parts that the user gave as code.</summary>
    public IEnumerable<Callback> Callbacks => HasCallbacks ? Nodes().OfType<Callback>() : [];

    /// <summary>What the user wrote for it, which messages quote.</summary>
    public Formula? Source { get; set; }

    /// <summary>That of every element. A risk share or a count counts as affine, in the variable that stands for it.</summary>
    public Curvature Curvature => curvature ??= Composed(Curvature.Convex) | Composed(Curvature.Concave);

    /// <summary>The curvature in its own arguments.</summary>
    public abstract Curvature OwnCurvature { get; }

    public virtual Sign Sign => Sign.Unknown;

    /// <summary>For a distance from some weights, those weights. There it is 0, and at no others of the same sum is it less.</summary>
    public virtual double[]? Centre => null;

    /// <summary>A number as a weighted sum of the nodes that are not linear, less its constant.</summary>
    public virtual IEnumerable<(double Weight, Expression Node)> Terms => [(1, this)];

    private bool HasCallbacks { get; }

    /// <summary>The curvature that an argument needs, for the whole to have the one that is wanted.</summary>
    public Curvature Needs(int argument, Curvature wanted) => MonotonicityIn(argument) switch
    {
        Monotonicity.Constant => Curvature.Unknown,
        Monotonicity.Increasing => wanted,
        Monotonicity.Decreasing => wanted == Curvature.Affine ? wanted : wanted ^ Curvature.Affine,
        _ => Curvature.Affine,
    };

    public virtual Monotonicity MonotonicityIn(int argument) => Monotonicity.None;

    /// <summary>
    /// Each element by its definition. This checks the compiled program, so it never goes through it. Do not write to it.
    /// </summary>
    public abstract double[] Evaluate(Valuation at);

    /// <summary>The size that each element naturally has, against which a violation of a bound is measured.</summary>
    public abstract double[] Units(Valuation at);

    /// <summary>The value of a number.</summary>
    public double ValueAt(Valuation at) => Evaluate(at)[0];

    /// <summary>This node and all below it, each once.</summary>
    public IEnumerable<Expression> Nodes()
    {
        HashSet<Expression> seen = [this];
        for (var open = new Stack<Expression>(seen); open.TryPop(out Expression? node);)
        {
            yield return node;
            foreach (Expression argument in node.Arguments.Where(seen.Add))
            {
                open.Push(argument);
            }
        }
    }

    /// <summary>That of a function which grows with the size of its argument.</summary>
    protected static Monotonicity AwayFromZero(Expression argument) =>
        argument.Sign.HasFlag(Sign.NonNegative) ? Monotonicity.Increasing
        : argument.Sign.HasFlag(Sign.NonPositive) ? Monotonicity.Decreasing
        : Monotonicity.None;

    private Curvature Composed(Curvature wanted)
    {
        for (int k = 0; k < Arguments.Count; k++)
        {
            if (Arguments[k].Curvature != Curvature.Affine && !Arguments[k].Curvature.HasFlag(Needs(k, wanted)))
            {
                return Curvature.Unknown;
            }
        }

        return OwnCurvature & wanted;
    }
}

/// <summary>A node whose value is one number.</summary>
internal abstract class ScalarExpression(params Expression[] arguments) : Expression(null, arguments)
{
    public override Curvature OwnCurvature => Curvature.Convex;

    public sealed override double[] Evaluate(Valuation at) => [Value(at)];

    public sealed override double[] Units(Valuation at) => [Unit(at)];

    public abstract double Value(Valuation at);

    public abstract double Unit(Valuation at);
}
