using RiskModelDsl.Numerics;
using RiskModelDsl.Programs;

namespace RiskModelDsl.Certificates;

/// <summary>Checked moduli d, for which the objective has f(x) ≥ f(p) + ∇f(p)ᵀ(x − p) + Σ dᵢ(xᵢ − pᵢ)² at all x and p.</summary>
internal sealed class StrongConvexity
{
    private readonly double[] moduli;

    private StrongConvexity(ConvexProgram program, double[] moduli) => (Program, this.moduli) = (program, moduli);

    public ConvexProgram Program { get; }

    /// <summary>One for each variable.</summary>
    public ReadOnlySpan<double> Moduli => moduli;

    /// <param name="program">The program.</param>
    /// <param name="propose">Offers a diagonal D for the Σ of a quadratic term. It counts only if Σ − D is semidefinite.</param>
    public static StrongConvexity Of(ConvexProgram program, Func<Term, SymmetricOperator, double[]> propose)
    {
        double[] moduli = new double[program.VariableCount];
        foreach (Term term in program.Objective.Terms)
        {
            if (term is { Function: Quadratic { Operator: var matrix }, ScaleVariable: null }
                && propose(term, matrix).ToArray() is var diagonal && FitsUnder(matrix, diagonal))
            {
                Vectors.AddScaled(moduli.AsSpan(term.Start, term.Dimension), term.Weight, diagonal);
            }
        }

        return new StrongConvexity(program, moduli);
    }

    private static bool FitsUnder(SymmetricOperator matrix, double[] diagonal)
    {
        int n = matrix.Dimension;
        if (diagonal.Length != n || !Array.TrueForAll(diagonal, entry => entry >= 0) || Vectors.AllEqual(diagonal, 0))
        {
            return false;
        }

        if (matrix is FactorOperator factors && Enumerable.Range(0, n).All(i => diagonal[i] <= factors.Specific[i]))
        {
            return true;
        }

        var rest = new Matrix(n, n);
        matrix.AddTo(rest, 0, 1);
        for (int i = 0; i < n; i++)
        {
            // A riskless variable has a row of zeros, which cannot make the rest indefinite.
            rest[i, i] = rest[i, i] == 0 && diagonal[i] == 0 ? 1 : rest[i, i] - diagonal[i];
        }

        return Cholesky.TryFactor(rest, n);
    }
}
