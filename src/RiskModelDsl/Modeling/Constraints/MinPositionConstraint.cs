using RiskModelDsl.Expressions;

namespace RiskModelDsl.Modeling;

/// <summary>Each weight is 0, or at least Size in size.</summary>
internal sealed class MinPositionConstraint(double size) : Constraint
{
    public double Size { get; } = Require.Positive(size, "min_position");

    internal override string DefaultName => "min_position";

    public override string ToString() => FormattableString.Invariant($"each weight is 0 or at least {Size:G6} in size");

    internal override Limit Resolve(Resolver resolver)
    {
        Require.That(Softness is null, $"'min_position' cannot be 'soft': a position is either large enough or not.");
        return new(new SmallestPosition(Size), Size, double.PositiveInfinity);
    }

    private protected override Constraint Rebound(Rebinding rebinding) => new MinPositionConstraint(Size);
}
