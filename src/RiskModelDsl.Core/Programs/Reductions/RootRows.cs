using RiskModelDsl.Numerics;

namespace RiskModelDsl.Programs;

/// <summary>The rows of the root G of Σ = GᵀG, by which a quadratic form becomes a sum of squares.</summary>
internal static class RootRows
{
    /// <summary>Over the function's own argument, in the order of a <see cref="Norm"/>'s dual vector.</summary>
    public static SparseVector[] Of(FactorOperator matrix) =>
    [
        .. Enumerable.Range(0, matrix.FactorCount).Select(k => SparseVector.FromDense(matrix.Factor(k))),
        .. Enumerable.Range(0, matrix.HasSpecific ? matrix.Dimension : 0)
            .Select(i => SparseVector.Empty.Plus(i, Math.Sqrt(matrix.Specific[i]))),
    ];

    /// <summary>
    /// Each entry of G(z − t·center) as an affine function of the program's variables, with t = 1 if the term is no perspective.
    /// </summary>
    public static IEnumerable<(SparseVector Coefficients, double Constant)> Affine(Term term, FactorOperator matrix)
    {
        foreach (SparseVector row in Of(matrix))
        {
            (SparseVector shifted, double constant) = (Shifted(row, term.Start), term.Center.IsEmpty ? 0 : -row.Dot(term.Center));
            yield return term.ScaleVariable is int t ? (shifted.Plus(t, constant), 0) : (shifted, constant);
        }
    }

    public static SparseVector Shifted(SparseVector row, int offset) =>
        offset == 0 ? row : new SparseVector([.. row.Indices.ToArray().Select(index => index + offset)], row.Values.ToArray());
}
