using RiskModelDsl.Numerics;
using RiskModelDsl.Programs;

namespace RiskModelDsl.Solvers.Constrained;

/// <summary>
/// The two-entry rows of a homogenised box, read as bounds that move with the scale: lᵢt ≤ xᵢ ≤ uᵢt, t ≥ 0.
/// There may be 2n of them, and as bounds they cost no more than fixed ones do.
/// </summary>
internal sealed class Ties
{
    private readonly ConvexProgram program;
    private readonly Tie[] lower;
    private readonly Tie[] upper;
    private readonly bool[] covered;

    private Ties(ConvexProgram program, int scale)
    {
        this.program = program;
        Scale = scale;
        lower = new Tie[scale];
        upper = new Tie[scale];
        for (int i = 0; i < scale; i++)
        {
            lower[i] = new Tie(program.Lower[i] == 0 ? 0 : double.NegativeInfinity, -1);
            upper[i] = new Tie(program.Upper[i] == 0 ? 0 : double.PositiveInfinity, -1);
        }

        covered = new bool[program.Rows.Count];
        for (int r = 0; r < covered.Length; r++)
        {
            covered[r] = ScaleOf(program, program.Rows[r]) == scale && TryAdd(r);
        }
    }

    /// <summary>The index of t. Every tied variable comes before it.</summary>
    public int Scale { get; }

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

    /// <summary>Whether the program's row is a tie, or follows from one.</summary>
    public bool Covers(int row) => covered[row];

    /// <summary>The least t ≥ 1 at which no positive upper bound is below x.</summary>
    public double LeastScale(ReadOnlySpan<double> x)
    {
        double t = 1;
        for (int i = 0; i < Scale; i++)
        {
            t = upper[i].Rate > 0 ? Math.Max(t, x[i] / upper[i].Rate) : t;
        }

        return t;
    }

    /// <summary>Moves the tied bounds to where they are at t.</summary>
    public void Place(double t, Span<double> lowerBounds, Span<double> upperBounds)
    {
        for (int i = 0; i < Scale; i++)
        {
            lowerBounds[i] = lower[i].Row < 0 ? lowerBounds[i] : lower[i].Rate * t;
            upperBounds[i] = upper[i].Row < 0 ? upperBounds[i] : upper[i].Rate * t;
        }
    }

    /// <summary>How fast a variable moves with t, when ties hold it back from the place that it would take without them.</summary>
    public double Rate(int variable, double place, double t)
    {
        // At t = 0 all bounds meet, and what counts is which would hold just above it.
        t = Math.Max(t, 1e10 * SeparablePart.Floor);
        return upper[variable].Row >= 0 && place >= upper[variable].Rate * t ? upper[variable].Rate
            : lower[variable].Row >= 0 && place <= lower[variable].Rate * t ? lower[variable].Rate
            : 0;
    }

    /// <summary>Gives each tie that holds the multiplier that cancels its variable's entry in the Lagrangian's gradient.</summary>
    public void WriteMultipliers(ReadOnlySpan<double> x, ReadOnlySpan<double> gradient, Span<double> multipliers)
    {
        for (int i = 0; i < Scale; i++)
        {
            Tie tie = gradient[i] < 0 ? upper[i] : lower[i];
            if (tie.Row >= 0 && x[i] == tie.Rate * x[Scale])
            {
                multipliers[tie.Row] = -gradient[i] / program.Rows[tie.Row].Body.Linear.Values[0];
            }
        }
    }

    // The later variable of a homogeneous two-entry row, if its bounds are those of a scale; else −1.
    private static int ScaleOf(ConvexProgram program, Row row)
    {
        SparseVector entries = row.Body.Linear;
        return entries.Count == 2 && IsConic(row.Lower, row.Upper)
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
        var tie = new Tie(-row.Body.Linear.Values[1] / own, r);
        (bool isLower, bool isUpper) = own > 0 ? (row.Lower == 0, row.Upper == 0) : (row.Upper == 0, row.Lower == 0);
        if (!IsConic(program.Lower[i], program.Upper[i]) || (isLower && tie.Rate > upper[i].Rate) || (isUpper && tie.Rate < lower[i].Rate))
        {
            return false;
        }

        lower[i] = isLower && tie.Rate > lower[i].Rate ? tie : lower[i];
        upper[i] = isUpper && tie.Rate < upper[i].Rate ? tie : upper[i];
        return true;
    }

    /// <summary>The bound Rate · t, and the row that sets it; −1 for the variable's own bound.</summary>
    private readonly record struct Tie(double Rate, int Row);
}
