namespace RiskModelDsl.Exact;

/// <summary>A logical combination of inequalities between <see cref="ExactValue"/>s.</summary>
public abstract class Statement
{
    private protected Statement()
    {
    }

    /// <summary>Whether it is true at a point, which has a value for each variable.</summary>
    public abstract bool HoldsAt(IReadOnlyList<Rational> point);

    /// <summary>The statement as a formula of SMT-LIB 2 in linear real arithmetic, over the constants x0, x1, and so on.</summary>
    public string ToSmtLib() => SmtLib.Text(this);

    internal static Statement Any(IEnumerable<Statement> statements) =>
        new Not(new All([.. statements.Select(statement => new Not(statement))]));

    internal sealed class AtMost(ExactValue left, ExactValue right) : Statement
    {
        public ExactValue Left => left;

        public ExactValue Right => right;

        public override bool HoldsAt(IReadOnlyList<Rational> point) => left.At(point).CompareTo(right.At(point)) <= 0;
    }

    internal sealed class All(IReadOnlyList<Statement> parts) : Statement
    {
        public IReadOnlyList<Statement> Parts => parts;

        public override bool HoldsAt(IReadOnlyList<Rational> point) => parts.All(part => part.HoldsAt(point));
    }

    internal sealed class Not(Statement inner) : Statement
    {
        public Statement Inner => inner;

        public override bool HoldsAt(IReadOnlyList<Rational> point) => !inner.HoldsAt(point);
    }
}
