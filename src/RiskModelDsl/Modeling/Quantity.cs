using System.Collections.Immutable;
using RiskModelDsl.Compilation;
using RiskModelDsl.Exact;
using RiskModelDsl.Modeling;
using RiskModelDsl.Programs;

namespace RiskModelDsl;

/// <summary>
/// A number that depends on the weights: a weighted sum of the <see cref="Quantities"/>. Minimise it, or bound it to get a constraint.
/// A use that is not convex, such as a floor on volatility, throws <see cref="ModelException"/> and names the part at fault.
/// </summary>
public sealed class Quantity
{
    internal Quantity(Atom atom)
        : this([(1, atom)], 0)
    {
    }

    private Quantity(ImmutableArray<(double Weight, Atom Atom)> parts, double constant)
    {
        Parts = parts;
        Constant = constant;
    }

    internal ImmutableArray<(double Weight, Atom Atom)> Parts { get; }

    internal double Constant { get; }

    /// <summary>The one atom that the quantity is, with weight 1 and no constant.</summary>
    internal Atom? Alone => Parts is [(1, var atom)] && Constant == 0 ? atom : null;

    /// <summary>A constant.</summary>
    public static implicit operator Quantity(double constant) => Of(constant);

    /// <inheritdoc cref="Plus"/>
    public static Quantity operator +(Quantity left, Quantity right) => left.Plus(right);

    /// <inheritdoc cref="Minus"/>
    public static Quantity operator -(Quantity left, Quantity right) => left.Minus(right);

    /// <summary>The quantity times −1.</summary>
    public static Quantity operator -(Quantity quantity) => quantity.Times(-1);

    /// <inheritdoc cref="Times"/>
    public static Quantity operator *(double factor, Quantity quantity) => quantity.Times(factor);

    /// <inheritdoc cref="Times"/>
    public static Quantity operator *(Quantity quantity, double factor) => quantity.Times(factor);

    /// <summary>The quantity divided by a number.</summary>
    public static Quantity operator /(Quantity quantity, double divisor) => quantity.Times(1 / divisor);

    /// <inheritdoc cref="AtMost(Quantity)"/>
    public static Constraint operator <=(Quantity left, Quantity right) => left.AtMost(right);

    /// <inheritdoc cref="AtLeast(Quantity)"/>
    public static Constraint operator >=(Quantity left, Quantity right) => left.AtLeast(right);

    /// <summary>A constant.</summary>
    public static Quantity Of(double constant)
    {
        Require.That(!double.IsNaN(constant), $"A constant or a bound must be a number, not NaN.");
        return new([], constant);
    }

    /// <summary>The sum of any number of quantities.</summary>
    public static Quantity Sum(params IEnumerable<Quantity> quantities) => quantities.Aggregate(Of(0), (sum, next) => sum.Plus(next));

    /// <summary>The sum of two quantities.</summary>
    public Quantity Plus(Quantity other)
    {
        ImmutableArray<(double Weight, Atom Atom)>.Builder parts = Parts.ToBuilder();
        foreach ((double weight, Atom atom) in other.Parts)
        {
            int same = parts.Select(part => part.Atom).ToList().IndexOf(atom);
            if (same < 0)
            {
                parts.Add((weight, atom));
            }
            else
            {
                parts[same] = (Decimals.Sum(parts[same].Weight, weight), atom);
            }
        }

        parts.RemoveAll(part => part.Weight == 0);
        return new(parts.ToImmutable(), Decimals.Sum(Constant, other.Constant));
    }

    /// <summary>The difference of two quantities.</summary>
    public Quantity Minus(Quantity other) => Plus(other.Times(-1));

    /// <summary>The quantity times a number.</summary>
    public Quantity Times(double factor)
    {
        Require.That(double.IsFinite(factor), $"The weight of '{this}' must be a finite number, not {factor}.");
        return factor == 0 ? Of(0)
            : new([.. Parts.Select(part => (Decimals.Product(factor, part.Weight), part.Atom))], Decimals.Product(factor, Constant));
    }

    /// <summary>The constraint that this is at most a number, or another quantity.</summary>
    public Constraint AtMost(Quantity max) =>
        max.Parts.IsEmpty ? Between(double.NegativeInfinity, max.Constant)
        : Parts.IsEmpty ? max.AtLeast(this)
        : Minus(max).Between(double.NegativeInfinity, 0);

    /// <summary>The constraint that this is at least a number, or another quantity.</summary>
    public Constraint AtLeast(Quantity min) => min.Parts.IsEmpty ? Between(min.Constant, double.PositiveInfinity) : min.AtMost(this);

    /// <summary>The constraint min ≤ this ≤ max. Either may be infinite.</summary>
    public Constraint Between(double min, double max) => new BoundedQuantity(this, min, max);

    /// <summary>The constraint that this equals a number.</summary>
    public Constraint EqualTo(double value) => Between(value, value);

    /// <summary>The quantity in the words of the model file.</summary>
    public override string ToString()
    {
        IEnumerable<string> parts = Parts.Select(part => part.Weight switch
        {
            1 => part.Atom.Name,
            -1 => $"-{part.Atom.Name}",
            _ => FormattableString.Invariant($"{part.Weight:G6} {part.Atom.Name}"),
        });
        parts = Constant != 0 || Parts.IsEmpty ? parts.Append(FormattableString.Invariant($"{Constant:G6}")) : parts;
        return string.Join(" + ", parts).Replace("+ -", "- ", StringComparison.Ordinal);
    }

    /// <summary>The first curved part whose weight, times the sign, is negative: it keeps sign × this from being convex.</summary>
    internal Atom? ConcavePart(int sign) => Parts.FirstOrDefault(part => part.Atom.IsCurved && sign * part.Weight < 0).Atom;

    internal bool Has(Shape shape) => Parts.Any(part => part.Atom.Shape == shape);

    internal void Check(Scope scope)
    {
        Require.That(double.IsFinite(Constant), $"The constant in '{this}' must be finite.");
        foreach ((_, Atom atom) in Parts)
        {
            atom.Check(scope);
        }
    }

    internal void CheckAnswer(Valuation at)
    {
        foreach ((_, Atom atom) in Parts)
        {
            atom.CheckAnswer(at);
        }
    }

    internal double Evaluate(Valuation at) => Constant + Parts.Sum(part => part.Weight * part.Atom.Evaluate(at));

    /// <summary>The size that the quantity naturally has, against which a breach of a bound is measured.</summary>
    internal double Unit(Valuation at) => Parts.Sum(part => Math.Abs(part.Weight) * part.Atom.Unit(at));

    internal ConvexSum Compile(Compiler compiler)
    {
        ConvexSum? sum = Constant != 0 ? new ConvexSum(Numerics.SparseVector.Empty, constant: Constant) : null;
        foreach ((double weight, Atom atom) in Parts)
        {
            ConvexSum part = atom.Compile(compiler).Times(weight);
            sum = sum?.Plus(part) ?? part;
        }

        return sum ?? ConvexSum.Zero;
    }

    internal Quantity Rebind(Rebinding rebinding) => new([.. Parts.Select(part => (part.Weight, part.Atom.Rebind(rebinding)))], Constant);
}
