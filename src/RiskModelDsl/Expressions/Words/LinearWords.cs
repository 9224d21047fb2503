using RiskModelDsl.Numerics;
using static RiskModelDsl.Expressions.Parameter;

namespace RiskModelDsl.Expressions;

/// <summary>The linear functions of any vector.</summary>
internal static class LinearWords
{
    public static Word Sum { get; } = new(
        "sum", Topic.Linear, "The sum of the elements. `sum(w)` is `budget`", 0, [Formula("v")],
        given => given["v"] == given.Weights ? given.Resolver.Context.Budget : given["v"].Total());

    public static Word Dot { get; } = new(
        "dot", Topic.Linear, "Σ aᵢvᵢ, where one of the two is data", 0, [Formula("a"), Formula("v")],
        given => Operations.Product(given.Call, given["a"], given["v"]).Total());

    public static Word By { get; } = new(
        "by", Topic.Linear, "The sum of a vector by asset for each label of an attribute", 0, [Key("attribute"), Formula("v")],
        SumsByLabel);

    public static Word WeightedAverage { get; } = new(
        "average",
        Topic.Linear,
        "Σ aᵢxᵢ / Σ xᵢ over a selection (all assets by default), whose weights cannot be negative. It stands alone, compared with numbers, "
        + "and is multiplied out, so an empty selection meets any bound",
        0,
        [Formula("a"), Selection("of").Optional],
        AverageOver);

    private static Expression SumsByLabel(Arguments given)
    {
        Scope scope = given.Scope.Of(given["v"].Labels);
        AttributeColumn attribute = given.Key("attribute", scope.Attribute)!;

        // Whole numbers may be codes, as of sectors or ratings.
        attribute =
            attribute.Classes is not null || !Array.TrueForAll(attribute.Values, code => double.IsNaN(code) || double.IsInteger(code))
            ? attribute
            : AttributeColumn.OfLabels(
                attribute.Name,
                attribute.Values.Select(code => double.IsNaN(code) ? null : FormattableString.Invariant($"{code:0}")),
                scope.Assets);
        Labels classes = attribute.Classes
            ?? throw new ModelException(
                $"'by' needs an attribute of labels, and '{attribute.Name}' has numbers. Select by a test, as in w[{attribute.Name} < 5].");
        Expression vector = given["v"];
        Labels labels = given.Resolver.ByAsset(vector.Labels ?? throw new ModelException("'by' needs a vector by asset, such as w."));
        double[] classOf = attribute.At(new Selector(new Resolver(scope.Provisional)).AssetsOf(labels, "'by'"), scope.Assets);
        ILookup<int, int> members = Enumerable.Range(0, classOf.Length).ToLookup(j => (int)classOf[j]);

        // Over a selection, only the labels that occur in it.
        int[] kept = [.. Enumerable.Range(0, classes.Count).Where(label => labels == scope.Assets || members.Contains(label))];
        return vector.Mapped(
            kept.Length == classes.Count ? classes : new Labels(classes.Kind, kept.Select(label => classes[label])),
            Array.ConvertAll(kept, label => Scope.Indicator([.. members[label]])));
    }

    private static Average AverageOver(Arguments given)
    {
        int[] assets = given.Assets("of");
        double[] floors = given.Weights.Range.Lower;
        string[] shorts = [.. assets.Where(i => floors[i] < 0).Select(i => given.Scope.Assets[i])];
        Require.That(
            shorts.Length == 0,
            $"'{given.Call.Quoted()}' is not convex where weights may be negative, as those of {Spelling.List(shorts, 5)} may. ",
            $"Add w[S] >= 0, or bound dot(a[S], w[S]).");
        double[] figures = given.Resolver.Figures(given.Call["a"]!, assets);
        Require.That(double.IsFinite(Vectors.SumOfMagnitudes(figures)), $"The figures in '{given.Call.Quoted()}' must be finite.");
        return new Average(figures, given.WeightsOf(assets));
    }
}
