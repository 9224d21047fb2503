using System.Runtime.CompilerServices;
using RiskModelDsl.Numerics;

namespace RiskModelDsl.Solvers.BranchAndBound;

/// <summary>Takes as much of Newton's step as the shares, the pieces and the other rows allow, and fixes what stops it.</summary>
internal sealed class RatioTest(QuadraticModel model, Mixture mixture, Directions directions)
{
    // A change below this is rounding, and stops nothing.
    private const double Negligible = 1e-11;

    // The perspective is nearly linear in the share at a given position, so a small move is made in those two, at the price of a
    // second-order error in the lead. A move above this fraction of the distance between the components keeps the lead exact.
    private const double SmallMove = 0.5;

    private readonly List<int> moving = [];
    private readonly Change[] changes = new Change[Mixture.MostComponents * model.Count];
    private readonly double[] rises = new double[model.Rows.Length];
    private double length;

    /// <summary>True if the whole step was taken.</summary>
    [MethodImpl(Simd.Hot)]
    public bool Advance()
    {
        ReadSteps();
        length = 1;
        foreach (int j in moving)
        {
            Span<Component> components = mixture[j];
            for (int k = 0; k < components.Length; k++)
            {
                Limit(components[k], ref changes[(Mixture.MostComponents * j) + k]);
            }
        }

        int blockingRow = -1;
        for (int r = 0; r < rises.Length; r++)
        {
            double room = ((rises[r] > 0 ? model.Rows[r].Upper : model.Rows[r].Lower) - mixture.Activities[r]) / rises[r];
            if (mixture.Sides[r] == 0 && Math.Abs(rises[r]) > Negligible && room < length)
            {
                (length, blockingRow) = (Math.Max(room, 0), r);
            }
        }

        if (blockingRow >= 0)
        {
            mixture.Sides[blockingRow] = Math.Sign(rises[blockingRow]);
        }

        foreach (int j in moving)
        {
            Move(j);
        }

        return length == 1;
    }

    [MethodImpl(Simd.Hot)]
    private void ReadSteps()
    {
        moving.Clear();
        Array.Clear(rises);
        Span<Direction> all = directions.All;
        for (int first = 0, end = 0; first < all.Length; first = end)
        {
            int j = all[first].Disjunction;
            Span<Component> components = mixture[j];
            Span<Change> change = changes.AsSpan(Mixture.MostComponents * j, components.Length);
            change.Clear();
            double lead = all[first].IsCarrier ? all[first].Step : 0, rest = lead;
            for (end = first + 1; end < all.Length && all[end].Disjunction == j; end++)
            {
                rest -= all[end].Shift * all[end].Step;
            }

            for (int k = first; k < end; k++)
            {
                double step = all[k].IsCarrier ? rest / all[k].Shift : all[k].Step;
                if (all[k].Donor < 0)
                {
                    change[all[k].Component].Move = step;
                }
                else
                {
                    change[all[k].Component].Share += step;
                    change[all[k].Donor].Share -= step;
                }
            }

            Mixture.AddTo(rises, model.Entries[j], lead);
            for (int k = 0; k < change.Length; k++)
            {
                Mixture.AddTo(rises, model.Pieces[components[k].Piece].Entries, change[k].Share);
                Mixture.AddTo(rises, model.Pieces[components[k].Piece].Slopes, (change[k].Share * components[k].At) + change[k].Move);
                double small = SmallMove * components[k].Share * Math.Abs(all[first].Shift);
                change[k].Dilution = model.Moduli[j] > 0 && Math.Abs(change[k].Move) <= small ? 0 : change[k].Share;
            }

            moving.Add(j);
        }
    }

    // After a step of length α the component is at At + α·Move/(Share + α·Dilution).
    [MethodImpl(Simd.Inline)]
    private void Limit(in Component component, ref Change change)
    {
        (change.ToEmpty, change.ToEnd) = (double.PositiveInfinity, double.PositiveInfinity);
        if (change.Share < -Negligible)
        {
            change.ToEmpty = component.Share / -change.Share;
        }

        if (Math.Abs(change.Move) > Negligible)
        {
            double room = change.Move > 0 ? mixture.Upper[component.Piece] - component.At : component.At - mixture.Lower[component.Piece];
            double rate = Math.Abs(change.Move) - (room * change.Dilution);
            change.ToEnd = rate > 0 && double.IsFinite(room) ? room * component.Share / rate : double.PositiveInfinity;
        }

        length = double.MinNative(length, double.MinNative(change.ToEmpty, change.ToEnd));
    }

    [MethodImpl(Simd.Hot)]
    private void Move(int j)
    {
        Span<Component> components = mixture[j];
        double total = 0;
        for (int k = components.Length - 1; k >= 0; k--)
        {
            ref Component component = ref components[k];
            Change change = changes[(Mixture.MostComponents * j) + k];
            (double lower, double upper) = (mixture.Lower[component.Piece], mixture.Upper[component.Piece]);
            if (change.ToEmpty <= length)
            {
                mixture.Remove(j, k);
                continue;
            }

            if (change.ToEnd <= length)
            {
                (component.At, component.IsFree) = (change.Move > 0 ? upper : lower, false);
            }
            else if (change.Move != 0 && component.Share + (length * change.Dilution) is > 0 and var share)
            {
                component.At = double.MinNative(double.MaxNative(component.At + (length * change.Move / share), lower), upper);
            }

            component.Share = double.MaxNative(component.Share + (length * change.Share), 0);
            total += component.Share;
        }

        foreach (ref Component component in mixture[j])
        {
            component.Share /= total;
        }
    }

    private struct Change
    {
        public double Share;
        public double Move;
        public double Dilution;
        public double ToEmpty;
        public double ToEnd;
    }
}
