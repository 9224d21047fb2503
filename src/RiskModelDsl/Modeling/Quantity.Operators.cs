using RiskModelDsl.Expressions;
using RiskModelDsl.Modeling;

namespace RiskModelDsl;

public sealed partial class Quantity
{
    /// <summary>The elements that these names of assets, groups, labels or factors cover. One asset or factor gives a number.</summary>
    public Quantity this[params IEnumerable<string> names] => new(new Selected(Formula, Items.Of(Quantities.Names(names, "[]"))));

    /// <summary>The elements that one name covers. An asset or a factor gives a number.</summary>
    public Quantity this[string name] => this[[name]];

    /// <summary>The elements whose assets pass the test of an attribute, such as <c>AssetAttribute("esg") &lt; 40</c>.</summary>
    public Quantity this[Constraint test] => new(new Selected(Formula, Quantities.Passing(test)));

    /// <summary>A constant.</summary>
    public static implicit operator Quantity(double constant) => Of(constant);

    /// <inheritdoc cref="Quantities.Figures"/>
    public static implicit operator Quantity(double[] figures) => Quantities.Figures(figures);

    /// <inheritdoc cref="Quantities.Figures"/>
    public static implicit operator Quantity(ModelVector figures) => Quantities.Figures(figures);

    /// <summary>The quantity times −1.</summary>
    public static Quantity operator -(Quantity quantity) => quantity.Times(-1);

    /// <inheritdoc cref="Plus"/>
    public static Quantity operator +(Quantity left, Quantity right) => left.Plus(right);

    /// <inheritdoc cref="Minus"/>
    public static Quantity operator -(Quantity left, Quantity right) => left.Minus(right);

    /// <inheritdoc cref="Times(double)"/>
    public static Quantity operator *(double factor, Quantity quantity) => quantity.Times(factor);

    /// <inheritdoc cref="Times(double)"/>
    public static Quantity operator *(Quantity quantity, double factor) => quantity.Times(factor);

    /// <summary>The quantity divided by a number.</summary>
    public static Quantity operator /(Quantity quantity, double divisor) => quantity.Times(1 / divisor);

    /// <inheritdoc cref="AtMost(Quantity)"/>
    public static Constraint operator <=(Quantity left, Quantity right) => left.AtMost(right);

    /// <inheritdoc cref="AtLeast(Quantity)"/>
    public static Constraint operator >=(Quantity left, Quantity right) => left.AtLeast(right);

    /// <summary>The test that an attribute is below a level, for a selection. A rule cannot be strict.</summary>
    public static Constraint operator <(Quantity left, Quantity right) => FormulaConstraint.Of(left, "<", right);

    /// <summary>The test that an attribute is above a level, for a selection. A rule cannot be strict.</summary>
    public static Constraint operator >(Quantity left, Quantity right) => FormulaConstraint.Of(left, ">", right);

    /// <summary>
    /// Each element to a power: convex for p ≥ 1 where it cannot be negative or p is even, and concave for 0 &lt; p &lt; 1.
    /// </summary>
    public static Quantity Pow(Quantity quantity, double exponent) => new(new Operation('^', quantity.Formula, new Literal(exponent)));

    /// <summary>The test that an attribute has this label, for a selection.</summary>
    public Constraint Is(string label) => FormulaConstraint.Of(this, "=", new Quantity(new Name(label)));

    internal Quantity Product(Quantity other) => Number is double factor ? other.Times(factor)
        : other.Number is double multiple ? Times(multiple)
        : new(new Operation('*', Formula, other.Formula));

    internal Quantity Quotient(Quantity other) =>
        other.Number is double divisor ? this / divisor : new(new Operation('/', Formula, other.Formula));
}
