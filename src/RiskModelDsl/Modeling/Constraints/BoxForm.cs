using RiskModelDsl.Expressions;
using RiskModelDsl.Numerics;

namespace RiskModelDsl.Modeling;

/// <summary>A limit on a vector, each of whose elements reads one variable, as bounds on those variables.</summary>
/// <param name="Elements">What each element reads.</param>
/// <param name="IsOfSizes">Whether the limit caps the elements' sizes, so that a higher cap moves both bounds outward.</param>
/// <param name="Lower">A bound for each variable of the block, or null if there is none on this side. Do not write to it.</param>
/// <param name="Upper">Likewise.</param>
internal sealed record BoxForm(Expression Elements, bool IsOfSizes, double[]? Lower, double[]? Upper)
{
    public VariableBlock Block => Elements as VariableBlock ?? Diagonal.Of(Elements)!.Block;

    public static BoxForm? Of(Limit limit)
    {
        if (limit.Value is VariableBlock block)
        {
            double[] Side(double? shared, Func<int, double> boundOf) =>
                shared is double all ? Vectors.Filled(block.Length, all) : [.. Enumerable.Range(0, block.Length).Select(boundOf)];

            return new(
                block, false, limit.HasMin ? Side(limit.SharedMin, limit.MinOf) : null,
                limit.HasMax ? Side(limit.SharedMax, limit.MaxOf) : null);
        }

        Expression inner = (limit.Value as Absolute)?.Argument ?? limit.Value;
        if (inner.Labels is null || Diagonal.Of(inner) is not { } diagonal || diagonal.Indices.Contains(-1))
        {
            return null;
        }

        double[] lower = Vectors.Filled(diagonal.Block.Length, double.NegativeInfinity);
        double[] upper = Vectors.Filled(diagonal.Block.Length, double.PositiveInfinity);
        for (int j = 0; j < inner.Length; j++)
        {
            double Solved(double bound) => (Exact.Decimals.Sum(bound, -diagonal.Constants[j]) / diagonal.Slopes[j]) + 0.0;

            (double from, double to) = (Solved(inner == limit.Value ? limit.MinOf(j) : -limit.MaxOf(j)), Solved(limit.MaxOf(j)));
            (lower[diagonal.Indices[j]], upper[diagonal.Indices[j]]) = diagonal.Slopes[j] > 0 ? (from, to) : (to, from);
        }

        return new(inner, inner != limit.Value, lower, upper);
    }
}
