using RiskModelDsl.Numerics;
using RiskModelDsl.Programs;

namespace RiskModelDsl.Solvers.Constrained;

/// <summary>
/// A program's bounds and linear rows as Ax − s = 0 with bounds on x and on the slacks s. A vector holds x and then s.
/// The rows of a homogenised box are no part of A: they are <see cref="Ties"/>.
/// </summary>
internal sealed class Polytope
{
    // A row whose value is 0 still has the size that this share of the point would give it, as in the certificate.
    private const double LeastShareOfPoint = 1e-2;

    // A proof of infeasibility must exceed this share of the numbers that cancel in it.
    private const double ProofMargin = 1e-7;

    // A variable with no bound is taken to stay within this many times the point's size.
    private const double Reach = 1e6;

    private readonly int[] origins;
    private readonly int programRows;

    public Polytope(ConvexProgram program)
    {
        Ties = Ties.Find(program);
        programRows = program.Rows.Count;
        origins = [.. Enumerable.Range(0, programRows).Where(row => Ties?.Covers(row) != true)];
        Rows = Array.ConvertAll(origins, row => program.Rows[row].Body.Linear);
        VariableCount = program.VariableCount;
        Lower = [.. program.Lower, .. Array.ConvertAll(origins, row => program.Rows[row].Lower)];
        Upper = [.. program.Upper, .. Array.ConvertAll(origins, row => program.Rows[row].Upper)];
        SquaredNorms = Array.ConvertAll(Rows, row => row.Count == 0 ? 1 : Vectors.Dot(row.Values, row.Values));
    }

    public int VariableCount { get; }

    /// <summary>The number of variables and slacks.</summary>
    public int Length => Lower.Length;

    public SparseVector[] Rows { get; }

    /// <summary>‖a‖² of each row, and 1 for an empty one.</summary>
    public double[] SquaredNorms { get; }

    public double[] Lower { get; }

    public double[] Upper { get; }

    public Ties? Ties { get; }

    public bool HasCrossedBounds()
    {
        for (int i = 0; i < Length; i++)
        {
            if (Lower[i] > Upper[i])
            {
                return true;
            }
        }

        return false;
    }

    /// <summary>Writes Ax − s.</summary>
    public void RowResiduals(ReadOnlySpan<double> x, Span<double> rowResiduals)
    {
        for (int r = 0; r < Rows.Length; r++)
        {
            rowResiduals[r] = Rows[r].Dot(x) - x[VariableCount + r];
        }
    }

    /// <summary>The largest residual, as a share of the numbers in its row, where Σ|x| has the given size.</summary>
    public double Infeasibility(ReadOnlySpan<double> x, ReadOnlySpan<double> rowResiduals, double size)
    {
        double largest = 0;
        for (int r = 0; r < Rows.Length; r++)
        {
            double typicalEntry = Math.Sqrt(SquaredNorms[r] / Math.Max(Rows[r].Count, 1));
            largest = Math.Max(
                largest, Math.Abs(rowResiduals[r]) / (Math.Abs(x[VariableCount + r]) + (LeastShareOfPoint * size * typicalEntry)));
        }

        return largest;
    }

    /// <summary>Adds the gradient of yᵀ(Ax − s).</summary>
    public void AddForces(ReadOnlySpan<double> y, Span<double> target)
    {
        for (int r = 0; r < Rows.Length; r++)
        {
            Rows[r].AddTo(target, y[r]);
            target[VariableCount + r] -= y[r];
        }
    }

    /// <summary>
    /// Whether yᵀ(Ax − s) is positive all over the bounds, so that no point meets the rows (Farkas). What has no bound is taken
    /// to stay within a million times the given size.
    /// </summary>
    public bool IsEmptyBy(Span<double> y, double size)
    {
        Span<double> forces = Scratch<Polytope>.Take(Length);
        forces.Clear();
        for (int r = 0; r < y.Length; r++)
        {
            // A proof can only press a row against a bound that it has. The rest is the drift of rows that are being let go.
            y[r] = double.IsFinite(y[r] > 0 ? Upper[VariableCount + r] : Lower[VariableCount + r]) ? y[r] : 0;
        }

        AddForces(y, forces);
        (double least, double magnitude, double unopposed) = (0, size * Vectors.SumOfMagnitudes(y), 0);
        for (int i = 0; i < forces.Length; i++)
        {
            double work = forces[i] * (forces[i] > 0 ? Lower[i] : Upper[i]);
            if (double.IsFinite(work))
            {
                (least, magnitude) = (least + work, magnitude + Math.Abs(work));
            }
            else
            {
                unopposed = Math.Max(unopposed, Math.Abs(forces[i]));
            }
        }

        return least > (ProofMargin * magnitude) + (Reach * size * unopposed);
    }

    /// <summary>One multiplier for each row of the program: y where the slack is on the bound that y presses it against, else 0.</summary>
    public double[] ProgramMultipliers(ReadOnlySpan<double> x, ReadOnlySpan<double> y)
    {
        double[] multipliers = new double[programRows];
        for (int r = 0; r < Rows.Length; r++)
        {
            int slack = VariableCount + r;
            multipliers[origins[r]] = x[slack] == (y[r] > 0 ? Upper[slack] : Lower[slack]) ? y[r] : 0;
        }

        return multipliers;
    }
}
