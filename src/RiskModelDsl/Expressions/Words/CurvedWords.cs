using static RiskModelDsl.Expressions.Parameter;

namespace RiskModelDsl.Expressions;

/// <summary>The convex and the concave functions of any number or vector.</summary>
internal static class CurvedWords
{
    public static Word Abs { get; } = Each("abs", Topic.Convex, "The size of each element", Magnitude);

    public static Word Pos { get; } = Each("pos", Topic.Convex, "max(x, 0)", x => new PositivePart(x));

    public static Word Neg { get; } =
        Each("neg", Topic.Convex, "max(−x, 0), so `sum(neg(w))` is the short book", x => new PositivePart(x.Times(-1)));

    public static Word Exp { get; } = Each("exp", Topic.Convex, "eˣ", x => new Exponential(x));

    public static Word Sqrt { get; } = Each("sqrt", Topic.Concave, "√x, which keeps x ≥ 0", x => new ConcavePower(x, 0.5));

    public static Word Log { get; } = Each("log", Topic.Concave, "ln x, which keeps x > 0", x => new ConcavePower(x, 0));

    public static Word Entropy { get; } =
        new(
            "entropy", Topic.Concave, "−Σ v ln v, which keeps v ≥ 0", 0, [Formula("v")],
            given => Total(new EntropyTerm(given["v"]), given));

    public static Word Max { get; } = new(
        "max", Topic.Convex, "The largest element of one vector; or the largest of several arguments, element by element", 0,
        [Formulas("x")],
        given => Extreme(1, given));

    public static Word Min { get; } = new("min", Topic.Concave, "As `max`, for the least", 0, [Formulas("x")], given => Extreme(-1, given));

    public static Word SumLargest { get; } = new(
        "sum_largest", Topic.Convex, "The sum of the k largest elements", 0, [Formula("v"), Number("k")], given => SumOf(1, given));

    public static Word SumSmallest { get; } = new(
        "sum_smallest", Topic.Concave, "The sum of the k smallest elements", 0, [Formula("v"), Number("k")], given => SumOf(-1, given));

    public static Word Norm { get; } = new(
        "norm", Topic.Convex, "(Σ abs(v)^p)^(1/p), for p ≥ 1 or `inf`; 2 by default", 0, [Formula("v"), Number("p").Optional], NormOf);

    public static Word HuberLoss { get; } = new(
        "huber", Topic.Convex, "x² up to the threshold δ, and δ(2 abs(x) − δ) beyond it", 0, [Formula("x"), Number("threshold")],
        given => new Huber(given["x"], Require.Positive(given.Number("threshold")!.Value, "threshold")));

    /// <summary>The sum of a function that is part of a word, and so is quoted as that word.</summary>
    public static Expression Total(Expression inner, Arguments given) =>
        Within(inner, given) is var part && part.Arguments[0].Constants() is null
        ? part.Total()
        : Algebra.Constant(part.Labels, part.Evaluate(given.Resolver.Context.Anywhere)).Total();

    public static Expression Within(Expression inner, Arguments given)
    {
        inner.Source ??= given.Call;
        return inner;
    }

    private static Word Each(string name, Topic topic, string meaning, Func<Expression, Expression> build) =>
        new(name, topic, meaning, 0, [Formula("x")], given => build(given["x"]));

    // A linear argument keeps its abs whatever its sign, because the search for a conflict may drop the rule that gives that sign.
    private static Expression Magnitude(Expression x) =>
        x.Curvature != Curvature.Affine && x.Sign.HasFlag(Sign.NonNegative) ? x : new Absolute(x);

    private static Expression Extreme(int side, Arguments given) => given.All("x") switch
    {
        [{ Length: 0 }] => throw new ModelException($"'{given.Call.Quoted()}' has no elements to choose from."),
        [{ Length: 1 } only] => only.Total(),
        [var vector] => new SumOfExtremes(side, vector, 1),
        var several => new Extremum(side, Alignment.Of(several)),
    };

    private static Expression SumOf(int side, Arguments given) => Require.Positive(given.Number("k")!.Value, "k") is var count
        && count >= given["v"].Length ? given["v"].Total() : new SumOfExtremes(side, given["v"], count);

    private static Expression NormOf(Arguments given) => (given["v"], given.Number("p") ?? 2) switch
    {
        (_, < 1 and double p) =>
            throw new ModelException(FormattableString.Invariant($"A norm with p = {p} is not convex: it needs p ≥ 1.")),
        ({ Length: <= 1 }, _) or (_, 1) => Total(new Absolute(given["v"]), given),
        (var vector, double.PositiveInfinity) when vector.Constants() is { } values =>
            Algebra.Number(Numerics.Vectors.MaxMagnitude(values)),
        (var vector, double.PositiveInfinity) => new SumOfExtremes(1, Within(Magnitude(vector), given), 1),
        var (vector, p) => new VectorNorm(vector, p),
    };
}
