using RiskModelDsl.Programs;

namespace RiskModelDsl.Solvers.BranchAndBound;

/// <summary>Gives each disjunction the piece and the whole number nearest to a relaxed point, and solves for the rest.</summary>
internal sealed class Rounding(SearchContext context, NodeSolver solver)
{
    // An interior-point solve leaves errors of about this size.
    private const double Near = 1e-7;
    private const double Looseness = 1e3;

    private static readonly MidpointRounding[] Nearest = [MidpointRounding.ToEven];
    private static readonly MidpointRounding[] EveryWay =
        [MidpointRounding.ToEven, MidpointRounding.ToNegativeInfinity, MidpointRounding.ToPositiveInfinity];

    private readonly HashSet<long> tried = [];
    private readonly int[] pieces = new int[context.Form.Disjunctions.Length];
    private readonly double[] rounded = new double[context.Program.VariableCount];

    /// <summary>Null unless it finds a better point.</summary>
    /// <param name="restriction">The node.</param>
    /// <param name="relaxed">Its relaxation.</param>
    /// <param name="incumbent">The point to beat.</param>
    /// <param name="isBold">If false, only a point that rounding leaves in place and feasible is tried.</param>
    public Incumbent? Improve(Restriction restriction, Relaxed relaxed, Incumbent incumbent, bool isBold)
    {
        Incumbent best = incumbent;
        foreach (MidpointRounding way in isBold ? EveryWay : Nearest)
        {
            if (Round(restriction, relaxed.Point, way, isBold) is long key
                && Array.TrueForAll(isBold ? context.IntegerRows : context.Form.CouplingRows, Holds) && tried.Add(key))
            {
                best = best.Or(context.IncumbentOf(solver.Solve(Fixed(), relaxed, best.Value)));
            }
        }

        return best.Value < incumbent.Value ? best : null;
    }

    private bool Holds(int r) =>
        context.Program.Rows[r] is var row && (!(row.Body.IsLinear || row.Body.Terms.All(context.Form.Absorbs))
            || RowActivity.Holds(row, row.Body.Value(rounded), Looseness));

    // Returns a hash of the choice, or null if a lead would have to move and may not.
    private long? Round(Restriction restriction, double[] point, MidpointRounding way, bool mayMove)
    {
        long key = 0;
        for (int j = 0; j < pieces.Length; j++)
        {
            Disjunction disjunction = context.Form.Disjunctions[j];
            double lead = point[disjunction.Lead];
            double wanted = !disjunction.IsInteger ? lead : Math.Round(lead, Math.Abs(lead - Math.Round(lead)) < Near ? Nearest[0] : way);
            (double Move, double Flips) least = (double.PositiveInfinity, 0);
            for (int p = 0; p < disjunction.Pieces.Length; p++)
            {
                if (restriction.TryInterval(j, p, out double lower, out double upper))
                {
                    double at = double.MinNative(double.MaxNative(wanted, lower), upper), flips = 0;
                    double move = Math.Abs(at - wanted) < Near ? 0 : Math.Abs(at - wanted);
                    for (int k = 0; k < disjunction.Switches.Length; k++)
                    {
                        flips += Math.Abs(point[disjunction.Switches[k]] - (disjunction.Pieces[p].IsOn(k) ? 1 : 0));
                    }

                    if (move < least.Move || (move == least.Move && flips < least.Flips))
                    {
                        (least, pieces[j], rounded[disjunction.Lead]) = ((move, flips), p, at);
                    }
                }
            }

            if (!mayMove && Math.Abs(rounded[disjunction.Lead] - lead) >= Near)
            {
                return null;
            }

            for (int k = 0; k < disjunction.Switches.Length; k++)
            {
                rounded[disjunction.Switches[k]] = disjunction.Pieces[pieces[j]].IsOn(k) ? 1 : 0;
            }

            key = unchecked((key * 6364136223846793005) + pieces[j] + (disjunction.IsInteger ? 8 * (long)rounded[disjunction.Lead] : 0));
        }

        return key;
    }

    private Restriction Fixed()
    {
        var choice = new Restriction(context.Form);
        for (int j = 0; j < pieces.Length; j++)
        {
            choice.Choose(j, pieces[j]);
            if (context.Form.Disjunctions[j] is { IsInteger: true, Lead: int lead })
            {
                choice.Keep(lead, rounded[lead], rounded[lead]);
            }
        }

        return choice;
    }
}
