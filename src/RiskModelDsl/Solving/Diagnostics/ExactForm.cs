using RiskModelDsl.Exact;
using RiskModelDsl.Expressions;
using RiskModelDsl.Modeling;

namespace RiskModelDsl.Solving;

/// <summary>
/// States rules exactly, straight from their expressions. Nothing is compiled, so a count is a true count of the weights that are not 0,
/// no position needs a bound, and a statement can be negated as it stands. The user's variables follow the weights.
/// </summary>
internal sealed class ExactForm(Context context)
{
    /// <summary>The largest of n elements is written out in about n² parts.</summary>
    private const int MostCompared = 200;

    private static readonly ExactValue Zero = ExactValue.Of(0);

    private readonly VariableBlock[] blocks = [context.Weights, .. context.Scope.Variables.Select(context.BlockOf)];

    public int VariableCount => blocks.Sum(block => block.Length);

    /// <summary>Null if the rule is not piecewise linear.</summary>
    public Statement? Of(Limit limit) => limit.Value switch
    {
        SmallestPosition least => new Statement.All(
            [.. Of(context.Weights)!.Select(
                weight => Statement.Any([weight.Between(0, 0), weight.Magnitude().Between(least.Size, double.PositiveInfinity)]))]),
        Average average => new Statement.All(
        [
            .. limit.HasMin ? [Of(average.Above(limit.MinOf(0)))![0].Between(0, double.PositiveInfinity)] : Array.Empty<Statement>(),
            .. limit.HasMax ? [Of(average.Above(limit.MaxOf(0)))![0].Between(double.NegativeInfinity, 0)] : Array.Empty<Statement>(),
        ]),
        _ => Of(limit.Value) is { } values
            ? new Statement.All([.. values.Select((value, j) => value.Between(limit.MinOf(j), limit.MaxOf(j)))])
            : null,
    };

    /// <summary>The weights and the user's variables at a point.</summary>
    public Valuation At(double[] point, BoundRisk risk) => new(context.Scope, risk, point[..blocks[0].Length])
    {
        Variables =
            blocks.Skip(1).ToDictionary(block => block.Variable!.Name, block => point[StartOf(block)..(StartOf(block) + block.Length)]),
    };

    // By halves, since each choice states its two sides twice.
    private static ExactValue Extreme(int side, ExactValue[] values)
    {
        if (values is [var only])
        {
            return only;
        }

        (ExactValue first, ExactValue second) =
            (Extreme(side, values[..(values.Length / 2)]), Extreme(side, values[(values.Length / 2)..]));
        return new ExactValue.Choice(side > 0 ? new Statement.AtMost(second, first) : new Statement.AtMost(first, second), first, second);
    }

    private static ExactValue.Sum Combined(Combination sum, ExactValue[][] arguments, int j) => new(
    [
        (Rational.One, ExactValue.Of(sum.Constants[j])),
        .. sum.Parts.Zip(arguments).SelectMany(pair => Enumerable.Range(0, pair.First.Rows[j].Count)
            .Select(k => (Rational.Of(pair.First.Rows[j].Values[k]), pair.Second[pair.First.Rows[j].Indices[k]]))),
    ]);

    private int StartOf(VariableBlock block) => blocks.TakeWhile(other => other != block).Sum(other => other.Length);

    private ExactValue[]? Of(Expression expression)
    {
        ExactValue[][] arguments = [.. expression.Arguments.Select(Of).OfType<ExactValue[]>()];
        IEnumerable<int> elements = Enumerable.Range(0, expression.Length);
        return arguments.Length < expression.Arguments.Count ? null : expression switch
        {
            VariableBlock { Shape: not Shape.Integer } block =>
                [.. Enumerable.Range(StartOf(block), block.Length).Select(i => new ExactValue.Variable(i))],
            Combination sum => [.. elements.Select(j => Combined(sum, arguments, j))],
            Shared => arguments[0],
            Absolute => Array.ConvertAll(arguments[0], value => value.Magnitude()),
            PositivePart => Array.ConvertAll(arguments[0], value => Extreme(1, [value, Zero])),
            Extremum extreme when arguments.Length <= MostCompared =>
                [.. elements.Select(j => Extreme(extreme.Side, Array.ConvertAll(arguments, argument => argument[j])))],
            SumOfExtremes { Count: 1 } extreme when arguments[0].Length <= MostCompared => [Extreme(extreme.Side, arguments[0])],
            ExactGrossExposure => [ExactValue.Total(arguments[0].Select(value => value.Magnitude()))],
            SumAbove above => [ExactValue.Total(arguments[0].Select(
                value => new ExactValue.Choice(value.Between(double.NegativeInfinity, above.Level), Zero, value)))],
            Count => [ExactValue.Total(arguments[0].Select(value => new ExactValue.Choice(value.Between(0, 0), Zero, ExactValue.Of(1))))],
            _ => null,
        };
    }
}
