using RiskModelDsl.Numerics;

namespace RiskModelDsl.Exact;

/// <summary>A piecewise linear function of numbered variables, in exact arithmetic.</summary>
internal abstract record ExactValue
{
    public static ExactValue Of(double number) => new Number(Rational.Of(number));

    /// <summary>aᵀx, with each coefficient read as its shortest decimal.</summary>
    public static ExactValue Of(SparseVector a) =>
        new Sum([.. Enumerable.Range(0, a.Count).Select(k => (Rational.Of(a.Values[k]), (ExactValue)new Variable(a.Indices[k])))]);

    public static ExactValue Total(IEnumerable<ExactValue> parts) => new Sum([.. parts.Select(part => (Rational.One, part))]);

    public ExactValue Times(Rational factor) => new Sum([(factor, this)]);

    public ExactValue Minus(ExactValue other) => new Sum([(Rational.One, this), (-Rational.One, other)]);

    public ExactValue Magnitude() => new Choice(new Statement.AtMost(Of(0), this), this, Times(-Rational.One));

    /// <summary>The statement lower ≤ this ≤ upper; an infinite bound says nothing.</summary>
    public Statement Between(double lower, double upper) => new Statement.All(
    [
        .. double.IsFinite(lower) ? [new Statement.AtMost(Of(lower), this)] : Array.Empty<Statement>(),
        .. double.IsFinite(upper) ? [new Statement.AtMost(this, Of(upper))] : Array.Empty<Statement>(),
    ]);

    public abstract Rational At(IReadOnlyList<Rational> point);

    public sealed record Number(Rational Value) : ExactValue
    {
        public override Rational At(IReadOnlyList<Rational> point) => Value;
    }

    public sealed record Variable(int Index) : ExactValue
    {
        public override Rational At(IReadOnlyList<Rational> point) => point[Index];
    }

    public sealed record Sum(IReadOnlyList<(Rational Factor, ExactValue Part)> Parts) : ExactValue
    {
        public override Rational At(IReadOnlyList<Rational> point) =>
            Parts.Aggregate(Rational.Zero, (sum, pair) => sum + (pair.Factor * pair.Part.At(point)));
    }

    public sealed record Choice(Statement Condition, ExactValue IfTrue, ExactValue IfFalse) : ExactValue
    {
        public override Rational At(IReadOnlyList<Rational> point) => (Condition.HoldsAt(point) ? IfTrue : IfFalse).At(point);
    }
}
