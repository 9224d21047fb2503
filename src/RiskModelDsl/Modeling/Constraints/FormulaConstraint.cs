using RiskModelDsl.Expressions;

namespace RiskModelDsl.Modeling;

/// <summary>A comparison of two formulas, or a chain of three.</summary>
/// <param name="relation">The comparison.</param>
/// <param name="text">How it was written, if in text.</param>
internal sealed class FormulaConstraint(Relation relation, string? text = null) : Constraint
{
    internal override string DefaultName => ToString();

    internal override Formula Formula => relation;

    public static FormulaConstraint Of(string text) => FormulaParser.Read(text) is Relation relation
        ? new FormulaConstraint(relation, string.Join(' ', text.Trim().Split('\n', StringSplitOptions.TrimEntries)))
        : throw new Excerpt(text, text.Length, 0).Error("A rule needs a comparison: <=, >= or =.");

    public static FormulaConstraint Of(Quantity left, string relation, Quantity right) =>
        new(new Relation([relation], [left.Formula, right.Formula]));

    public override string ToString() => text ?? relation.ToString();

    internal override Limit Resolve(Resolver resolver) => Resolver.At(relation, () =>
    {
        Require.That(
            relation.Relations is ["<=" or ">=" or "="] or ["<=", "<="] or [">=", ">="],
            $"A rule has <=, >= or =, or a chain of two that point the same way. No optimum meets a strict < or >, so write <= or >=.");
        Expression[] sides = Array.ConvertAll(relation.Sides, resolver.Whole);
        Require.That(resolver.ReadsVariables, $"'{relation.Quoted()}' compares data alone: nothing in it depends on the weights.");
        Limit limit = sides is [var left, var right] ? Pair(left, relation.Relations[0], right)
            : relation.Relations[0] == "<=" ? Chain(sides[0], sides[1], sides[2])
            : Chain(sides[2], sides[1], sides[0]);
        return resolver.OnlyEvaluates ? limit : limit.CheckedConvex();
    });

    private protected override Constraint Rebound(Rebinding rebinding) =>
        new FormulaConstraint((Relation)rebinding.Map(relation), ToString());

    private static Limit Pair(Expression left, string relation, Expression right)
    {
        (Expression low, Expression high) = (Algebra.Number(double.NegativeInfinity), Algebra.Number(double.PositiveInfinity));
        if (right.Constants() is null && left.Constants() is not null)
        {
            return Pair(right, relation switch { "<=" => ">=", ">=" => "<=", _ => relation }, left);
        }

        (Expression value, Expression bound) = right.Constants() is null ? (left.Minus(right), Algebra.Number(0)) : (left, right);
        return Between(relation == "<=" ? low : bound, value, relation == ">=" ? high : bound);
    }

    // Where an end is not data, the chain is two differences that are at most 0, one after the other.
    private static Limit Chain(Expression low, Expression value, Expression high)
    {
        if (low.Constants() is not null && high.Constants() is not null)
        {
            return Between(low, value, high);
        }

        Expression[] all = Alignment.Of(low, value, high);
        string[] names = [.. all[1].Labels?.Select(label => $"{label}, ") ?? [""]];
        var labels = new Labels("bound", [.. names.Select(name => $"{name}lower"), .. names.Select(name => $"{name}upper")]);
        int[] places = Numerics.Vectors.Range(labels.Count);
        Expression both =
            all[0].Minus(all[1]).Placed(labels, places[..names.Length]).Plus(all[1].Minus(all[2]).Placed(labels, places[names.Length..]));
        return new Limit(both, double.NegativeInfinity, 0);
    }

    private static Limit Between(Expression low, Expression value, Expression high)
    {
        Expression[] all = Alignment.Of(value, low, high);
        (double[] min, double[] max) = (all[1].Constants()!, all[2].Constants()!);
        for (int j = 0; j < min.Length; j++)
        {
            if (!(min[j] <= max[j] && min[j] < double.PositiveInfinity && max[j] > double.NegativeInfinity))
            {
                string element = all[0].Labels is { } labels ? $" for {labels[j]}" : "";
                throw new ModelException(FormattableString.Invariant($"No value lies between the bounds {min[j]} and {max[j]}{element}."));
            }
        }

        return new Limit(all[0], min, max);
    }
}
