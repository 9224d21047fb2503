using System.Runtime.CompilerServices;
using RiskModelDsl.Numerics;
using RiskModelDsl.Programs;

namespace RiskModelDsl.Solvers.BranchAndBound;

/// <summary>A point of one piece, and its share in a convex combination.</summary>
/// <param name="Piece">Its place among all of the model's pieces.</param>
/// <param name="IsFree">Whether a step may move it. If not, it is usually at an end of its piece.</param>
/// <param name="Share">Its weight in the combination.</param>
/// <param name="At">The value of the lead.</param>
internal record struct Component(int Piece, bool IsFree, double Share, double At);

/// <summary>A working set, kept for a node's children.</summary>
/// <param name="Components">In the order of their disjunctions.</param>
/// <param name="Sides">For each row: 1 if it is held at its upper bound, −1 at its lower one, and 0 if it is not held.</param>
/// <param name="Multipliers">Of those rows.</param>
internal sealed record WarmStart(Component[] Components, int[] Sides, double[] Multipliers)
{
    /// <summary>For each disjunction, the component with the largest share.</summary>
    public Component[] Heaviest(QuadraticModel model)
    {
        (var heaviest, int j) = (new Component[model.Count], 0);
        foreach (Component each in Components)
        {
            j += each.Piece >= model.FirstPiece[j + 1] ? 1 : 0;
            heaviest[j] = each.Share > heaviest[j].Share ? each : heaviest[j];
        }

        return heaviest;
    }
}

/// <summary>
/// The iterate. Each disjunction is a convex combination of points of its pieces, and costs the same combination of their costs. That is
/// its convex hull: a name held with share z at x/z costs d·x²/z, the perspective.
/// </summary>
internal sealed class Mixture(QuadraticModel model)
{
    public const int MostComponents = 4;

    // A share that is this far from 0 and 1 will stay so as the solve converges.
    private const double ClearShare = 1e-3;

    private readonly Component[] components = new Component[MostComponents * model.Count];
    private readonly int[] counts = new int[model.Count];
    private readonly int[] open = new int[model.Count];
    private int openCount;

    /// <summary>What the node leaves of each piece; +∞ if nothing.</summary>
    public double[] Lower { get; } = new double[model.Pieces.Length];

    public double[] Upper { get; } = new double[model.Pieces.Length];

    /// <summary>The disjunctions that the node does not fix at one point.</summary>
    public ReadOnlySpan<int> Open => open.AsSpan(0, openCount);

    public int[] Sides { get; } = new int[model.Rows.Length];

    /// <summary>Those of the last step that met its rows.</summary>
    public double[] Multipliers { get; } = new double[model.Rows.Length];

    public double[] Leads { get; } = new double[model.Count];

    /// <summary>c + 2Rx.</summary>
    public double[] Gradient { get; } = new double[model.Count];

    public double[] Activities { get; } = new double[model.Rows.Length];

    public double Value { get; private set; }

    /// <summary>How many leads are not 0.</summary>
    public int Support { get; private set; }

    /// <summary>Whether some disjunction is shared between two settings, or two whole numbers.</summary>
    public bool IsFractional { get; private set; }

    public Span<Component> this[int j] => components.AsSpan(MostComponents * j, counts[j]);

    public double Target(int row) => Sides[row] > 0 ? model.Rows[row].Upper : model.Rows[row].Lower;

    public void Add(int j, Component component) => components[(MostComponents * j) + counts[j]++] = component;

    public void Remove(int j, int k) => components[(MostComponents * j) + k] = components[(MostComponents * j) + --counts[j]];

    public void Release(int row) => (Sides[row], Multipliers[row]) = (0, 0);

    /// <summary>Starts as near to an earlier solve as the node allows.</summary>
    [MethodImpl(Simd.Hot)]
    public void Load(Restriction restriction, Relaxed from)
    {
        Component[] earlier = from.WarmStart?.Components ?? [];
        double[] point = from.WarmStart is null ? from.Point : [];
        openCount = 0;
        for (int j = 0, next = 0; j < model.Count; j++)
        {
            ReadIntervals(restriction, j);
            (counts[j], double lead, double kept, bool hasLost) = (0, point.Length > 0 ? point[model.Disjunctions[j].Lead] : 0, 0, false);
            for (; next < earlier.Length && earlier[next].Piece < model.FirstPiece[j + 1]; next++)
            {
                Component each = earlier[next];
                lead += each.Share * each.At;
                if (each.At >= Lower[each.Piece] && each.At <= Upper[each.Piece])
                {
                    Add(j, each);
                    kept += each.Share;
                }
                else
                {
                    hasLost = true;
                }
            }

            if (hasLost || kept == 0)
            {
                counts[j] = 0;
                Add(j, Nearest(j, lead));
            }
        }

        for (int r = 0; r < Sides.Length; r++)
        {
            Sides[r] = from.WarmStart?.Sides[r] ?? (model.Rows[r].IsEquality ? 1 : 0);
            Multipliers[r] = from.WarmStart?.Multipliers[r] ?? 0;
        }
    }

    public WarmStart Save()
    {
        var saved = new Component[counts.Sum()];
        for (int j = 0, next = 0; j < model.Count; j++)
        {
            foreach (Component each in this[j])
            {
                saved[next++] = each;
            }
        }

        return new WarmStart(saved, [.. Sides], [.. Multipliers]);
    }

    /// <summary>Brings the leads, the gradient, the rows and the value up to date. A row that is violated joins the working set.</summary>
    [MethodImpl(Simd.Hot)]
    public void Evaluate()
    {
        model.Slopes.CopyTo(Gradient, 0);
        Array.Clear(Activities);
        (double own, Support, IsFractional) = (0, 0, false);
        for (int j = 0; j < Leads.Length; j++)
        {
            double lead = 0;
            foreach (ref Component each in this[j])
            {
                lead += each.Share * each.At;
                own += each.Share * model.OwnCost(j, each.Piece, each.At);
                IsFractional |= each.Share is > ClearShare and < 1 - ClearShare
                    && (model.IsLattice[j] || model.Pieces[each.Piece].Setting != model.Pieces[this[j][0].Piece].Setting);
                AddTo(Activities, model.Pieces[each.Piece].Slopes, each.Share * each.At);
                AddTo(Activities, model.Pieces[each.Piece].Entries, each.Share);
            }

            Leads[j] = lead;
            if (lead != 0)
            {
                AddTo(Activities, model.Entries[j], lead);
                if (model.IsCoupled[j])
                {
                    Vectors.AddScaled(Gradient, lead, model.Column(j));
                    Support++;
                }
            }
        }

        Value = model.Constant + own + ((Vectors.Dot(Gradient, Leads) + Vectors.Dot(model.Slopes, Leads)) / 2);
        for (int r = 0; r < Sides.Length; r++)
        {
            if (Sides[r] == 0 && !RowActivity.Holds(model.Rows[r], Activities[r]))
            {
                Sides[r] = Activities[r] > model.Rows[r].Upper ? 1 : -1;
            }
        }
    }

    /// <summary>The program's variables.</summary>
    public double[] ToPoint()
    {
        double[] point = new double[model.Form.Program.VariableCount];
        for (int j = 0; j < model.Count; j++)
        {
            Disjunction disjunction = model.Disjunctions[j];
            point[disjunction.Lead] = Leads[j];
            foreach (Component each in this[j])
            {
                for (int k = 0; k < disjunction.Switches.Length; k++)
                {
                    point[disjunction.Switches[k]] += disjunction.Pieces[each.Piece - model.FirstPiece[j]].IsOn(k) ? each.Share : 0;
                }
            }
        }

        return point;
    }

    [MethodImpl(Simd.Inline)]
    public static void AddTo(double[] rows, Entry[] entries, double factor)
    {
        foreach (Entry entry in entries)
        {
            rows[entry.Row] += factor * entry.Value;
        }
    }

    [MethodImpl(Simd.Inline)]
    public static double Dot(double[] rows, Entry[] entries)
    {
        double sum = 0;
        foreach (Entry entry in entries)
        {
            sum += rows[entry.Row] * entry.Value;
        }

        return sum;
    }

    private void ReadIntervals(Restriction restriction, int j)
    {
        int freedom = 0;
        for (int p = model.FirstPiece[j]; p < model.FirstPiece[j + 1]; p++)
        {
            if (!restriction.TryInterval(j, p - model.FirstPiece[j], out Lower[p], out Upper[p]))
            {
                (Lower[p], Upper[p]) = (double.PositiveInfinity, double.NegativeInfinity);
            }

            freedom += Lower[p] < Upper[p] ? 2 : Lower[p] == Upper[p] ? 1 : 0;
        }

        if (freedom > 1)
        {
            open[openCount++] = j;
        }
    }

    private Component Nearest(int j, double lead)
    {
        lead = model.IsLattice[j] ? Math.Round(lead) : lead;
        (Component nearest, double distance) = (default, double.PositiveInfinity);
        for (int p = model.FirstPiece[j]; p < model.FirstPiece[j + 1]; p++)
        {
            if (Lower[p] <= Upper[p] && Math.Clamp(lead, Lower[p], Upper[p]) is var at && Math.Abs(at - lead) < distance)
            {
                (nearest, distance) = (new(p, !model.IsLattice[j] && at > Lower[p] && at < Upper[p], 1, at), Math.Abs(at - lead));
            }
        }

        return nearest;
    }
}
