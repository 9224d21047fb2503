using RiskModelDsl.Certificates;
using RiskModelDsl.Programs;

namespace RiskModelDsl.Solvers.BranchAndBound;

/// <summary>Fixes what a row over integers forces, such as all other names once the most that may be held are.</summary>
internal static class Propagation
{
    /// <summary>What is left of the region, if anything is. Each row is put to the proof as a Farkas witness by itself.</summary>
    public static Region? Apply(SearchContext context, Region region, ref Restriction restriction)
    {
        foreach (int r in context.IntegerRows)
        {
            int side = TightSide(context.Program.Rows[r], restriction);
            if (side == 0)
            {
                continue;
            }

            (double[] origin, double[] multipliers) = (new double[context.Program.VariableCount], new double[context.Program.Rows.Count]);
            multipliers[r] = side;
            var alone = new Solution(StopReason.Infeasible) { Point = origin, Multipliers = multipliers };
            if (context.Proof.Tighten(region, new Witness(alone) { IsOfInfeasibility = true }, double.PositiveInfinity) is not { } rest)
            {
                return null;
            }

            (region, restriction) = (rest, rest == region ? restriction : rest.Of(context.Form));
        }

        return restriction.IsEmpty ? context.Proof.Tighten(region, Relaxed.At([]).Witness, double.PositiveInfinity) : region;
    }

    // The side on which one step of one variable would take the row past its bound; 0 if there is none.
    private static int TightSide(Row row, Restriction restriction)
    {
        (double least, double most, double step) = (0, 0, 0);
        for (int k = 0; k < row.Body.Linear.Count; k++)
        {
            (double a, (double lower, double upper)) = (row.Body.Linear.Values[k], restriction.Range(row.Body.Linear.Indices[k]));
            (least, most) = (least + (a * (a > 0 ? lower : upper)), most + (a * (a > 0 ? upper : lower)));
            step = lower < upper ? double.MaxNative(step, Math.Abs(a)) : step;
        }

        return least + step > row.Upper ? 1 : most - step < row.Lower ? -1 : 0;
    }
}
