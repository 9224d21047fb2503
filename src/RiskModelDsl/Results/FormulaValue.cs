using RiskModelDsl.Results;
using RiskModelDsl.Expressions;

namespace RiskModelDsl;

/// <summary>The value of a formula or a variable: one number, or a number for each label.</summary>
public sealed class FormulaValue
{
    private readonly double[] values;

    internal FormulaValue(Expression expression, Valuation at)
    {
        values = Array.ConvertAll(expression.Evaluate(at), value => value + 0.0);
        Elements = expression.Labels is { } labels ? new ByName(labels, values) : null;
    }

    /// <summary>The number. It is NaN where the formula is not defined.</summary>
    /// <exception cref="InvalidOperationException">The value is a vector.</exception>
    public double Number => Elements is null ? values[0] : throw new InvalidOperationException("The value is a vector: read its Elements.");

    /// <summary>The elements by label; null for one number.</summary>
    public IReadOnlyDictionary<string, double>? Elements { get; }

    /// <summary>The number, or the elements.</summary>
    public override string ToString() => Elements is null
        ? FormattableString.Invariant($"{Number:G6}")
        : Spelling.List(Elements.Select(element => FormattableString.Invariant($"{element.Key}: {element.Value:G6}")));

    internal static IReadOnlyDictionary<string, FormulaValue> Of(IEnumerable<string> names, Context context, Valuation at)
    {
        var resolver = new Resolver(context);
        return new OrderedDictionary<string, FormulaValue>(
            names.Select(name => KeyValuePair.Create(name, new FormulaValue(resolver.Resolve(new Name(name)), at))),
            StringComparer.OrdinalIgnoreCase);
    }
}
