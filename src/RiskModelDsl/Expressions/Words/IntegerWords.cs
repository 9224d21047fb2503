using static RiskModelDsl.Expressions.Parameter;

namespace RiskModelDsl.Expressions;

/// <summary>The words that count.</summary>
internal static class IntegerWords
{
    public static Word Cardinality { get; } = new(
        "cardinality", Topic.Integer, "The number of weights that are not 0, in a selection or among all", 0, [Selection("of").Optional],
        given => new Count(given.WeightsOf(given.Assets("of"))))
    { Item = new("cardinality") };

    public static Word CountOf { get; } = new(
        "count", Topic.Integer, "The number of elements of a linear vector that are not 0", 0, [Formula("v")],
        given => Known(new Count(given["v"]), given));

    public static Word SumAboveLevel { get; } = new(
        "sum_above",
        Topic.Integer,
        "The sum of the elements of a linear vector that are above `level`. It can be capped or minimised",
        0,
        [Formula("v"), Number("level")],
        given => given.Number("level") is >= 0 and < double.PositiveInfinity and double level
            ? Known(new SumAbove(given["v"], level), given)
            : throw new ModelException("The 'level' of 'sum_above' must be a finite number, 0 or more."));

    // Over data alone it is a number, and calls for no search.
    private static Expression Known(SwitchedSum sum, Arguments given) =>
        sum.Vector.Length == 0 || sum.Vector.Constants() is not null ? Algebra.Number(sum.Value(given.Resolver.Context.Anywhere)) : sum;
}
