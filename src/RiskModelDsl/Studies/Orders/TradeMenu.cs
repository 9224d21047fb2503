namespace RiskModelDsl.Studies;

/// <summary>The trades from one size to another on one side, in units of the asset: every multiple of a lot, or any if that is 0.</summary>
internal readonly record struct TradeRun(double Lower, double Upper, double Lot)
{
    /// <summary>A size this share of a lot past a multiple is that multiple but for rounding.</summary>
    private const double Rounding = 1e-9;

    public bool IsEmpty => !(Lower <= Upper);

    public int Side => Math.Sign(Lower + Upper);

    /// <summary>The end that is nearest to no trade.</summary>
    public double Near => Side < 0 ? Upper : Lower;

    /// <summary>The trade that is nearest to a size; with a direction, the nearest on that side of it if there is one.</summary>
    public double Snap(double size, int direction = 0)
    {
        double lots = size / Lot;
        lots = direction > 0 ? Math.Ceiling(lots - Rounding) : direction < 0 ? Math.Floor(lots + Rounding) : Math.Round(lots);
        return Math.Clamp(Lot == 0 ? size : lots * Lot, Lower, Upper) + 0.0;
    }

    public TradeRun Within(double least, double most)
    {
        var all = new TradeRun(double.NegativeInfinity, double.PositiveInfinity, Lot);
        return this with { Lower = Math.Max(Lower, all.Snap(least, 1)), Upper = Math.Min(Upper, all.Snap(most, -1)) };
    }
}

/// <summary>The trades that are open for one asset.</summary>
/// <param name="Runs">No trade, the sale of the whole position, purchases and sales, as far as each is allowed.</param>
/// <param name="PerUnit">The weight of one unit.</param>
/// <param name="Wanted">The change of weight that would reach the target.</param>
internal sealed record TradeMenu(TradeRun[] Runs, double PerUnit, double Wanted)
{
    /// <summary>A weight that is left as it is may be this far past a bound, which is a tenth of what a certificate allows.</summary>
    public const double Allowance = 1e-9;

    /// <summary>No order changes a weight by more than this, which keeps every range finite.</summary>
    private const double Reach = 1e3;

    /// <param name="held">The units that are held.</param>
    /// <param name="perUnit">The weight of one.</param>
    /// <param name="wanted">The change of weight that would reach the target.</param>
    /// <param name="lot">In units.</param>
    /// <param name="leastTrade">As a weight.</param>
    /// <param name="range">The bounds of the weight afterwards.</param>
    public static TradeMenu Of(double held, double perUnit, double wanted, double lot, double leastTrade, (double Min, double Max) range)
    {
        (double least, double most) = ((range.Min / perUnit) - held, (range.Max / perUnit) - held);
        (double smallest, double largest) = (Math.Max(leastTrade / perUnit, lot), (Reach + Math.Abs(wanted)) / perUnit);
        TradeRun[] runs = Array.FindAll(
            [
                new TradeRun(0, double.PositiveInfinity, lot).Within(Math.Max(least, smallest), Math.Min(most, largest)),
                new TradeRun(double.NegativeInfinity, 0, lot).Within(Math.Max(least, -largest), Math.Min(most, -smallest)),
            ],
            run => !run.IsEmpty && run.Side != 0);
        bool Allows(double weight) => weight >= range.Min - Allowance && weight <= range.Max + Allowance;
        bool mayClose = held != 0 && Allows(0) && !Array.Exists(runs, run => run.Snap(-held) == -held);
        return new(
            [.. Allows(held * perUnit) ? [default] : Array.Empty<TradeRun>(), .. mayClose ? [new(-held, -held, 0)]
                : Array.Empty<TradeRun>(), .. runs],
            perUnit,
            wanted);
    }

    /// <summary>This asset's part of the distance from the target.</summary>
    public double Miss(double units) => ((units * PerUnit) - Wanted) * ((units * PerUnit) - Wanted);

    /// <summary>The trade at which <see cref="Miss"/> plus a charge is least on the line through a run.</summary>
    public double Vertex(TradeRun run, Usage charge) => (Wanted - (charge.SlopeOn(run.Side) / 2)) / PerUnit;

    /// <summary>The trade with the least miss plus charge, and that sum. It is +∞ if there is no trade.</summary>
    public (double Units, double Value) Best(Usage charge)
    {
        (double Units, double Value) best = (0, double.PositiveInfinity);
        foreach (TradeRun run in Runs)
        {
            double units = run.Snap(Vertex(run, charge)), value = Miss(units) + charge.Of(units * PerUnit);
            best = value < best.Value ? (units, value) : best;
        }

        return best;
    }

    /// <summary>Without the trades whose miss plus charge is above a ceiling.</summary>
    public TradeMenu Below(Usage charge, double ceiling)
    {
        TradeRun Cut(TradeRun run)
        {
            double vertex = run.Side == 0 ? 0 : Vertex(run, charge), change = vertex * PerUnit;
            double room = ceiling - Miss(vertex) - (run.Side == 0 ? 0 : (charge.SlopeOn(run.Side) * change) + charge.PerOrder);
            return room < 0 ? new(1, 0, 0) : run.Within(vertex - (Math.Sqrt(room) / PerUnit), vertex + (Math.Sqrt(room) / PerUnit));
        }

        return this with { Runs = [.. Runs.Select(Cut).Where(run => !run.IsEmpty)] };
    }
}
