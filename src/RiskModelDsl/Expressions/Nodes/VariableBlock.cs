using RiskModelDsl.Numerics;

namespace RiskModelDsl.Expressions;

/// <summary>A block of variables: the weights, or one of the user's own variables.</summary>
internal sealed class VariableBlock : Expression
{
    private readonly Lazy<(double[] Lower, double[] Upper)> range;
    private Diagonal? identity;

    private VariableBlock(Labels? labels, Declaration? variable, Func<(double[], double[])> range)
        : base(labels)
    {
        (Variable, this.range) = (variable, new(range));
        Shape = variable is { Type: not VariableType.Real } ? Shape.Integer : Shape.Convex;
    }

    /// <summary>Null for the weights.</summary>
    public Declaration? Variable { get; }

    public bool IsWeights => Variable is null;

    /// <summary>
    /// How large the variable is where the weights sum to 1. The program holds it divided by this, so that a variable in money neither
    /// swamps the weights in a backend nor loosens their certificate. It is set once, from the data, before anything is solved.
    /// </summary>
    public double Scale { get; set; } = 1;

    /// <summary>The bounds that hard rules put on each element, from which signs follow.</summary>
    public (double[] Lower, double[] Upper) Range => range.Value;

    /// <summary>The allowed values nearest to 0, which a variable has where no program sets it.</summary>
    public double[] Idle => [.. Range.Lower.Zip(Range.Upper, (lower, upper) => Math.Min(Math.Max(0, lower), upper))];

    public Diagonal Identity => identity ??= new(this, Vectors.Range(Length), Vectors.Filled(Length, 1), new double[Length]);

    public override Curvature OwnCurvature => Curvature.Affine;

    public override Sign Sign =>
        (Vectors.Min(Range.Lower) >= 0 ? Sign.NonNegative : 0) | (Vectors.Max(Range.Upper) <= 0 ? Sign.NonPositive : 0);

    public static VariableBlock OfWeights(Labels assets, Func<(double[] Lower, double[] Upper)> range) => new(assets, null, range);

    public static VariableBlock Of(Declaration variable, Labels assets) =>
        new(variable.IsPerAsset ? assets : null, variable, () => variable.Range(assets));

    public override double[] Evaluate(Valuation at) =>
        Variable is null ? at.Weights : at.Variables?.GetValueOrDefault(Variable.Name) ?? Idle;

    public override double[] Units(Valuation at) => Vectors.Filled(Length, Unit(at));

    /// <summary>The unit of every element. A variable's own value has no part in it, so a large one excuses nothing.</summary>
    public double Unit(Valuation at) => Shape == Shape.Integer ? 1 : Scale * at.Size;
}
