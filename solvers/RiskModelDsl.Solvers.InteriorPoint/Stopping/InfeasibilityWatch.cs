using RiskModelDsl.Certificates;
using RiskModelDsl.Numerics;
using RiskModelDsl.Programs;

namespace RiskModelDsl.Solvers.InteriorPoint;

/// <summary>Where the rows clash, their multipliers grow along a Farkas witness. Once that checks, no restart can help.</summary>
/// <param name="program">The program before it was lowered.</param>
/// <param name="form">Its standard form.</param>
internal sealed class InfeasibilityWatch(ConvexProgram program, StandardForm form)
{
    // A run whose rows hold this nearly is left to its other tests.
    private const double ClearMiss = 1e-6;

    // A witness sharpens as the multipliers grow, so after a miss the next try waits until they are this many times as large.
    private const double Growth = 30;

    // Below this many times the objective's slope, multipliers are those of an ordinary optimum.
    private const double HugeMultiplier = 1e3;

    // More free variables than this are weights, which share their rows, so that balancing one upsets the others.
    private const int MostBalanced = 16;

    private double triedAt;

    /// <summary>The witness, once it has been checked.</summary>
    public Solution? Proof { get; private set; }

    public bool HasProof(InteriorState state, bool isLastChance = false)
    {
        double largest = Vectors.MaxMagnitude(state.Iterate.Point.AsSpan(form.Variables));
        bool hasGrown = largest > Math.Max(HugeMultiplier * state.Units.Slope, Growth * triedAt);
        if (!(hasGrown || isLastChance) || !(state.Residuals.Primal > ClearMiss * state.Units.Size))
        {
            return false;
        }

        triedAt = largest;
        Proof = Checked(WitnessAt(state), Math.Sqrt(largest * state.Units.Slope));
        return Proof is not null;
    }

    // Multipliers that only balance the objective are no part of the witness, and may tilt it along a variable that has no bound.
    private Solution? Checked(Solution whole, double least)
    {
        Solution pruned = whole with { Multipliers = Array.ConvertAll(whole.Multipliers, y => Math.Abs(y) < least ? 0 : y) };
        Solution[] witnesses = Balanced(whole) is { } balanced ? [balanced, whole, pruned] : [whole, pruned];
        return Array.Find(witnesses, witness => WitnessCheck.ProvesInfeasible(program, form.Lowering.Reduction.Undo(witness)));
    }

    // A witness must be flat along a free variable, such as the level of a sum of the largest, but a path that jams keeps a share of its
    // first dual residual there. So the rows that pull the weaker way are scaled up until the two ways cancel.
    private Solution? Balanced(Solution witness)
    {
        int[] free = [.. Enumerable.Range(0, program.VariableCount)
            .Where(i => double.IsInfinity(form.Lower[i]) && double.IsInfinity(form.Upper[i]))];
        if (free.Length is 0 or > MostBalanced)
        {
            return null;
        }

        double[] y = [.. witness.Multipliers];
        IReadOnlyList<Row> rows = form.Lowering.Reduction.Program.Rows;
        foreach (int i in free)
        {
            double[] pulls = [.. rows.Select(row => row.Body.Linear).Select(
                (entries, r) => entries.Indices.BinarySearch(i) is >= 0 and var k ? entries.Values[k] * y[r] : 0)];
            (double up, double down) = (pulls.Sum(pull => Math.Max(pull, 0)), pulls.Sum(pull => Math.Max(-pull, 0)));
            for (int r = 0; r < y.Length && up > 0 && down > 0; r++)
            {
                y[r] *= pulls[r] == 0 ? 1 : Math.Max(up, down) / (pulls[r] > 0 ? up : down);
            }
        }

        return witness with { Multipliers = y };
    }

    /// <summary>The interior point with its multipliers, and the duals of its norms.</summary>
    private Solution WitnessAt(InteriorState state)
    {
        double[] point = state.Iterate.Point;
        var witness = new Solution(StopReason.Infeasible)
        {
            Point = point[..(form.Variables - form.Norms.Count)],
            Multipliers = point[form.Variables..],
        };
        for (int k = 0; k < form.Norms.Count; k++)
        {
            ReadOnlySpan<double> price = state.Cones[k].Price;
            witness = witness.WithDual(form.Norms[k].Term, Vectors.Scaled(price[1..], -1 / price[0]));
        }

        return witness;
    }
}
