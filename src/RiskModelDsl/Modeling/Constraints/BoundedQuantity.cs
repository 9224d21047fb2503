using RiskModelDsl.Expressions;
using static System.FormattableString;

namespace RiskModelDsl.Modeling;

/// <summary>Min ≤ Quantity ≤ Max, for two numbers.</summary>
internal sealed class BoundedQuantity : Constraint
{
    public BoundedQuantity(Quantity quantity, double min, double max)
    {
        Require.That(
            min < double.PositiveInfinity && max > double.NegativeInfinity,
            $"The bounds of '{quantity}' must be numbers that some value can meet.");
        Require.That(min <= max, $"'{quantity}' has a 'min' of {min} above its 'max' of {max}.");
        bool isExactGross =
            double.IsFinite(max) && quantity.Parts.ToArray() is [(1, Call call)] && call.Word == PortfolioWords.GrossExposure;
        if (double.IsFinite(min) && !isExactGross && quantity.ConcavePart(-1) is { } floored)
        {
            throw new ModelException($"A 'min' on '{floored}' is not convex. It can only be given a 'max'.");
        }

        if (double.IsFinite(max) && quantity.ConcavePart(1) is { } negated)
        {
            throw new ModelException($"A 'max' on '{quantity}' is not convex, because '{negated}' has a negative weight in it.");
        }

        (Quantity, Min, Max) = (quantity, min, max);
    }

    public Quantity Quantity { get; }

    public double Min { get; }

    public double Max { get; }

    internal override string DefaultName => Quantity.IsItems ? Quantity.ToString() : ToString();

    internal override Formula Formula => Quantity.Formula;

    public override string ToString() => double.IsInfinity(Min) && double.IsInfinity(Max) ? $"{Quantity} free"
        : Min == Max ? $"{Quantity} = {Text(Max)}"
        : double.IsInfinity(Min) ? $"{Quantity} <= {Text(Max)}"
        : double.IsInfinity(Max) ? $"{Quantity} >= {Text(Min)}"
        : $"{Text(Min)} <= {Quantity} <= {Text(Max)}";

    internal override Limit Resolve(Resolver resolver) => new Limit(Quantity.Resolve(resolver), Min, Max).CheckedConvex();

    private protected override Constraint Rebound(Rebinding rebinding) => new BoundedQuantity(Quantity.Rebind(rebinding), Min, Max);

    private string Text(double bound) => Quantity.IsItems ? Invariant($"{bound:G6}") : new Literal(bound).ToString();
}
