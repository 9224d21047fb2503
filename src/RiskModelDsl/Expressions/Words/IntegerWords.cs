using static RiskModelDsl.Expressions.Parameter;

namespace RiskModelDsl.Expressions;

/// <summary>The words that count.</summary>
internal static class IntegerWords
{
    public static Word Cardinality { get; } = new(
        "cardinality", Topic.Integer, "The number of weights that are not 0, in a selection or among all", 0, [Selection("of").Optional],
        given => new Count(given.WeightsOf(given.Assets("of"))))
    { Item = new("cardinality") };
}
