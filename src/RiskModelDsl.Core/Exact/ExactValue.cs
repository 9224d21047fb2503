using RiskModelDsl.Numerics;

namespace RiskModelDsl.Exact;

/// <summary>A piecewise linear function of the variables, in exact arithmetic. Doubles go through <see cref="Rational.Of"/>.</summary>
public abstract class ExactValue
{
    private protected ExactValue()
    {
    }

    /// <summary>aᵀx + constant.</summary>
    public static ExactValue Affine(SparseVector a, double constant = 0) => constant == 0 ? Of(a) : Total([Of(a), Of(constant)]);

    /// <summary>The statement lower ≤ this ≤ upper; an infinite bound says nothing.</summary>
    public Statement Between(double lower, double upper) => new Statement.All(
    [
        .. double.IsFinite(lower) ? [new Statement.AtMost(Of(lower), this)] : Array.Empty<Statement>(),
        .. double.IsFinite(upper) ? [new Statement.AtMost(this, Of(upper))] : Array.Empty<Statement>(),
    ]);

    /// <summary>The statement that this is strictly less than a number.</summary>
    public Statement Below(Rational bound) => new Statement.Not(new Statement.AtMost(new Number(bound), this));

    /// <summary>The value at a point, which has a value for each variable.</summary>
    public abstract Rational At(IReadOnlyList<Rational> point);

    /// <summary>The function as a term of SMT-LIB 2 in linear real arithmetic, over the constants x0, x1, and so on.</summary>
    public string ToSmtLib() => SmtLib.Text(this);

    internal static ExactValue Of(double number) => new Number(Rational.Of(number));

    internal static ExactValue Of(SparseVector a) =>
        new Sum([.. Enumerable.Range(0, a.Count).Select(k => (Rational.Of(a.Values[k]), (ExactValue)new Variable(a.Indices[k])))]);

    internal static ExactValue Total(IEnumerable<ExactValue> parts) => new Sum([.. parts.Select(part => (Rational.One, part))]);

    internal ExactValue Times(Rational factor) => new Sum([(factor, this)]);

    internal ExactValue Minus(ExactValue other) => new Sum([(Rational.One, this), (-Rational.One, other)]);

    internal ExactValue Magnitude() => new Choice(new Statement.AtMost(Of(0), this), this, Times(-Rational.One));

    internal sealed class Number(Rational value) : ExactValue
    {
        public Rational Value => value;

        public override Rational At(IReadOnlyList<Rational> point) => value;
    }

    internal sealed class Variable(int index) : ExactValue
    {
        public int Index => index;

        public override Rational At(IReadOnlyList<Rational> point) => point[index];
    }

    internal sealed class Sum(IReadOnlyList<(Rational Factor, ExactValue Part)> parts) : ExactValue
    {
        public IReadOnlyList<(Rational Factor, ExactValue Part)> Parts => parts;

        public override Rational At(IReadOnlyList<Rational> point) =>
            parts.Aggregate(Rational.Zero, (sum, pair) => sum + (pair.Factor * pair.Part.At(point)));
    }

    internal sealed class Choice(Statement condition, ExactValue ifTrue, ExactValue ifFalse) : ExactValue
    {
        public Statement Condition => condition;

        public ExactValue IfTrue => ifTrue;

        public ExactValue IfFalse => ifFalse;

        public override Rational At(IReadOnlyList<Rational> point) => (condition.HoldsAt(point) ? ifTrue : ifFalse).At(point);
    }
}
