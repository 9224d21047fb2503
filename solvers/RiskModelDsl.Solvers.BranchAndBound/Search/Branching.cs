using RiskModelDsl.Programs;

namespace RiskModelDsl.Solvers.BranchAndBound;

/// <summary>One side of a split.</summary>
/// <param name="Variable">The integer variable.</param>
/// <param name="IsUp">Whether it is the side above.</param>
/// <param name="Distance">How far that side is from the parent's point, in the measure that its pseudocost is for.</param>
internal readonly record struct Branch(int Variable, bool IsUp, double Distance);

/// <summary>Where to split a node, and which side to search first.</summary>
internal readonly record struct Split(double Most, Branch Down, Branch Up, bool IsUpFirst);

/// <summary>
/// Splits on the variable whose two sides promise the largest product of rises in the bound. The rises are estimated by pseudocosts,
/// which are what earlier splits gained for each unit of distance. They are updated between rounds, so threads do not race for them.
/// </summary>
internal sealed class Branching(DisjunctiveForm form)
{
    private const double Integral = 1e-7;

    // What flipping a switch counts for, beside the square of the move of its lead.
    private const double Flip = 1e-3;

    private readonly (double Sum, int Count)[] records = new (double, int)[2 * form.Program.VariableCount];
    private readonly (double Sum, int Count)[] overall = new (double, int)[2];

    public void Record(Branch branch, double rise)
    {
        int side = branch.IsUp ? 1 : 0;
        ref (double Sum, int Count) own = ref records[(2 * branch.Variable) + side];
        own = (own.Sum + (rise / branch.Distance), own.Count + 1);
        overall[side] = (overall[side].Sum + (rise / branch.Distance), overall[side].Count + 1);
    }

    /// <summary>Null if no variable that the node leaves open is fractional.</summary>
    public Split? OnFraction(Restriction restriction, double[] point)
    {
        (Split? best, double bestScore) = (null, -1);
        IReadOnlyList<int> integers = form.Program.Integers;
        for (int k = 0; k < integers.Count; k++)
        {
            int i = integers[k];
            double most = Math.Floor(point[i]), fraction = point[i] - most;
            if (fraction is > Integral and < 1 - Integral && restriction.Range(i) is var range && range.Least <= most && range.Most > most)
            {
                Split split = form.IsSwitch(i)
                    ? OfSwitch(restriction, point, i)
                    : new(most, new(i, false, fraction), new(i, true, 1 - fraction), fraction > 0.5);
                double score = Estimate(split.Down) * Estimate(split.Up);
                (best, bestScore) = score > bestScore ? (split, score) : (best, bestScore);
            }
        }

        return best;
    }

    /// <summary>For a point that is whole, but whose bound does not close the node. Null if every integer is fixed.</summary>
    public Split? Anywhere(Restriction restriction, double[] point)
    {
        (Split? best, double bestScore) = (null, -1);
        foreach (int i in form.Program.Integers)
        {
            // Within a solver's tolerance a large multiple of a switch still lets its lead move.
            if (restriction.Range(i) is var range && range.Least < range.Most
                && (form.IsSwitch(i) ? Math.Abs(point[form.Disjunctions[form.Owner[i]].Lead]) : 0) is var score && score > bestScore)
            {
                double most = Math.Clamp(Math.Round(point[i]), range.Least, range.Most - 1);
                (best, bestScore) = (new Split(most, new(i, false, 0), new(i, true, 0), point[i] > most + 0.5), score);
            }
        }

        return best;
    }

    private static double DistanceTo(Restriction restriction, int j, int pieces, double lead)
    {
        double distance = double.PositiveInfinity;
        for (int p = 0; p < restriction.Form.Disjunctions[j].Pieces.Length; p++)
        {
            if (((pieces >> p) & 1) != 0 && restriction.TryInterval(j, p, out double least, out double most))
            {
                distance = Math.Min(distance, Math.Abs(lead - Math.Clamp(lead, least, most)));
            }
        }

        return distance;
    }

    // A side that moves the lead raises a quadratic by the square of that move. One that does not is judged by the switch alone.
    private Split OfSwitch(Restriction restriction, double[] point, int i)
    {
        (int j, int on, double share) = (form.Owner[i], form.PiecesWhenOn[i], point[i]);
        double lead = point[form.Disjunctions[j].Lead];
        (double down, double up) = (DistanceTo(restriction, j, ~on, lead), DistanceTo(restriction, j, on, lead));
        double Measure(double move, double change) => (move * move) + (Flip * change);
        bool isUpFirst = down > up || (down == up && share > 0.5);
        return new Split(0, new(i, false, Measure(down, share)), new(i, true, Measure(up, 1 - share)), isUpFirst);
    }

    private double Estimate(Branch branch)
    {
        int side = branch.IsUp ? 1 : 0;
        (double sum, int count) = records[(2 * branch.Variable) + side];
        double usual = overall[side].Sum > 0 ? overall[side].Sum / overall[side].Count : 1;
        return branch.Distance * (sum + usual) / (count + 1);
    }
}
