using RiskModelDsl.Numerics;

namespace RiskModelDsl.Solvers.Newton;

/// <summary>
/// Σ ≈ UᵀU + diagonal, inverted by Woodbury's identity. A factor model gives U. For a dense matrix U is learnt from the products that
/// conjugate gradients form anyway (a Nyström approximation): their directions are rich in just the few factors that slow them down.
/// </summary>
internal sealed class LowRankPreconditioner
{
    private const int MostLearnt = 24;

    // Woodbury's identity loses the digits by which the diagonal falls short of Σᵢᵢ.
    private const double LeastDiagonal = 1e-9;

    // A direction with less than this share of its variance unexplained would add a row of noise.
    private const double LeastNovelty = 1e-3;

    // Keeps a quotient finite for an asset with neither variance nor curvature.
    private const double LeastDivisor = 1e-300;

    private readonly SymmetricOperator sigma;
    private readonly Matrix factors;
    private readonly Matrix capacitance;
    private readonly double[]? unexplained;
    private readonly double[] inverseDiagonal;
    private readonly double[] exposures;
    private int preparedRank;

    public LowRankPreconditioner(SymmetricOperator sigma)
    {
        this.sigma = sigma;
        if (sigma is FactorOperator model)
        {
            (factors, Rank) = (model.Factors, model.FactorCount);
        }
        else
        {
            (factors, unexplained) = (Scratch<LowRankPreconditioner>.TakeMatrix(MostLearnt, sigma.Dimension), sigma.Diagonal.ToArray());
        }

        capacitance = new Matrix(factors.Rows, factors.Rows);
        inverseDiagonal = GC.AllocateUninitializedArray<double>(sigma.Dimension);
        exposures = new double[factors.Rows];
    }

    public int Rank { get; private set; }

    /// <summary>Adds the row that makes UᵀUv equal Σv: one step of a Cholesky factorisation, with v for the pivot.</summary>
    public void Learn(ReadOnlySpan<double> v, ReadOnlySpan<double> product)
    {
        if (unexplained is null || Rank == MostLearnt)
        {
            return;
        }

        Span<double> known = exposures.AsSpan(0, Rank), row = factors.Row(Rank);
        Kernels.MultiplyRows(factors, v, known);
        double variance = Vectors.Dot(v, product), rest = variance - Vectors.Dot(known, known);
        if (rest > LeastNovelty * variance && variance > 0)
        {
            Vectors.Scale(known, -1);
            product.CopyTo(row);
            Kernels.AddTransposed(factors, known, row);
            Vectors.Scale(row, 1 / Math.Sqrt(rest));
            Span<double> squares = Scratch<LowRankPreconditioner>.Take(row.Length);
            Vectors.Multiply(row, row, squares);
            Vectors.AddScaled(unexplained, -1, squares);
            Rank++;
        }
    }

    /// <summary>For the matrix stiffness · Σ + diag(curvature), with E its diagonal part: factorises I/stiffness + UE⁻¹Uᵀ.</summary>
    public void Prepare(double stiffness, ReadOnlySpan<double> curvature)
    {
        Span<double> e = inverseDiagonal;
        Vectors.AtLeast(unexplained ?? ((FactorOperator)sigma).Specific, LeastDiagonal, sigma.Diagonal, e);
        Vectors.Combine(curvature, stiffness, e, e);
        Vectors.AtLeast(e, LeastDivisor, e);
        Vectors.Invert(e, e);

        capacitance.Clear();
        Kernels.AddWeightedRowGram(capacitance, 0, factors, Rank, e);
        for (int k = 0; k < Rank; k++)
        {
            capacitance[k, k] += 1 / stiffness;
        }

        preparedRank = Cholesky.TryFactor(capacitance, Rank) ? Rank : 0;
    }

    /// <summary>result = E⁻¹(r − Uᵀ capacitance⁻¹ UE⁻¹r).</summary>
    public void Solve(ReadOnlySpan<double> right, Span<double> result)
    {
        Span<double> used = exposures.AsSpan(0, preparedRank);
        Vectors.Multiply(right, inverseDiagonal, result);
        Kernels.MultiplyRows(factors, result, used);
        Cholesky.Solve(capacitance, used);
        Vectors.Scale(used, -1);
        right.CopyTo(result);
        Kernels.AddTransposed(factors, used, result);
        Vectors.Multiply(result, inverseDiagonal, result);
    }
}
