using RiskModelDsl.Compilation;

namespace RiskModelDsl.Modeling;

/// <summary>Each weight is 0, or at least Size in size.</summary>
internal sealed class MinPositionConstraint : Constraint
{
    public MinPositionConstraint(double size)
    {
        Require.Positive(size, "min_position");
        Size = size;
    }

    public double Size { get; }

    internal override string DefaultName => "min_position";

    internal override Shape Shape => Shape.Integer;

    public override string ToString() => FormattableString.Invariant($"each weight is 0 or at least {Size:G6} in size");

    internal override void Check(Scope scope)
    {
    }

    internal override Standing Evaluate(Valuation at) => Standing.Of(
        at.Weights.Where(weight => weight != 0).Select(Math.Abs).DefaultIfEmpty(Size).Min(), Size, double.PositiveInfinity, at.Size);

    internal override void Compile(Compiler compiler) => compiler.RequirePositionsOf(Size);

    private protected override Constraint Rebound(Rebinding rebinding) => new MinPositionConstraint(Size);
}
