using RiskModelDsl.Compilation;
using RiskModelDsl.Numerics;
using RiskModelDsl.Programs;

namespace RiskModelDsl.Solving;

/// <summary>
/// Ties each weight to the binary that says whether it is held. A weight that may take either sign, but no size below a minimum,
/// gets a second binary for being short. Where no names are chosen it adds nothing.
/// </summary>
internal sealed class Switches
{
    private const string RowName = "positions";

    private readonly ProgramBuilder builder;
    private readonly Limits limits;
    private readonly int first;
    private readonly int assetCount;
    private readonly double minPosition;
    private readonly int? scale;
    private readonly double unit;
    private readonly SparseVector[] shorts;

    /// <param name="builder">The program, which gains the rows.</param>
    /// <param name="compiled">Where the binaries are.</param>
    /// <param name="limits">Finite bounds on the weights, and on the scale.</param>
    /// <param name="minPosition">The least size of a weight that is held; may be 0.</param>
    /// <param name="scale">The variable t, if the program's variables are t times the weights.</param>
    /// <param name="unit">What those weights are multiples of.</param>
    public Switches(ProgramBuilder builder, Compiled compiled, Limits limits, double minPosition, int? scale = null, double unit = 1)
    {
        (this.builder, this.limits, first, this.minPosition, this.scale, this.unit) =
            (builder, limits, compiled.FirstSwitch ?? 0, minPosition, scale, unit);
        assetCount = compiled.AssetCount;
        shorts = compiled.FirstSwitch is null ? [] : [.. Enumerable.Range(0, assetCount).Select(Tie)];
    }

    /// <summary>−b log_q(u/b) where the switch is on, and 0 where it is off: its perspective, which is convex in both.</summary>
    public static Term Switched(double budget, double q, int variable, int onOff) =>
        new Term(new PowerBarrier(Budgets.Of([budget]), q), start: variable).InPerspective(onOff);

    public Support SupportAt(double[] point)
    {
        if (shorts.Length == 0)
        {
            return new Support(Vectors.Filled(assetCount, double.NegativeInfinity), Vectors.Filled(assetCount, double.PositiveInfinity));
        }

        (double[] lower, double[] upper) = (new double[shorts.Length], new double[shorts.Length]);
        foreach (int i in Enumerable.Range(0, shorts.Length).Where(i => point[first + i] > 0.5))
        {
            (lower[i], upper[i]) = minPosition == 0 ? (double.NegativeInfinity, double.PositiveInfinity)
                : shorts[i].Dot(point) > 0.5 ? (double.NegativeInfinity, -minPosition)
                : (minPosition, double.PositiveInfinity);
        }

        return new Support(lower, upper);
    }

    /// <summary>The point, made as long as the program's, with the binaries that its weights call for.</summary>
    public double[] Completed(double[] start)
    {
        double[] point = [.. start, .. new double[builder.VariableCount - start.Length]];
        for (int i = 0; i < shorts.Length; i++)
        {
            point[shorts[i] is { Indices: [int side] } ? side : first + i] = start[i] < 0 ? 1 : 0;
            point[first + i] = start[i] != 0 ? 1 : 0;
        }

        return point;
    }

    /// <summary>
    /// Keeps a barrier over the weights sound where some are 0. For q ≥ 1 it is infinite there, so those assets must be held. For q &lt; 1
    /// it is b/(1 − q) with an infinite slope that no tangent follows, so the switch supplies that value.
    /// </summary>
    public ConvexSum WithZerosAllowed(ConvexSum sum) =>
        sum.Terms.Aggregate(new ConvexSum(sum.Linear, constant: sum.Constant), WithZerosAllowed);

    private ConvexSum WithZerosAllowed(ConvexSum total, Term term)
    {
        if (shorts.Length == 0 || term is not { Function: PowerBarrier barrier, Start: 0 })
        {
            return total.Plus(new ConvexSum(term));
        }

        int[] budgeted = [.. Enumerable.Range(0, term.Dimension).Where(barrier.NeedsPositive)];
        Array.ForEach(barrier.Q >= 1 ? budgeted : [], i => builder.AddRow(RowName, SparseVector.Unit(first + i), 1));
        if (barrier.Q >= 1 || term.ScaleVariable is not null)
        {
            return total.Plus(new ConvexSum(term));
        }

        double[] atZero = Vectors.Scaled(barrier.Budgets.Values, 1 / (1 - barrier.Q));
        Term[] parts = [.. budgeted.Select(i => Switched(barrier.Budgets.Values[i], barrier.Q, i, first + i))];
        return total.Plus(new ConvexSum(SparseVector.FromDense(atZero, first).Times(-1), parts, Vectors.Sum(atZero)).Times(term.Weight));
    }

    /// <summary>Applies <see cref="WithZerosAllowed(ConvexSum)"/> to each row.</summary>
    public void AllowZerosInRows()
    {
        for (int r = 0; r < builder.Original.Rows.Count; r++)
        {
            Row row = builder.Rows[r];
            builder.Rows[r] = row.Body.IsLinear ? row : new Row(row.Name, WithZerosAllowed(row.Body), row.Lower, row.Upper);
        }
    }

    /// <summary>Adds one asset's rows, and returns the expression that is 1 if it is short.</summary>
    private SparseVector Tie(int i)
    {
        (SparseVector weight, SparseVector held) = (SparseVector.Unit(i), SparseVector.Unit(first + i));
        (double lower, double upper) = (Math.Min(limits.Lower[i], 0), Math.Max(limits.Upper[i], 0));
        if (minPosition == 0)
        {
            AtLeast(weight, held.Times(lower));
            AtLeast(held.Times(upper), weight);
            return SparseVector.Empty;
        }

        SparseVector isShort = lower == 0 ? SparseVector.Empty : upper == 0 ? held : SparseVector.Unit(builder.AddBinaries(1));
        SparseVector isLong = held.Plus(isShort.Times(-1));
        if (lower < 0 && upper > 0)
        {
            AtLeast(held, isShort);
        }

        Floor(weight, isLong, isShort, -lower);
        Floor(weight.Times(-1), isShort, isLong, upper);
        return isShort;
    }

    // size ≥ minPosition on this side, size ≥ −reach on the other, and size ≥ 0 where the asset is not held.
    private void Floor(SparseVector size, SparseVector onThisSide, SparseVector onOtherSide, double reach)
    {
        if (scale is not int t)
        {
            AtLeast(size, onThisSide.Times(minPosition).Plus(onOtherSide.Times(-reach)));
            return;
        }

        // The minimum is minPosition · t here, and off this side the largest t cancels it.
        double most = minPosition / unit * limits.Upper[t];
        AtLeast(size, onOtherSide.Times(-reach));
        if (onThisSide.Count > 0)
        {
            builder.AddRow(RowName, size.Plus(t, -minPosition / unit).Plus(onThisSide.Times(-most)).Plus(onOtherSide.Times(reach)), -most);
        }
    }

    private void AtLeast(SparseVector larger, SparseVector smaller) => builder.AddRow(RowName, larger.Plus(smaller.Times(-1)), 0);
}
