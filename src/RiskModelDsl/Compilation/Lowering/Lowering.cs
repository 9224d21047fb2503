using RiskModelDsl.Expressions;
using RiskModelDsl.Numerics;
using RiskModelDsl.Programs;

namespace RiskModelDsl.Compilation;

/// <summary>
/// Writes expressions in the program's variables. A node becomes a term where a function kind has its structure, and otherwise gets
/// helper variables for its epigraph. A side is 1 where an element is pushed down, and −1 where it is pushed up, so that side × element
/// is convex; what stands for that is never below it, and can be brought down to it.
/// </summary>
internal sealed partial class Lowering(Compiler compiler)
{
    private Dictionary<(Expression, int Element, int Side), ConvexSum>? epigraphs;

    /// <summary>A number, times a factor that makes it convex.</summary>
    public ConvexSum Of(Expression number, double factor = 1) => Weighted(number, SparseVector.Unit(0, factor));

    /// <summary>side × one element. That of a vector is linear, so that n elements need no n terms.</summary>
    public ConvexSum Element(Expression expression, int j, int side) => expression switch
    {
        { Labels: null } => Of(expression, side),
        VariableBlock block => Variables(block, SparseVector.Unit(j, side)),
        Combination sum => Total(
            [.. sum.Parts.Select(part => Linear(part.Argument, part.Rows[j].Times(side)))], side * sum.Constants[j]),
        _ => Epigraph(expression, j, side),
    };

    /// <summary>
    /// The square root of a number, where that is a norm: a bound on a norm is better conditioned than one on its square.
    /// </summary>
    public ConvexSum? Root(Expression number) => number switch
    {
        Deviation { IsSquared: true } variance => Deviation(variance, isSquared: false),
        ShareError { Norm: ErrorNorm.L2 } error => RootOf(error),
        Combination { Constants: [0], Parts: [(ConvexPower { Exponent: 2 } square, [var costs])] } when Vectors.Min(costs.Values) > 0 =>
            Squares(square.Argument, costs, form => new Norm(form)),
        _ => null,
    };

    private static ConvexSum Total(IReadOnlyList<ConvexSum> sums, double constant = 0) => sums is [var only] && constant == 0 ? only : new(
        SparseSum.Of([.. sums.Select(sum => sum.Linear).Where(linear => linear.Count > 0)]),
        [.. sums.SelectMany(sum => sum.Terms)],
        constant + sums.Sum(sum => sum.Constant));

    private static ConvexSum[] Each(SparseVector factors, Func<int, double, ConvexSum> part) =>
        [.. Enumerable.Range(0, factors.Count).Select(k => part(factors.Indices[k], factors.Values[k]))];

    /// <summary>Σ factorsⱼ × elementⱼ, where the factors' signs make that convex.</summary>
    private ConvexSum Weighted(Expression expression, SparseVector factors) => factors.Count == 0 ? ConvexSum.Zero : expression switch
    {
        VariableBlock block => Variables(block, factors),
        Combination sum => Total(
            [.. sum.Parts.Select(part => Weighted(part.Argument, SparseSum.Of(factors, part.Rows)))], factors.Dot(sum.Constants)),
        Shared shared => Weighted(shared.Arguments[0], factors),
        Absolute or PositivePart => Kinks((Elementwise)expression, factors),
        Elementwise smooth => Separable(smooth, factors),
        Extremum or SumOfExtremes => Linear(expression, factors),
        _ => Function(expression).Times(factors.Values[0]),
    };

    /// <summary>The same with no terms, by epigraphs.</summary>
    private ConvexSum Linear(Expression expression, SparseVector factors) => expression is VariableBlock block
        ? Variables(block, factors)
        : Total(Each(factors, (j, factor) => Epigraph(expression, j, Math.Sign(factor)).Times(Math.Abs(factor))));

    private ConvexSum Variables(VariableBlock block, SparseVector factors) =>
        new(factors.Shifted(compiler.StartOf(block)).Times(block.Scale));

    /// <summary>Something linear that stands for side × one element. Each is made once, however often it is read.</summary>
    private ConvexSum Epigraph(Expression expression, int j, int side)
    {
        if (side < 0 && expression.Curvature == Curvature.Affine)
        {
            return Epigraph(expression, j, 1).Times(-1);
        }

        epigraphs ??= [];
        if (!epigraphs.TryGetValue((expression, j, side), out ConvexSum? bound))
        {
            epigraphs[(expression, j, side)] = bound = expression switch
            {
                Absolute size => Total([.. Split(size.Argument, j)]),
                PositivePart excess => Above([Element(excess.Argument, j, 1)], floor: 0),
                Extremum extreme => Above([.. extreme.Arguments.Select(argument => Element(argument, j, side))]),
                SumOfExtremes extremes => Largest(extremes),
                Shared { Curvature: Curvature.Affine } shared => Copy([Of(shared.Arguments[0])], double.NegativeInfinity).Form(0),
                Combination { Labels: not null } => Element(expression, j, side),
                _ => Weighted(expression, SparseVector.Unit(j, side)) is var sum && sum.IsLinear ? sum : Above([sum]),
            };
        }

        return bound;
    }

    /// <summary>A node with a term of its own.</summary>
    private ConvexSum Function(Expression number) => number switch
    {
        Deviation deviation => Deviation(deviation, deviation.IsSquared),
        RiskOf risk => Risk(risk),
        VectorNorm norm => Norm(norm),
        Divergence divergence => Barriers.Of(divergence, compiler),
        ExposureBarrier barrier => Barriers.Of(barrier, compiler),
        Callback callback => Callback(callback.Function),
        ShareFunction shares => Shares(shares),
        SwitchedSum sum => Switched(sum),
        _ => throw new ArgumentException($"{number.GetType().Name} has no lowering.", nameof(number)),
    };

    private ConvexSum Callback(UserFunction function)
    {
        if (function.NeedsNonNegative)
        {
            compiler.RestrictDomain(_ => (0, double.PositiveInfinity));
        }

        if (compiler.DomainMargin is double margin && function is SeparableUserFunction separable)
        {
            compiler.RestrictDomain(i => separable.Domain(i, 1.0 / compiler.AssetCount, margin));
        }

        return new ConvexSum(new Term(function.Bind(compiler.AssetCount)));
    }
}
