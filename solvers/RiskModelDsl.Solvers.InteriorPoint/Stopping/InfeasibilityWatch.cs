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

    private double triedAt;

    /// <summary>The witness, once it has been checked.</summary>
    public Solution? Proof { get; private set; }

    public bool HasProof(InteriorState state)
    {
        double largest = Vectors.MaxMagnitude(state.Iterate.Point.AsSpan(form.Variables));
        bool hasGrown = largest > Math.Max(HugeMultiplier * state.Units.Slope, Growth * triedAt);
        if (!hasGrown || !(state.Residuals.Primal > ClearMiss * state.Units.Size))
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
        return Array.Find([whole, pruned], witness => WitnessCheck.ProvesInfeasible(program, form.Lowering.Reduction.Undo(witness)));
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
