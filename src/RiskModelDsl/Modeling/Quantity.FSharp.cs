using System.ComponentModel;
using System.Diagnostics.CodeAnalysis;
using System.Numerics;

namespace RiskModelDsl;

// F# converts no operands, and finds operators and abs, sqrt, log and exp by the names of static methods. Where an operand's type is not
// yet known it prefers a method that is not generic. So these are generic, and `fun x -> x * variance` takes a float.
[SuppressMessage("Naming", "CA1707", Justification = "F# looks for these names.")]
public sealed partial class Quantity
{
    /// <summary>For F#: a number plus a quantity.</summary>
    [EditorBrowsable(EditorBrowsableState.Never)]
    public static Quantity op_Addition<T>(T left, Quantity right)
        where T : INumber<T> => double.CreateChecked(left) + right;

    /// <summary>For F#: a quantity plus a number.</summary>
    [EditorBrowsable(EditorBrowsableState.Never)]
    public static Quantity op_Addition<T>(Quantity left, T right)
        where T : INumber<T> => left + double.CreateChecked(right);

    /// <summary>For F#: a number less a quantity.</summary>
    [EditorBrowsable(EditorBrowsableState.Never)]
    public static Quantity op_Subtraction<T>(T left, Quantity right)
        where T : INumber<T> => double.CreateChecked(left) - right;

    /// <summary>For F#: a quantity less a number.</summary>
    [EditorBrowsable(EditorBrowsableState.Never)]
    public static Quantity op_Subtraction<T>(Quantity left, T right)
        where T : INumber<T> => left - double.CreateChecked(right);

    /// <summary>For F#: an integer times a quantity.</summary>
    [EditorBrowsable(EditorBrowsableState.Never)]
    public static Quantity op_Multiply<T>(T left, Quantity right)
        where T : IBinaryInteger<T> => double.CreateChecked(left) * right;

    /// <summary>For F#: a quantity times an integer.</summary>
    [EditorBrowsable(EditorBrowsableState.Never)]
    public static Quantity op_Multiply<T>(Quantity left, T right)
        where T : IBinaryInteger<T> => left * double.CreateChecked(right);

    /// <summary>For F#: the product of two quantities, element by element.</summary>
    [EditorBrowsable(EditorBrowsableState.Never)]
    public static Quantity op_Multiply<TUnused>(Quantity left, Quantity right) => left.Product(right);

    /// <summary>For F#: a quantity divided by an integer.</summary>
    [EditorBrowsable(EditorBrowsableState.Never)]
    public static Quantity op_Division<T>(Quantity left, T right)
        where T : IBinaryInteger<T> => left / double.CreateChecked(right);

    /// <summary>For F#: the quotient of two quantities, element by element.</summary>
    [EditorBrowsable(EditorBrowsableState.Never)]
    public static Quantity op_Division<TUnused>(Quantity left, Quantity right) => left.Quotient(right);

    /// <summary>For F#: <c>**</c> with an integer.</summary>
    [EditorBrowsable(EditorBrowsableState.Never)]
    public static Quantity Pow<T>(Quantity quantity, T exponent)
        where T : IBinaryInteger<T> => Pow(quantity, double.CreateChecked(exponent));

    /// <inheritdoc cref="Quantities.Abs"/>
    public static Quantity Abs(Quantity x) => Quantities.Abs(x);

    /// <inheritdoc cref="Quantities.Sqrt"/>
    public static Quantity Sqrt(Quantity x) => Quantities.Sqrt(x);

    /// <inheritdoc cref="Quantities.Log"/>
    public static Quantity Log(Quantity x) => Quantities.Log(x);

    /// <inheritdoc cref="Quantities.Exp"/>
    public static Quantity Exp(Quantity x) => Quantities.Exp(x);
}

/// <summary>Products and quotients of two quantities. As extensions they leave the inference of types in F# alone.</summary>
public static class QuantityProducts
{
    extension(Quantity)
    {
        /// <summary>The product, element by element. One side must be data.</summary>
        public static Quantity operator *(Quantity left, Quantity right) => left.Product(right);

        /// <summary>The quotient, element by element. The divisor must be data.</summary>
        public static Quantity operator /(Quantity left, Quantity right) => left.Quotient(right);
    }
}
