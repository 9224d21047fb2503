using RiskModelDsl.Exact;
using RiskModelDsl.Numerics;

namespace RiskModelDsl.Expressions;

/// <summary>The linear operations on expressions. Each takes time in proportion to its result.</summary>
internal static class Algebra
{
    /// <summary>
    /// A number with more coefficients than this is shared by the elements that it spreads over, and not copied into each.
    /// </summary>
    private const int MostCopied = 4;

    public static Combination Number(double value) => new(null, [], [value]);

    public static Combination Constant(Labels? labels, double[] values) => new(labels, [], values);

    /// <summary>The values, if the expression depends on no variable.</summary>
    public static double[]? Constants(this Expression expression) => expression is Combination { Parts: [] } known ? known.Constants : null;

    /// <summary>Each row times the expression's elements.</summary>
    public static Expression Mapped(this Expression expression, Labels? labels, params SparseVector[] rows) =>
        expression is Combination inner
        ? Simplified(
            labels,
            inner.Parts.Select(part => part with { Rows = Array.ConvertAll(rows, row => SparseSum.Of(row, part.Rows)) }),
            Array.ConvertAll(rows, row => SparseSum.Dot(row, inner.Constants)))
        : Simplified(labels, [new Part(expression, rows)], new double[rows.Length]);

    /// <summary>These elements, in this order.</summary>
    public static Expression Picked(this Expression expression, Labels? labels, IEnumerable<int> elements) =>
        expression.Mapped(labels, [.. elements.Select(element => SparseVector.Unit(element))]);

    public static Expression Dot(this Expression expression, ReadOnlySpan<double> coefficients) =>
        expression.Mapped(null, SparseVector.FromDense(coefficients));

    public static Expression Total(this Expression expression) => expression.Mapped(null, SparseVector.Filled(expression.Length, 1));

    public static Expression Times(this Expression expression, double factor) =>
        factor == 1 ? expression : expression.Times(Vectors.Filled(expression.Length, factor));

    /// <summary>Each element times its own factor.</summary>
    public static Expression Times(this Expression expression, double[] factors) =>
        expression.Mapped(expression.Labels, [.. factors.Select((factor, j) => SparseVector.Empty.Plus(j, factor))]);

    public static Expression Plus(this Expression left, Expression right) => Sum([left, right]);

    public static Expression Minus(this Expression left, Expression right) => Sum([left, right.Times(-1)]);

    /// <summary>Numbers spread over vectors, and vectors are matched by label.</summary>
    public static Expression Sum(IReadOnlyList<Expression> addends)
    {
        Expression[] aligned = Alignment.Of(addends);
        (Labels? labels, int length) = aligned is [var first, ..] ? (first.Labels, first.Length) : (null, 1);
        double[] constants = new double[length];
        var rows = new OrderedDictionary<Expression, List<SparseVector[]>>();
        foreach (Combination addend in aligned.Select(AsCombination))
        {
            for (int j = 0; j < length; j++)
            {
                constants[j] = Decimals.Sum(constants[j], addend.Constants[j]);
            }

            foreach (Part part in addend.Parts)
            {
                rows.TryAdd(part.Argument, []);
                rows[part.Argument].Add(part.Rows);
            }
        }

        SparseVector[] Merged(List<SparseVector[]> maps) => maps is [var only]
            ? only
            : [.. Enumerable.Range(0, length).Select(j => SparseSum.Of(maps.ConvertAll(map => map[j])))];

        return Simplified(labels, rows.Select(pair => new Part(pair.Key, Merged(pair.Value))), constants);
    }

    /// <summary>The same number under each label.</summary>
    public static Expression Spread(this Expression number, Labels labels)
    {
        bool isLong = number is Combination sum && sum.Parts.Sum(part => part.Rows[0].Count) > MostCopied;
        return (isLong ? new Shared(number) { Source = number.Source } : number).Picked(labels, new int[labels.Count]);
    }

    /// <summary>A vector under wider labels, with its elements at these places and 0 elsewhere.</summary>
    public static Expression Placed(this Expression vector, Labels labels, int[] places)
    {
        SparseVector[] rows = [.. Enumerable.Repeat(SparseVector.Empty, labels.Count)];
        for (int j = 0; j < places.Length; j++)
        {
            rows[places[j]] = SparseVector.Unit(j);
        }

        return vector.Mapped(labels, rows);
    }

    public static Combination AsCombination(this Expression expression) => expression as Combination ?? new Combination(
        expression.Labels,
        [new Part(expression, [.. Enumerable.Range(0, expression.Length).Select(j => SparseVector.Unit(j))])],
        new double[expression.Length]);

    /// <summary>A number with some of its terms replaced.</summary>
    public static Expression Replaced(this Expression number, Func<Expression, Expression> replace) => number is Combination sum
        ? Sum([Constant(null, sum.Constants), .. sum.Parts.Select(part => replace(part.Argument).Mapped(null, part.Rows))])
        : replace(number);

    private static Expression Simplified(Labels? labels, IEnumerable<Part> parts, double[] constants)
    {
        Part[] kept = [.. parts.Where(part => Array.Exists(part.Rows, row => row.Count > 0))];
        return kept is [var only] && only.Argument.Labels == labels && !constants.AsSpan().ContainsAnyExcept(0.0) && IsIdentity(only.Rows)
            ? only.Argument
            : new Combination(labels, kept, constants);
    }

    private static bool IsIdentity(SparseVector[] rows) =>
        Enumerable.Range(0, rows.Length).All(j => rows[j] is { Values: [1], Indices: [int index] } && index == j);
}
