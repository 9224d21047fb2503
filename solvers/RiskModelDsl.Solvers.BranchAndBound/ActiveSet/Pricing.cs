using System.Runtime.CompilerServices;
using RiskModelDsl.Numerics;

namespace RiskModelDsl.Solvers.BranchAndBound;

/// <summary>
/// Minimises the Lagrangian over each disjunction. What that would gain, in all, is the duality gap, and the points that gain most
/// join the working set.
/// </summary>
internal sealed class Pricing(QuadraticModel model, Mixture mixture)
{
    // Gains below these shares of the prices are rounding. A Farkas direction is the less accurate.
    private const double Rounding = 1e-13;
    private const double FarkasRounding = 1e-9;

    // Toward the end of a piece that has none, a slope above this many roundings leaves no bound. Less is charged over the reach.
    private const double Flat = 10;
    private const double Reach = 100;

    private readonly Candidate[] candidates = new Candidate[model.Count];
    private readonly double[] ranks = new double[model.Count];
    private int count;

    public bool HasCandidates => count > 0;

    /// <summary>Returns the duality gap.</summary>
    /// <param name="prices">For each row.</param>
    /// <param name="isFarkas">Whether they are a Farkas direction, beside which the objective only breaks ties.</param>
    [MethodImpl(Simd.Hot)]
    public double Run(double[] prices, bool isFarkas)
    {
        double noise = isFarkas ? FarkasRounding : Rounding * (model.Scale + Vectors.MaxMagnitude(prices)), gap = 0;
        count = 0;
        foreach (int j in mixture.Open)
        {
            double slope = Mixture.Dot(prices, model.Entries[j]) + (isFarkas ? 0 : mixture.Gradient[j]);
            double lead = mixture.Leads[j], modulus = isFarkas ? 0 : model.Moduli[j];
            (double least, int piece, double position) = (double.PositiveInfinity, 0, 0);
            for (int p = model.FirstPiece[j]; p < model.FirstPiece[j + 1]; p++)
            {
                if (mixture.Lower[p] <= mixture.Upper[p])
                {
                    double steepness = slope + Mixture.Dot(prices, model.Pieces[p].Slopes) + (isFarkas ? 0 : model.Pieces[p].Slope);
                    double vertex = modulus > 0 ? model.Origins[j] - (steepness / (2 * modulus))
                        : Math.Abs(steepness) <= noise ? lead
                        : steepness * double.NegativeInfinity;
                    vertex = model.IsLattice[j] ? Math.Round(vertex) : vertex;
                    double at = double.MinNative(double.MaxNative(vertex, mixture.Lower[p]), mixture.Upper[p]);
                    gap = double.IsInfinity(at) && Math.Abs(steepness) > Flat * noise ? double.PositiveInfinity : gap;
                    at = double.IsFinite(at) ? at : Math.Clamp(lead, mixture.Lower[p], mixture.Upper[p]) + Math.CopySign(Reach, at);
                    double cost = Cost(j, p, at, slope, prices, isFarkas);
                    (least, piece, position) = cost < least ? (cost, p, at) : (least, piece, position);
                }
            }

            double gain = Current(j, slope, prices, isFarkas) - least;
            if (gain > noise * (1 + Math.Abs(position - lead)))
            {
                gap += gain;
                Offer(j, piece, position, gain, isFarkas);
            }
        }

        return gap;
    }

    /// <summary>Lets the best candidates of the last run into the working set.</summary>
    public void Admit(int most)
    {
        if (count > most)
        {
            ranks.AsSpan(0, count).Sort(candidates.AsSpan(0, count));
        }

        foreach ((int j, int place, int piece, double at) in candidates.AsSpan(0, Math.Min(count, most)))
        {
            var fresh = new Component(piece, !model.IsLattice[j] && at > mixture.Lower[piece] && at < mixture.Upper[piece], 0, at);
            if (place < 0)
            {
                mixture.Add(j, fresh);
            }
            else
            {
                mixture[j][place] = mixture[j][place].Share == 0 ? fresh : mixture[j][place] with { Piece = piece, IsFree = true };
            }
        }
    }

    [MethodImpl(Simd.Inline)]
    private double Cost(int j, int piece, double at, double slope, double[] prices, bool isFarkas) =>
        (slope * (at - mixture.Leads[j])) + Mixture.Dot(prices, model.Pieces[piece].Entries)
        + (Mixture.Dot(prices, model.Pieces[piece].Slopes) * at) + (isFarkas ? 0 : model.OwnCost(j, piece, at));

    [MethodImpl(Simd.Inline)]
    private double Current(int j, double slope, double[] prices, bool isFarkas)
    {
        double cost = 0;
        foreach (ref Component each in mixture[j])
        {
            cost += each.Share * Cost(j, each.Piece, each.At, slope, prices, isFarkas);
        }

        return cost;
    }

    private void Offer(int j, int piece, double at, double gain, bool isFarkas)
    {
        if (isFarkas && model.IsLattice[j])
        {
            double neighbour = Math.Round(mixture.Leads[j]) + Math.Sign(at - mixture.Leads[j]);
            neighbour = Math.Clamp(neighbour, mixture.Lower[piece], mixture.Upper[piece]);
            (gain, at) = (gain / Math.Max(1, Math.Abs(at - mixture.Leads[j])), neighbour);
        }

        // A component that lies in the piece already, as one at a kink does in two, is freed or moved. If it is free, Newton's steps
        // take it there.
        Span<Component> components = mixture[j];
        int place = -1;
        for (int k = 0; k < components.Length; k++)
        {
            Component each = components[k];
            if (each.Piece == piece && (each.At == at || (each.IsFree && each.Share > 0)))
            {
                return;
            }

            bool adjoins = model.Pieces[each.Piece].Setting == model.Pieces[piece].Setting
                && each.At >= mixture.Lower[piece] && each.At <= mixture.Upper[piece];
            place = adjoins && (!model.IsLattice[j] || each.Share == 0) ? k : place;
        }

        if (place >= 0 || components.Length < Mixture.MostComponents)
        {
            (candidates[count], ranks[count]) = (new Candidate(j, place, piece, at), isFarkas ? Dearness(j, piece, at) / gain : -gain);
            count++;
        }
    }

    // The dual ratio test: what the move would cost at the last multipliers, to be set against the violation that it removes.
    private double Dearness(int j, int piece, double at)
    {
        double slope = Mixture.Dot(mixture.Multipliers, model.Entries[j]) + mixture.Gradient[j];
        double rise = Cost(j, piece, at, slope, mixture.Multipliers, false) - Current(j, slope, mixture.Multipliers, false);
        return Math.Max(rise, 0) + (Rounding * model.Scale);
    }

    private readonly record struct Candidate(int Disjunction, int Place, int Piece, double At);
}
