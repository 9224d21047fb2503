namespace RiskModelDsl.Studies;

/// <summary>A local search: it changes one order at a time until every row holds, and then one or two while that comes nearer.</summary>
internal sealed class TradeMoves
{
    private const int MostRepairs = 400;
    private const int MostImprovements = 150;

    /// <summary>Pairs are made from this many moves that come nearer, and as many that cost least.</summary>
    private const int PairedMoves = 60;

    /// <summary>A smaller share of the distance is no gain.</summary>
    private const double LeastGain = 1e-9;

    private readonly TradeProblem problem;
    private readonly Usage[] charges;
    private readonly List<(int Row, Usage Usage)>[] columns;
    private readonly Move[]?[] moves;
    private readonly double[] trades;
    private readonly double[] excess;
    private readonly double[] importance;
    private int broken;

    private TradeMoves(TradeProblem problem, TradePrices prices)
    {
        (this.problem, charges, trades) = (problem, prices.Charges, prices.Trades());
        moves = new Move[trades.Length][];
        columns = [.. trades.Select(_ => new List<(int, Usage)>())];
        foreach ((int r, TradeRow row) in problem.Rows.Index())
        {
            for (int k = 0; k < row.Assets.Length; k++)
            {
                columns[row.Assets[k]].Add((r, row.Usages[k]));
            }
        }

        excess = [.. problem.Rows.Select(row => problem.Used(row, trades) - row.Room - row.Tolerance)];
        importance = [.. problem.Rows.Select(row => 1 / row.Scale)];
        broken = excess.Count(each => each > 0);
    }

    /// <summary>Trades that meet every row; null if none were found.</summary>
    public static double[]? Search(TradeProblem problem, TradePrices prices)
    {
        var search = new TradeMoves(problem, prices);
        for (int step = 0; step < MostRepairs && search.broken > 0; step++)
        {
            search.Repair();
        }

        for (int step = 0; step < MostImprovements && search.broken == 0 && search.Improve(); step++)
        {
        }

        return search.broken == 0 ? search.trades : null;
    }

    // The move that costs least for what it mends. Where none mends anything, the broken rows come to count for more.
    private void Repair()
    {
        LongWork.ThrowIfStopped();
        int worst = Enumerable.Range(0, excess.Length).MaxBy(r => importance[r] * excess[r]);
        TradeRow row = problem.Rows[worst];
        (Move? best, double bestCost) = (null, double.PositiveInfinity);

        // No move mends more than all that is broken, so one that costs too much even then is not weighed.
        double mostRelief = excess.Select((each, r) => importance[r] * Math.Max(each, 0)).Sum();
        void Consider(Move move)
        {
            if ((move.Regret < 0 || move.Regret / mostRelief <= bestCost) && Relief(move) is > 0 and var relief
                && move.Regret / relief < bestCost)
            {
                (best, bestCost) = (move, move.Regret / relief);
            }
        }

        for (int k = 0; k < row.Assets.Length; k++)
        {
            foreach (Move move in MovesOf(row.Assets[k]))
            {
                Consider(move);
            }

            foreach (TradeRun run in problem.Menus[row.Assets[k]].Runs)
            {
                if (row.Usages[k].SlopeOn(run.Side) != 0)
                {
                    Consider(Mending(row.Assets[k], run, row.Usages[k], worst));
                }
            }
        }

        if (best is { } chosen)
        {
            Apply(chosen.Asset, chosen.Units);
        }
        else
        {
            importance[worst] *= 2;
        }
    }

    private bool Improve()
    {
        LongWork.ThrowIfStopped();
        double least = LeastGain * problem.Distance(trades);
        Move[] all = [.. Enumerable.Range(0, trades.Length).SelectMany(MovesOf).OrderBy(move => move.Regret)];
        Move[] gains = [.. all.Where(move => move.Rise < -least)], partners = [.. all.Where(move => move.Rise >= -least).Take(PairedMoves)];
        HashSet<int> moved = [];
        foreach (Move move in gains.Where(move => !moved.Contains(move.Asset) && Mends(move)))
        {
            Apply(move.Asset, move.Units);
            moved.Add(move.Asset);
        }

        foreach (Move first in gains.Take(PairedMoves).Where(move => !moved.Contains(move.Asset)))
        {
            double before = trades[first.Asset];
            Apply(first.Asset, first.Units);
            Move[] seconds = [.. gains.Take(PairedMoves).Concat(partners)
                .Where(move => first.Rise + move.Rise < -least && move.Asset != first.Asset && !moved.Contains(move.Asset) && Mends(move))];
            Move second = seconds.Length > 0 ? seconds.MinBy(move => move.Rise) : first with { Units = before };
            Apply(second.Asset, second.Units);
            moved.UnionWith(seconds.Length > 0 ? [first.Asset, second.Asset] : []);
        }

        return moved.Count > 0;
    }

    // On each run: its best trade at the prices, and a lot more or less than now. They hold until the asset's own trade changes.
    private Move[] MovesOf(int asset)
    {
        if (moves[asset] is { } known)
        {
            return known;
        }

        (TradeMenu menu, double now, List<double> sizes) = (problem.Menus[asset], trades[asset], []);
        foreach (TradeRun run in menu.Runs)
        {
            foreach (double size in (ReadOnlySpan<double>)[menu.Vertex(run, charges[asset]), now + run.Lot, now - run.Lot])
            {
                if (run.Snap(size) is var units && units != now && !sizes.Contains(units))
                {
                    sizes.Add(units);
                }
            }
        }

        return moves[asset] = To(asset, sizes);
    }

    // The trade on a run that by itself makes a row hold.
    private Move Mending(int asset, TradeRun run, Usage usage, int r)
    {
        (double perUnit, double slope) = (problem.Menus[asset].PerUnit, usage.SlopeOn(run.Side));
        double allowed = usage.Of(trades[asset] * perUnit) - excess[r] - problem.Rows[r].Tolerance - usage.PerOrder;
        return To(asset, run.Snap(allowed / slope / perUnit, -Math.Sign(slope)));
    }

    private Move[] To(int asset, List<double> sizes) => [.. sizes.Select(units => To(asset, units))];

    private Move To(int asset, double units)
    {
        TradeMenu menu = problem.Menus[asset];
        double rise = menu.Miss(units) - menu.Miss(trades[asset]);
        return new(asset, units, rise, rise + Change(asset, units, charges[asset]));
    }

    private double Change(int asset, double units, Usage usage) =>
        usage.Of(units * problem.Menus[asset].PerUnit) - usage.Of(trades[asset] * problem.Menus[asset].PerUnit);

    private double Relief(Move move)
    {
        double relief = 0;
        foreach ((int r, Usage usage) in columns[move.Asset])
        {
            relief += importance[r] * (Math.Max(excess[r], 0) - Math.Max(excess[r] + Change(move.Asset, move.Units, usage), 0));
        }

        return relief;
    }

    /// <summary>Whether every row holds after the move.</summary>
    private bool Mends(Move move)
    {
        int left = broken;
        foreach ((int r, Usage usage) in columns[move.Asset])
        {
            left += (excess[r] + Change(move.Asset, move.Units, usage) > 0 ? 1 : 0) - (excess[r] > 0 ? 1 : 0);
        }

        return left == 0;
    }

    private void Apply(int asset, double units)
    {
        foreach ((int r, Usage usage) in columns[asset])
        {
            broken -= excess[r] > 0 ? 1 : 0;
            excess[r] += Change(asset, units, usage);
            broken += excess[r] > 0 ? 1 : 0;
        }

        (trades[asset], moves[asset]) = (units, null);
    }

    /// <summary>Another trade in one asset, with what it adds to the distance, and to the distance plus the charges.</summary>
    private readonly record struct Move(int Asset, double Units, double Rise, double Regret);
}
