namespace RiskModelDsl.Exact;

/// <summary>A logical combination of inequalities between <see cref="ExactValue"/>s.</summary>
internal abstract record Statement
{
    public static Statement Any(IEnumerable<Statement> statements) =>
        new Not(new All([.. statements.Select(statement => new Not(statement))]));

    public abstract bool HoldsAt(IReadOnlyList<Rational> point);

    public sealed record AtMost(ExactValue Left, ExactValue Right) : Statement
    {
        public override bool HoldsAt(IReadOnlyList<Rational> point) => Left.At(point).CompareTo(Right.At(point)) <= 0;
    }

    public sealed record All(IReadOnlyList<Statement> Parts) : Statement
    {
        public override bool HoldsAt(IReadOnlyList<Rational> point) => Parts.All(part => part.HoldsAt(point));
    }

    public sealed record Not(Statement Inner) : Statement
    {
        public override bool HoldsAt(IReadOnlyList<Rational> point) => !Inner.HoldsAt(point);
    }
}
