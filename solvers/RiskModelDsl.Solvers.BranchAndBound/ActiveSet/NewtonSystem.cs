using System.Runtime.CompilerServices;
using RiskModelDsl.Numerics;

namespace RiskModelDsl.Solvers.BranchAndBound;

/// <summary>
/// Newton's step on a working set, by the range-space method. The Schur complement AH⁻¹Aᵀ is regularised, so rows may depend on each
/// other. Phase one leaves the objective out and takes the least-squares step for the rows; what that leaves is a Farkas direction.
/// </summary>
internal sealed class NewtonSystem(QuadraticModel model, Mixture mixture, Directions directions)
{
    private const double Regularisation = 1e-12;

    // The same for every row, since phase one only makes progress if its sum of squares keeps its weights.
    private const double PhaseOneRegularisation = 1e-6;
    private const int Passes = 4;

    // A residual below this share of its tolerance is rounding, which the regularisation would magnify.
    private const double Noise = 1e-3;

    private readonly UpdatedCholesky factor = new(model);
    private readonly int[] carrierOf = new int[model.Count];
    private readonly double[] reduced = new double[model.Count];
    private readonly double[] residuals = new double[model.Rows.Length];
    private readonly double[] correction = new double[model.Rows.Length];
    private readonly double[] multipliers = new double[model.Rows.Length];
    private double[] images = [];
    private Matrix schur = new(0, 0);
    private bool isPhaseOne;
    private int coupled;
    private long work;

    public long Work => work + factor.Work;

    /// <summary>For each row: its multiplier after a whole step or, in phase one, the residual that such a step leaves.</summary>
    public double[] Prices { get; } = new double[model.Rows.Length];

    /// <summary>Whether a whole step meets the rows.</summary>
    public bool MeetsRows { get; private set; }

    /// <summary>Forgets the factor, whose rounding depends on the solves that went before.</summary>
    public void Reset() => factor.Clear();

    /// <summary>Writes each direction's step. False if the system could not be factorised.</summary>
    [MethodImpl(Simd.Hot)]
    public bool TrySolve(bool inPhaseOne)
    {
        List<int> rows = directions.Rows;
        int m = rows.Count;
        (schur, isPhaseOne) = (schur.Rows < m ? new Matrix(2 * m, 2 * m) : schur, inPhaseOne);
        Span<double> y = multipliers.AsSpan(0, m), change = correction.AsSpan(0, m);
        for (int r = 0; r < m; r++)
        {
            double target = mixture.Target(rows[r]), residual = mixture.Activities[rows[r]] - target;
            (y[r], change[r]) = (mixture.Multipliers[rows[r]], Math.Abs(residual) < Noise * RowActivity.Tolerance(target) ? 0 : residual);
            residuals[r] = change[r];
            schur.Row(r)[..(r + 1)].Clear();
        }

        EliminateDiagonal(y, change);
        EliminateCoupled(change);
        for (int r = 0; r < m; r++)
        {
            schur[r, r] += isPhaseOne ? PhaseOneRegularisation : Regularisation * Math.Max(schur[r, r], 1 / model.Scale);
        }

        if (m > 0 && !Cholesky.TryFactor(schur, m))
        {
            return false;
        }

        Refine(y, change);
        Array.Clear(Prices);
        double largest = isPhaseOne ? Vectors.MaxMagnitude(change) + double.Epsilon : 1;
        for (int r = 0; r < m; r++)
        {
            Prices[rows[r]] = isPhaseOne ? change[r] / largest : y[r];
        }

        work += (directions.All.Length * (30L + (3 * m))) + (coupled * coupled * (2L + m) / 6) + (m * m * (coupled + (long)m) / 10);
        return true;
    }

    // Each pass corrects the step by what it still misses the rows by, which removes the regularisation's error and the rounding.
    [MethodImpl(Simd.Hot)]
    private void Refine(Span<double> y, Span<double> change)
    {
        (double worst, double before) = (double.PositiveInfinity, double.NaN);
        for (int pass = 0; pass < Passes && worst > Noise && !(worst > before / 2); pass++)
        {
            if (!change.IsEmpty)
            {
                Cholesky.Solve(schur, change);
                Vectors.AddScaled(y, 1, change);
            }

            Substitute(change);
            residuals.AsSpan(0, change.Length).CopyTo(change);
            Span<Direction> all = directions.All;
            for (int k = 0; k < all.Length; k++)
            {
                Span<double> column = directions.Coefficients(k);
                for (int r = 0; r < column.Length; r++)
                {
                    change[r] += column[r] * all[k].Step;
                }
            }

            (before, worst) = (worst, 0);
            for (int r = 0; r < change.Length; r++)
            {
                worst = Math.Max(worst, Math.Abs(change[r]) / RowActivity.Tolerance(mixture.Target(directions.Rows[r])));
            }
        }

        MeetsRows = worst <= 1;
    }

    [MethodImpl(Simd.Hot)]
    private void EliminateDiagonal(ReadOnlySpan<double> y, Span<double> change)
    {
        Span<Direction> all = directions.All;
        for (int k = 0; k < all.Length; k++)
        {
            ref Direction direction = ref all[k];
            Span<double> column = directions.Coefficients(k);
            for (int r = 0; r < y.Length; r++)
            {
                direction.Slope += column[r] * y[r];
            }

            if (isPhaseOne)
            {
                (direction.Slope, direction.Curvature) = (0, direction.IsCarrier ? 1 + (1 / (direction.Shift * direction.Shift)) : 1);
            }

            if (IsCoupled(direction))
            {
                factor.Want(direction.Disjunction, direction.Curvature);
                carrierOf[direction.Disjunction] = k;
                continue;
            }

            for (int r = 0; r < column.Length; r++)
            {
                if (column[r] != 0)
                {
                    double scaled = column[r] / direction.Curvature;
                    Span<double> row = schur.Row(r);
                    change[r] -= scaled * direction.Slope;
                    for (int c = 0; c <= r; c++)
                    {
                        row[c] += scaled * column[c];
                    }
                }
            }
        }
    }

    [MethodImpl(Simd.Hot)]
    private void EliminateCoupled(Span<double> change)
    {
        if (!isPhaseOne)
        {
            factor.Update(mixture.Open);
        }

        (int f, int m) = (coupled = isPhaseOne ? 0 : factor.Members.Count, change.Length);
        if (f == 0)
        {
            return;
        }

        images = images.Length < f * m ? new double[2 * f * m] : images;
        for (int i = 0; i < f; i++)
        {
            int k = carrierOf[factor.Members[i]];
            Span<double> column = directions.Coefficients(k);
            reduced[i] = directions.All[k].Slope;
            for (int r = 0; r < m; r++)
            {
                images[(r * f) + i] = column[r];
            }
        }

        factor.SolveLower(reduced.AsSpan(0, f));
        for (int r = 0; r < m; r++)
        {
            Span<double> image = images.AsSpan(r * f, f);
            factor.SolveLower(image);
            change[r] -= Vectors.Dot(image, reduced.AsSpan(0, f));
            for (int c = 0; c <= r; c++)
            {
                schur[r, c] += Vectors.Dot(image, images.AsSpan(c * f, f));
            }
        }
    }

    // Adds to each step what the slopes and this change of the multipliers ask for, and uses the slopes up.
    [MethodImpl(Simd.Hot)]
    private void Substitute(ReadOnlySpan<double> change)
    {
        Span<Direction> all = directions.All;
        for (int k = 0; k < all.Length; k++)
        {
            if (!IsCoupled(all[k]))
            {
                Span<double> column = directions.Coefficients(k);
                double slope = all[k].Slope;
                for (int r = 0; r < change.Length; r++)
                {
                    slope += column[r] * change[r];
                }

                (all[k].Step, all[k].Slope) = (all[k].Step - (slope / all[k].Curvature), 0);
            }
        }

        Span<double> step = reduced.AsSpan(0, coupled);
        if (step.IsEmpty)
        {
            return;
        }

        for (int r = 0; r < change.Length; r++)
        {
            Vectors.AddScaled(step, change[r], images.AsSpan(r * step.Length, step.Length));
        }

        factor.SolveUpper(step);
        for (int i = 0; i < step.Length; i++)
        {
            all[carrierOf[factor.Members[i]]].Step -= step[i];
        }

        step.Clear();
    }

    private bool IsCoupled(in Direction direction) => direction.IsCarrier && !isPhaseOne && model.IsCoupled[direction.Disjunction];
}
