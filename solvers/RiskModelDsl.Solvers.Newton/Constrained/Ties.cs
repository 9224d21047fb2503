using RiskModelDsl.Numerics;
using RiskModelDsl.Programs;

namespace RiskModelDsl.Solvers.Constrained;

/// <summary>
/// The two-entry rows of a homogenised box, read as bounds that move with the scale: lᵢt ≤ xᵢ ≤ uᵢt, t ≥ 0.
/// There may be 2n of them, and as bounds they cost no more than fixed ones do.
/// </summary>
internal sealed class Ties
{
    /// <summary>Stands for t = 0, where all bounds would meet and none could be told to hold.</summary>
    public const double LeastScale = 1e-90;

    private readonly ConvexProgram program;
    private readonly int[] lowerRows;
    private readonly int[] upperRows;
    private readonly bool[] covered;

    private Ties(ConvexProgram program, int scale)
    {
        this.program = program;
        Scale = scale;
        (LowerRates, UpperRates, lowerRows, upperRows) = (new double[scale], new double[scale], new int[scale], new int[scale]);
        for (int i = 0; i < scale; i++)
        {
            (LowerRates[i], lowerRows[i]) = (program.Lower[i] == 0 ? 0 : double.NegativeInfinity, -1);
            (UpperRates[i], upperRows[i]) = (program.Upper[i] == 0 ? 0 : double.PositiveInfinity, -1);
        }

        covered = new bool[program.Rows.Count];
        for (int r = 0; r < covered.Length; r++)
        {
            covered[r] = ScaleOf(program, program.Rows[r]) == scale && TryAdd(r);
        }
    }

    /// <summary>The index of t. Every tied variable comes before it.</summary>
    public int Scale { get; }

    /// <summary>lᵢ. Without a tie it is 0 for a bound of 0, and else −∞.</summary>
    public double[] LowerRates { get; }

    /// <summary>uᵢ, likewise.</summary>
    public double[] UpperRates { get; }

    public static Ties? Find(ConvexProgram program)
    {
        int scale = -1;
        for (int r = 0; r < program.Rows.Count; r++)
        {
            scale = Math.Max(scale, ScaleOf(program, program.Rows[r]));
        }

        return scale < 0 || program.Objective.Terms.Any(term => term.Start <= scale && scale < term.Start + term.Dimension)
            ? null
            : new Ties(program, scale);
    }

    /// <summary>The ties to the last variable, if it has the bounds of a scale and every other bound is 0 or infinite.</summary>
    public static Ties? OfCone(ConvexProgram program)
    {
        bool isCone = program.Lower[^1] == 0 && double.IsPositiveInfinity(program.Upper[^1]);
        for (int i = 0; isCone && i < program.VariableCount; i++)
        {
            isCone = IsConic(program.Lower[i], program.Upper[i]);
        }

        return isCone ? new Ties(program, program.VariableCount - 1) : null;
    }

    /// <summary>Whether the program's row is a tie, or follows from one.</summary>
    public bool Covers(int row) => covered[row];

    /// <summary>The least t ≥ 1 at which no positive upper bound is below x.</summary>
    public double ScaleAround(ReadOnlySpan<double> x)
    {
        double t = 1;
        for (int i = 0; i < Scale; i++)
        {
            t = UpperRates[i] > 0 ? Math.Max(t, x[i] / UpperRates[i]) : t;
        }

        return t;
    }

    /// <summary>Gives each tie that holds the multiplier that cancels its variable's entry in the Lagrangian's gradient.</summary>
    public void WriteMultipliers(ReadOnlySpan<double> x, ReadOnlySpan<double> gradient, Span<double> multipliers)
    {
        for (int i = 0; i < Scale; i++)
        {
            (int row, double rate) = gradient[i] < 0 ? (upperRows[i], UpperRates[i]) : (lowerRows[i], LowerRates[i]);
            if (row >= 0 && x[i] == rate * x[Scale])
            {
                multipliers[row] = -gradient[i] / program.Rows[row].Body.Linear.Values[0];
            }
        }
    }

    // The later variable of a homogeneous two-entry row, if its bounds are those of a scale; else −1.
    private static int ScaleOf(ConvexProgram program, Row row)
    {
        SparseVector entries = row.Body.Linear;
        return entries.Count == 2 && row.Body.IsLinear && IsConic(row.Lower, row.Upper)
            && program.Lower[entries.Indices[1]] == 0 && double.IsPositiveInfinity(program.Upper[entries.Indices[1]])
            ? entries.Indices[1]
            : -1;
    }

    private static bool IsConic(double lowerBound, double upperBound) =>
        lowerBound is 0 or double.NegativeInfinity && upperBound is 0 or double.PositiveInfinity;

    // Bounds that would cross are left to the general rows, which can tell that only t = 0 remains.
    private bool TryAdd(int r)
    {
        Row row = program.Rows[r];
        (int i, double own) = (row.Body.Linear.Indices[0], row.Body.Linear.Values[0]);
        double rate = -row.Body.Linear.Values[1] / own;
        (bool isLower, bool isUpper) = own > 0 ? (row.Lower == 0, row.Upper == 0) : (row.Upper == 0, row.Lower == 0);
        if (!IsConic(program.Lower[i], program.Upper[i]) || (isLower && rate > UpperRates[i]) || (isUpper && rate < LowerRates[i]))
        {
            return false;
        }

        (LowerRates[i], lowerRows[i]) = isLower && rate > LowerRates[i] ? (rate, r) : (LowerRates[i], lowerRows[i]);
        (UpperRates[i], upperRows[i]) = isUpper && rate < UpperRates[i] ? (rate, r) : (UpperRates[i], upperRows[i]);
        return true;
    }
}
