using RiskModelDsl.Compilation;
using RiskModelDsl.Numerics;
using static System.FormattableString;

namespace RiskModelDsl.Modeling;

/// <summary>Min ≤ Quantity ≤ Max.</summary>
internal sealed class BoundedQuantity : Constraint
{
    public BoundedQuantity(Quantity quantity, double min, double max)
    {
        Require.That(
            min < double.PositiveInfinity && max > double.NegativeInfinity,
            $"The bounds of '{quantity}' must be numbers that some value can meet.");
        Require.That(min <= max, $"'{quantity}' has a 'min' of {min} above its 'max' of {max}.");
        if (double.IsFinite(min) && quantity.ConcavePart(-1) is { } floored)
        {
            throw new ModelException($"A 'min' on '{floored.Name}' is not convex. It can only be given a 'max'.");
        }

        if (double.IsFinite(max) && quantity.ConcavePart(1) is { } negated)
        {
            throw new ModelException($"A 'max' on '{quantity}' is not convex, because '{negated.Name}' has a negative weight in it.");
        }

        (Quantity, Min, Max) = (quantity, min, max);
        Shape = quantity.Has(Shape.Integer) ? Shape.Integer : quantity.Has(Shape.NonConvex) ? Shape.NonConvex : Shape.Convex;
    }

    public Quantity Quantity { get; }

    public double Min { get; }

    public double Max { get; }

    public bool IsBudget => Quantity.Alone is BudgetAtom;

    public bool IsFree => double.IsInfinity(Min) && double.IsInfinity(Max);

    internal override string DefaultName => Quantity.ToString();

    internal override Shape Shape { get; }

    public override string ToString() => IsFree ? $"{Quantity} free"
        : Min == Max ? Invariant($"{Quantity} = {Max:G6}")
        : double.IsInfinity(Min) ? Invariant($"{Quantity} <= {Max:G6}")
        : double.IsInfinity(Max) ? Invariant($"{Quantity} >= {Min:G6}")
        : Invariant($"{Min:G6} <= {Quantity} <= {Max:G6}");

    internal override void Check(Scope scope) => Quantity.Check(scope);

    internal override Standing Evaluate(Valuation at) => Standing.Of(Quantity.Evaluate(at), Min, Max, Quantity.Unit(at));

    internal override void Compile(Compiler compiler)
    {
        if (IsFree)
        {
            return;
        }

        if (!compiler.IsRuleElastic && OnlyWeights(compiler.Scope, compiler.FirmBudget) is { } only)
        {
            compiler.Pin(only);
        }
        else if (Quantity.Alone?.CompileRoot(compiler) is { } root)
        {
            // A negative bound keeps its sign, and so stays out of reach.
            double bound = Math.CopySign(Math.Sqrt(Math.Abs(Max)), Max);
            compiler.AddLimit(root, Min, bound, riseOfRowPerBound: 1 / (2 * bound));
        }
        else if (double.IsFinite(Min) && Quantity.ConcavePart(1) is not null)
        {
            compiler.AddLimit((-Quantity).Compile(compiler), -Max, -Min, riseOfRowPerBound: -1);
        }
        else
        {
            compiler.AddLimit(Quantity.Compile(compiler), Min, Max);
        }
    }

    private protected override Constraint Rebound(Rebinding rebinding) => new BoundedQuantity(Quantity.Rebind(rebinding), Min, Max);

    // A divergence is 0 at its reference alone: Hellinger's among all weights, the others among those of the same sum.
    // As a row it would have no finite price.
    private double[]? OnlyWeights(Scope scope, double? budget)
    {
        DivergenceAtom[] divergences =
            Max == Quantity.Constant ? [.. Quantity.Parts.Select(part => part.Atom).OfType<DivergenceAtom>()] : [];
        return divergences is [var first, ..] && first.Centre(scope) is { } centre
            && (Math.Abs((Vectors.Sum(centre) / budget ?? 0) - 1) <= 1e-14 || Array.TrueForAll(divergences, atom => atom is HellingerAtom))
            && Quantity.Parts.All(part => part.Weight > 0 && part.Atom.Centre(scope).AsSpan().SequenceEqual(centre))
                ? centre
                : null;
    }
}
