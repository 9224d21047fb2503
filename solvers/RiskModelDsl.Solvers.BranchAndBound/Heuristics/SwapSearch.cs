using RiskModelDsl.Programs;

namespace RiskModelDsl.Solvers.BranchAndBound;

/// <summary>
/// Iterated local search over the pieces. It adds, drops and swaps names while that helps; then it shakes the best choice with a few
/// seeded swaps, and descends again.
/// </summary>
internal sealed class SwapSearch(SearchContext context, NodeSolver solver)
{
    // Estimates ignore the bounds that a move will meet, so a few are tried before a choice counts as a local optimum.
    private const int MovesTried = 8;
    private const int MostShaken = 6;

    private readonly QuadraticModel model = solver.Model!;
    private readonly Random random = new(1);
    private Relaxed? descended;
    private long estimating;

    public long Work => solver.Work + estimating;

    public static bool Suits(QuadraticModel model) =>
        model.Disjunctions.Where((each, j) => each.Switches.Length > 0 && !each.IsInteger && model.IsCoupled[j]).Any();

    /// <summary>Descends from an incumbent that it has not seen, and then shakes until its work in all has reached the quota.</summary>
    public Incumbent Improve(Incumbent incumbent, long quota)
    {
        if (incumbent.Best is not { WarmStart: not null } best)
        {
            return incumbent;
        }

        best = ReferenceEquals(best, descended) ? best : Descend(best);
        while (Work < quota && context.HasTime())
        {
            Relaxed shaken = Descend(Shake(best));
            best = IsBetter(shaken, best) ? shaken : best;
        }

        descended = best;
        return incumbent.Or(context.IncumbentOf(best));
    }

    private bool IsBetter(Relaxed candidate, Relaxed best) => candidate.Value < best.Value - (1e-9 * context.SizeOf(best.Value));

    private Relaxed Descend(Relaxed current)
    {
        while (context.HasTime())
        {
            Relaxed from = current;
            Move[] moves = Estimates(from).Best(MovesTried, mustGain: true, _ => true);
            if (moves.Select(move => Apply(from, move, from.Value)).FirstOrDefault(next => IsBetter(next, from)) is not { } better)
            {
                break;
            }

            current = better;
        }

        return current;
    }

    // Each step drops a name at random for its best replacement, and no name that has moved may move back.
    private Relaxed Shake(Relaxed current)
    {
        HashSet<int> moved = [];
        for (int step = random.Next(2, MostShaken + 1); step > 0; step--)
        {
            MoveEstimates estimates = Estimates(current);
            int leaver = estimates.Leavers.Count == 0 ? -1 : estimates.Leavers[random.Next(estimates.Leavers.Count)];
            if (!moved.Contains(leaver)
                && estimates.Best(1, mustGain: false, j => !moved.Contains(j), leaver) is [var move]
                && Apply(current, move, double.PositiveInfinity) is var next && double.IsFinite(next.Value))
            {
                current = next;
                moved.UnionWith([move.Enterer, move.Leaver]);
            }
        }

        return current;
    }

    private MoveEstimates Estimates(Relaxed at)
    {
        var estimates = new MoveEstimates(model, at.WarmStart!, context.IntegerRows);
        estimating += estimates.Work;
        return estimates;
    }

    private Relaxed Apply(Relaxed from, Move move, double cutoff)
    {
        var choice = new Restriction(context.Form);
        Component[] chosen = from.WarmStart!.Heaviest(model);
        for (int j = 0; j < chosen.Length; j++)
        {
            Component current = chosen[j];
            int piece = j == move.Enterer ? move.EntererPiece : j == move.Leaver ? move.LeaverPiece : current.Piece;
            choice.Choose(j, piece - model.FirstPiece[j]);
            if (model.Disjunctions[j].IsInteger)
            {
                choice.Keep(model.Disjunctions[j].Lead, current.At, current.At);
            }
        }

        return solver.Solve(choice, from, cutoff) is { WarmStart: not null } solved ? solved : Relaxed.At(from.Point);
    }
}
