using RiskModelDsl.Numerics;

namespace RiskModelDsl.Solvers.Dual;

/// <summary>
/// Newton's direction for the dual function, with each price kept on its side of 0. For a block its unknown is ξ = 2λΔv, in which the
/// tangent's error has the curvature 1/2λ.
/// </summary>
internal sealed class DualStep(SeparableProgram program, DualFunction dual)
{
    private const int MostRounds = 12;

    // A diagonal entry of this size holds its unknown where the right side says.
    private const double Rigid = 1e100;

    // Dependent rows leave pivots of the size of this share of their diagonal.
    private const double PivotRoundOff = 1e-13;

    // A guess moves as if its block's weight fell to no less than this share, since it means nothing at a weight of 0.
    private const double LeastWeightShare = 1e-2;

    private readonly DualHessian hessian = new(program, dual);
    private readonly double[] startPrices = new double[program.Rows.Count], bounds = new double[program.Rows.Count];
    private readonly double[] startWeights = new double[program.Blocks.Count], weightChanges = new double[program.Blocks.Count];
    private readonly double[][] startGuesses = [.. program.Blocks.Select(block => new double[block.Rows])];
    private readonly double[] slopes = new double[Unknowns(program)], direction = new double[Unknowns(program)];
    private readonly int[] sides = new int[program.Rows.Count];
    private readonly bool[] isDropped = new bool[program.Rows.Count];
    private Matrix factors = new(0, 0);

    /// <summary>The dual function's slope along the direction, at its start.</summary>
    public double Ascent => Vectors.Dot(slopes.AsSpan(0, hessian.Size), direction);

    /// <summary>Takes the slopes and the Hessian at the last evaluation.</summary>
    public void Linearize()
    {
        hessian.Build();
        dual.BlockWeights.CopyTo(startWeights, 0);
        for (int b = 0; b < startGuesses.Length; b++)
        {
            dual.Guesses[b].CopyTo(startGuesses[b], 0);
            if (hessian.FirstFactors[b] >= 0)
            {
                dual.Errors[b].CopyTo(slopes, hessian.FirstFactors[b]);
            }
        }

        for (int j = 0; j < hessian.Rows.Count; j++)
        {
            (int row, PricedSum sum) = (hessian.Rows[j], program.Sums[hessian.Rows[j]]);
            (startPrices[j], bounds[j]) = (dual.Prices[row], sum.BoundAt(dual.Prices[row], dual.Levels[row]));
            slopes[hessian.FirstRow + j] = dual.Levels[row] - bounds[j];
            sides[j] = sum.IsEquality ? 0 : bounds[j] == sum.Upper ? 1 : -1;
        }
    }

    /// <summary>Adds to the slopes what the free variables do to them when the force ρ(x − anchor) is taken away.</summary>
    public void Release(double proximity) => Vectors.AddScaled(slopes, proximity, hessian.Lower.Row(hessian.Size)[..hessian.Size]);

    /// <summary>Solves for the direction by active-set steps on the prices' signs. The damping is a share of the ceilings.</summary>
    public bool TryAim(double damping)
    {
        Array.Clear(isDropped);
        for (int round = 1; ; round++)
        {
            if (!TrySolve(damping))
            {
                return false;
            }

            if (!Correct(mayRelease: round <= MostRounds / 2) || round == MostRounds)
            {
                break;
            }
        }

        Array.Clear(weightChanges);
        for (int j = 0; j < hessian.Rows.Count; j++)
        {
            ref double change = ref direction[hessian.FirstRow + j];
            change = isDropped[j] ? -startPrices[j] : change;
            foreach (FactorRisk risk in program.Sums[hessian.Rows[j]].Risks)
            {
                weightChanges[risk.Block] += risk.Weight * change;
            }
        }

        return true;
    }

    /// <summary>Evaluates the function at this length along the direction, and returns its slope there.</summary>
    public double Move(double length)
    {
        for (int j = 0; j < hessian.Rows.Count; j++)
        {
            dual.Prices[hessian.Rows[j]] = startPrices[j] + (length * direction[hessian.FirstRow + j]);
        }

        for (int b = 0; b < startGuesses.Length; b++)
        {
            Vectors.Combine(startGuesses[b], length / (2 * WeightAt(b, length)), Part(b), dual.Guesses[b]);
        }

        dual.Evaluate();
        double slope = 0;
        for (int j = 0; j < hessian.Rows.Count; j++)
        {
            slope += direction[hessian.FirstRow + j] * (dual.Levels[hessian.Rows[j]] - bounds[j]);
        }

        for (int b = 0; b < startGuesses.Length; b++)
        {
            slope += Vectors.Dot(dual.Errors[b], Part(b)) * startWeights[b] / WeightAt(b, length);
        }

        return slope;
    }

    // With room for the zeros that a block with no weight reads.
    private static int Unknowns(SeparableProgram program) => program.Rows.Count + (2 * program.Blocks.Sum(block => block.Rows));

    private Span<double> Part(int block) => hessian.FirstFactors[block] < 0
        ? direction.AsSpan(^startGuesses[block].Length)
        : direction.AsSpan(hessian.FirstFactors[block], startGuesses[block].Length);

    private double WeightAt(int block, double length) => startWeights[block] == 0
        ? 1
        : Math.Max(startWeights[block] + (length * weightChanges[block]), LeastWeightShare * startWeights[block]);

    private bool TrySolve(double damping)
    {
        factors = factors.Rows == hessian.Lower.Rows ? factors : new Matrix(hessian.Lower.Rows, hessian.Lower.Rows);
        hessian.Lower.Entries[..(hessian.Size * factors.Columns)].CopyTo(factors.Entries);
        slopes.AsSpan(0, hessian.Size).CopyTo(direction);
        for (int b = 0; b < startWeights.Length; b++)
        {
            for (int k = hessian.FirstFactors[b], end = k + startGuesses[b].Length; k >= 0 && k < end; k++)
            {
                factors[k, k] += (PivotRoundOff * factors[k, k]) + (1 / (2 * startWeights[b]));
            }
        }

        for (int j = 0, k = hessian.FirstRow; j < hessian.Rows.Count; j++, k++)
        {
            double softness = (PivotRoundOff * factors[k, k]) + (damping * hessian.Ceilings[j]) + (1 / Rigid);
            (factors[k, k], direction[k]) = isDropped[j] ? (Rigid, -Rigid * startPrices[j]) : (factors[k, k] + softness, direction[k]);
        }

        if (!Cholesky.TryFactor(factors, hessian.Size))
        {
            return false;
        }

        Cholesky.Solve(factors, direction.AsSpan(0, hessian.Size));
        return true;
    }

    // Drops the rows whose price would change sign, and takes back those that would then be broken. True if anything changed.
    private bool Correct(bool mayRelease)
    {
        bool hasChanged = false;
        for (int j = 0, k = hessian.FirstRow; j < hessian.Rows.Count; j++, k++)
        {
            bool changes = isDropped[j] ? mayRelease && sides[j] * SlopeAfter(k) > 0 : sides[j] * (startPrices[j] + direction[k]) < 0;
            (isDropped[j], hasChanged) = (isDropped[j] ^ changes, hasChanged | changes);
        }

        return hasChanged;
    }

    private double SlopeAfter(int k)
    {
        double slope = slopes[k] - Vectors.Dot(hessian.Lower.Row(k)[..(k + 1)], direction);
        for (int i = k + 1; i < hessian.Size; i++)
        {
            slope -= hessian.Lower[i, k] * direction[i];
        }

        return slope;
    }
}
