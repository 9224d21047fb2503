using System.Runtime.CompilerServices;
using RiskModelDsl.Numerics;

namespace RiskModelDsl.Solvers.BranchAndBound;

/// <summary>One way in which a disjunction can move.</summary>
internal struct Direction
{
    public int Disjunction;

    /// <summary>The component that moves, or that gains share.</summary>
    public int Component;

    /// <summary>The component that gives up that share; −1 if the direction is a move within a piece.</summary>
    public int Donor;

    /// <summary>What the lead changes by, for a unit of the share or of the move.</summary>
    public double Shift;

    /// <summary>Whether it is the direction that carries the whole change of the lead.</summary>
    public bool IsCarrier;

    public double Slope;
    public double Curvature;
    public double Step;
}

/// <summary>
/// The free directions of a working set. A shift of share between two components is linear in the disjunction's own cost, and a move
/// of a component with share z has the curvature 2d/z, so the perspective's Hessian is diagonal in them. One direction of each
/// disjunction is scaled to move its lead by 1, and the others are combined with it to leave the lead alone. Only carriers meet R.
/// </summary>
internal sealed class Directions(QuadraticModel model, Mixture mixture)
{
    private const double LeastShift = 1e-9;

    // A carrier that shifts its lead by less than this is damped as a share is.
    private const double SmallShift = 1e-3;

    private readonly int[] placeOfRow = new int[model.Rows.Length];
    private Direction[] directions = new Direction[64];
    private double[] coefficients = [];
    private int count;

    /// <summary>The rows of the working set.</summary>
    public List<int> Rows { get; } = [];

    /// <summary>Those of one disjunction stand together, the carrier first.</summary>
    public Span<Direction> All => directions.AsSpan(0, count);

    /// <summary>What a direction adds to each of the working rows.</summary>
    public Span<double> Coefficients(int direction) => coefficients.AsSpan(direction * Rows.Count, Rows.Count);

    [MethodImpl(Simd.Hot)]
    public void Build()
    {
        Rows.Clear();
        for (int r = 0; r < placeOfRow.Length; r++)
        {
            placeOfRow[r] = mixture.Sides[r] == 0 ? -1 : Rows.Count;
            if (mixture.Sides[r] != 0)
            {
                Rows.Add(r);
            }
        }

        count = 0;
        foreach (int j in mixture.Open)
        {
            Span<Component> components = mixture[j];
            if (components.Length > 1 || components[0].IsFree)
            {
                int first = count;
                List(j, components);
                Combine(j, first, components);
            }
        }
    }

    [MethodImpl(Simd.Hot)]
    private void List(int j, Span<Component> components)
    {
        int room = count + (2 * Mixture.MostComponents);
        if (room > directions.Length || room * Rows.Count > coefficients.Length)
        {
            Array.Resize(ref directions, Math.Max(directions.Length, 2 * room));
            Array.Resize(ref coefficients, Math.Max(coefficients.Length, 2 * room * Rows.Count));
        }

        int donor = 0, first = count;
        for (int k = 1; k < components.Length; k++)
        {
            donor = components[k].Share > components[donor].Share ? k : donor;
        }

        Component from = components[donor];
        for (int k = 0; k < components.Length; k++)
        {
            Component each = components[k];
            if (k != donor)
            {
                double rise = model.OwnCost(j, each.Piece, each.At) - model.OwnCost(j, from.Piece, from.At);
                directions[count++] = new Direction
                { Disjunction = j, Component = k, Donor = donor, Shift = each.At - from.At, Slope = rise, Curvature = model.ShareDamping };
            }

            if (each.IsFree && each.Share > 0)
            {
                double slope = (2 * model.Moduli[j] * (each.At - model.Origins[j])) + model.Pieces[each.Piece].Slope;
                double curvature = ((2 * model.Moduli[j]) + model.Damping[j]) / each.Share;
                directions[count++] = new Direction
                { Disjunction = j, Component = k, Donor = -1, Shift = 1, Slope = slope, Curvature = curvature };
            }
        }

        // The carrier is the widest shift of share, which has no curvature to pass on to the others.
        static double Merit(in Direction direction) => direction.Donor < 0 ? LeastShift : Math.Abs(direction.Shift);
        for (int k = first + 1; k < count; k++)
        {
            if (Merit(directions[k]) > Merit(directions[first]))
            {
                (directions[first], directions[k]) = (directions[k], directions[first]);
            }
        }

        directions[first].IsCarrier = Merit(directions[first]) >= LeastShift;
    }

    [MethodImpl(Simd.Hot)]
    private void Combine(int j, int first, Span<Component> components)
    {
        ref Direction carrier = ref directions[first];
        coefficients.AsSpan(first * Rows.Count, (count - first) * Rows.Count).Clear();
        Span<double> carried = Coefficients(first);
        for (int k = first; k < count; k++)
        {
            ref Direction direction = ref directions[k];
            Span<double> column = Coefficients(k);
            Component moved = components[direction.Component];
            if (direction.Donor < 0)
            {
                Add(column, model.Pieces[moved.Piece].Slopes, 1);
            }
            else
            {
                double scale = direction.IsCarrier ? 1 / direction.Shift : 1;
                Add(column, moved, scale);
                Add(column, components[direction.Donor], -scale);
                direction.Slope *= scale;
                direction.Curvature = !direction.IsCarrier ? direction.Curvature
                    : model.Damping[j] + (Math.Abs(direction.Shift) < SmallShift ? model.ShareDamping * scale * scale : 0);
            }

            if (k > first && carrier.IsCarrier)
            {
                direction.Slope -= direction.Shift * carrier.Slope;
                for (int r = 0; r < column.Length; r++)
                {
                    column[r] -= direction.Shift * carried[r];
                }
            }
        }

        if (carrier.IsCarrier)
        {
            carrier.Slope += mixture.Gradient[j];
            Add(carried, model.Entries[j], 1);
        }
    }

    [MethodImpl(Simd.Inline)]
    private void Add(Span<double> column, Component component, double share)
    {
        Add(column, model.Pieces[component.Piece].Entries, share);
        Add(column, model.Pieces[component.Piece].Slopes, share * component.At);
    }

    [MethodImpl(Simd.Inline)]
    private void Add(Span<double> column, Entry[] entries, double factor)
    {
        foreach (Entry entry in entries)
        {
            if (placeOfRow[entry.Row] is >= 0 and var place)
            {
                column[place] += factor * entry.Value;
            }
        }
    }
}
