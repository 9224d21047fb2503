using RiskModelDsl.Numerics;

namespace RiskModelDsl.Programs;

/// <summary>uᵀΣu, with no factor of ½.</summary>
public sealed class Quadratic : ConvexFunction
{
    /// <summary>The quadratic form of this matrix.</summary>
    public Quadratic(SymmetricOperator matrix)
        : base(matrix.Dimension) => Operator = matrix;

    /// <summary>Σ.</summary>
    public SymmetricOperator Operator { get; }

    internal override ReadOnlySpan<double> Spread => Operator.RootDiagonal;

    /// <inheritdoc/>
    public override double Value(ReadOnlySpan<double> u) => Vectors.Dot(u, Operator.Apply(u));

    /// <inheritdoc/>
    public override void Gradient(ReadOnlySpan<double> u, Span<double> gradient)
    {
        Operator.Apply(u, gradient);
        Vectors.Scale(gradient, 2);
    }

    /// <inheritdoc/>
    public override string ToString() => $"quadratic[{Describe(Operator)}]";

    internal static string Describe(SymmetricOperator matrix) => matrix switch
    {
        FactorOperator { FactorCount: 0 } => "diagonal",
        FactorOperator factors => FormattableString.Invariant($"{factors.FactorCount} factors"),
        DowndatedOperator factors => FormattableString.Invariant($"{factors.FactorCount} signed factors"),
        _ => "dense",
    };

    internal static SymmetricOperator Reflect(SymmetricOperator matrix, double[] signs) =>
        matrix.Through([.. signs.Select((sign, i) => SparseVector.Unit(i, sign))]);

    internal override ConvexFunction Reflected(double[] signs) => new Quadratic(Reflect(Operator, signs));
}
