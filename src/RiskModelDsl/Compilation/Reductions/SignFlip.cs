using RiskModelDsl.Numerics;
using RiskModelDsl.Programs;

namespace RiskModelDsl.Compilation;

/// <summary>
/// Rewrites a program in the variables signs ∘ x, so that a short position is a positive variable. It changes no digit, and no row's
/// multiplier. The way back, for points and reduced costs alike, is to multiply by the signs again.
/// </summary>
internal static class SignFlip
{
    public static ConvexProgram Apply(ConvexProgram program, double[] signs)
    {
        (double[] lower, double[] upper) = ([.. program.Lower], [.. program.Upper]);
        for (int i = 0; i < signs.Length; i++)
        {
            (lower[i], upper[i]) = signs[i] > 0 ? (lower[i], upper[i]) : (0 - upper[i], 0 - lower[i]);
        }

        Row[] rows = [.. program.Rows.Select(row => new Row(row.Name, Flip(row.Body, signs), row.Lower, row.Upper))];
        return new ConvexProgram(Flip(program.Objective, signs), lower, upper, rows, program.Integers);
    }

    private static ConvexSum Flip(ConvexSum sum, double[] signs)
    {
        int[] indices = [.. sum.Linear.Indices];
        double[] values = [.. sum.Linear.Values.ToArray().Zip(indices, (value, i) => i < signs.Length ? value * signs[i] : value)];
        return new ConvexSum(
            new SparseVector(indices, values), sum.Mapped(term => term.Start >= signs.Length ? term : Flip(term, signs)), sum.Constant);
    }

    // A term may read a few of the weights, or them all and one variable more.
    private static Term Flip(Term term, double[] signs)
    {
        double[] own = [.. Enumerable.Range(term.Start, term.Dimension).Select(i => i < signs.Length ? signs[i] : 1)];
        return term.Moved(
            term.Function.Reflected(own), term.Start, term.Center.IsEmpty ? null : Vectors.Product(term.Center, own), term.ScaleVariable);
    }
}
