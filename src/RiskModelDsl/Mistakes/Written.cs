using RiskModelDsl.Expressions;

namespace RiskModelDsl.Mistakes;

/// <summary>Reads what kind of thing a formula is, through the model's definitions and parameters.</summary>
internal sealed class Written(Scope scope)
{
    /// <summary>A name as the word or the formula that it stands for.</summary>
    public Formula Meant(Formula formula) => formula is not Name name ? formula : scope.Symbol(name.Text) switch
    {
        Definition definition => Meant(definition.Formula),
        ModelVector { Uniform: double number } => new Literal(number),
        null when Vocabulary.Find(name.Text) is { } word => new Call(word),
        _ => formula,
    };

    /// <summary>The words that a formula adds up, each with the number that it is multiplied by.</summary>
    public IEnumerable<(double Weight, Call Call)> Terms(Formula formula, double weight) => Meant(formula) switch
    {
        Call call => [(weight, call)],
        Series series => series.Terms.SelectMany((term, k) => Terms(term, series.Signs[k] == '+' ? weight : -weight)),
        Operation { Symbol: '*' } product when Meant(product.Left) is Literal factor => Terms(product.Right, weight * factor.Value),
        Operation { Symbol: '*' } product when Meant(product.Right) is Literal factor => Terms(product.Left, weight * factor.Value),
        _ => [],
    };

    /// <summary>Whether a bound was typed, and not worked out, as <c>benchmark - 2%</c> is.</summary>
    public bool IsTyped(Formula bound) => Meant(bound) switch
    {
        Literal or Data => true,
        Name name => scope.Symbol(name.Text) is not Declaration,
        Series { Terms: [var negated] } => IsTyped(negated),
        Call call => call.Word == VectorWords.Infinity,
        _ => false,
    };

    /// <summary>What a formula measures, if its usual size is known.</summary>
    public Limited? KindOf(Formula formula) => Meant(formula) switch
    {
        Selected selected => KindOf(selected.Vector),
        Call call => call.Word.Name switch
        {
            "w" or "weight" => Limited.Group,
            "active" or "trade" => Limited.Difference,
            "by" => KindOf(call["v"]!),
            "sum" => KindOf(call["v"]!) is var kind && kind == Limited.Difference ? Limited.Turnover : kind,
            "sum_largest" or "sum_smallest" or "mean" => OfPositions(call["v"]!),
            "max" or "min" when call["x"] is Items { All: [var vector] } => OfPositions(vector),
            "abs" or "pos" or "neg" => OfPositions(call["x"]!),
            "expected_return" => Limited.ExpectedReturn,
            "total_return" or "excess_return" => Limited.StatedReturn,
            "tracking_error" => Limited.Volatility,
            "volatility" or "risk" when call["market"] is null && (call["v"] is not { } held || OfPositions(held) is not null) =>
                call.Word == RiskWords.Risk ? Limited.Risk : Limited.Volatility,
            "turnover" when call["costs"] is null or Data { Vector.Uniform: 1 } => Limited.Turnover,
            _ => null,
        },
        _ => null,
    };

    private Limited? OfPositions(Formula vector) => KindOf(vector) is var kind && kind is Limited.Group or Limited.Difference ? kind : null;
}
