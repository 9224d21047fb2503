using RiskModelDsl.Numerics;

namespace RiskModelDsl.Markets;

/// <summary>
/// Factor returns on the rows of a history. Where factor prices lack a date that the assets' prices have, the next return spans
/// several rows, and the assets' returns are compounded over the same: as if both tables had been cut to their common dates.
/// </summary>
/// <param name="Labels">The names of the factors.</param>
/// <param name="Returns">A row for each period of the history, NaN where there is none.</param>
/// <param name="Spans">For each row, the number of periods that its return covers, ending with its own; 0 where there is none.</param>
internal sealed record FactorSeries(Labels Labels, Matrix Returns, int[] Spans)
{
    public static FactorSeries Aligned(FactorSource source, History history, List<string> warnings)
    {
        Table table = Chosen(source);
        warnings.AddRange(source.Series!.Warnings);
        RequireSameKindOfRows(table, history.Table);
        Func<Table, int, string> key = RowKey(table, history.Table);
        if (history.Options.Frequency is { } period)
        {
            table = Resampled(table, source.HoldsPrices, history, period);
            key = (any, row) => $"{Resampling.NumberOf(any.Dates![row], period)}";
        }

        Dictionary<string, int> rowOf = Enumerable.Range(0, table.RowCount).ToDictionary(row => key(table, row));
        int Find(Table other, int row) => rowOf.GetValueOrDefault(key(other, row), -1);
        int[] matches = Array.ConvertAll(Vectors.Range(history.Count), row => Find(history.Table, row));
        if (Array.TrueForAll(matches, match => match < 0))
        {
            throw new ModelException(
                $"The factors' dates do not overlap the assets': they have no date in common. The factors run {table.Extent()}, "
                + $"and the assets' returns {history.Table.Extent()}.");
        }

        List<string> doubts = [];
        FactorSeries series = source.HoldsPrices && history.Opening is { } opening
            ? OnCommonPrices(table, Find(opening, 0), matches, doubts)
            : OnCommonReturns(table, source.HoldsPrices, history, matches, doubts);
        warnings.AddRange(doubts.Select(doubt => $"In 'factors': {doubt}"));
        return series;
    }

    public FactorSeries Slice(int first, int count) => new(
        Labels,
        Submatrix.OfRows(Returns, [.. Enumerable.Range(first, count)]),
        [.. Spans.Skip(first).Take(count).Select((span, row) => span <= row + 1 ? span : 0)]);

    /// <summary>The series on longer periods, each from one of these rows of the assets' prices to the next.</summary>
    public FactorSeries Across(int[] rows)
    {
        FactorSeries series = Empty(Labels, rows.Length - 1);
        double[] total = new double[Labels.Count];
        for (int period = 0; period < series.Spans.Length; period++)
        {
            // Go back by the factors' own returns until one starts on such a row. A holiday with no return is theirs too.
            Array.Clear(total);
            int at = rows[period + 1], start = -1;
            for (bool more = Spans[at - 1] > 0; more; more = start < 0 && at > rows[0])
            {
                Resampling.Compound(total, Spans[at - 1] > 0 ? Returns.Row(at - 1) : new double[total.Length]);
                at -= Math.Max(Spans[at - 1], 1);
                start = Array.BinarySearch(rows, at);
            }

            if (start >= 0)
            {
                total.CopyTo(series.Returns.Row(period));
                series.Spans[period] = period + 1 - start;
            }
        }

        return series;
    }

    /// <summary>The returns that cover their own period only, with NaN in the other rows.</summary>
    public Matrix SinglePeriods()
    {
        var single = new Matrix(Returns.Rows, Returns.Columns);
        for (int row = 0; row < single.Rows; row++)
        {
            Vectors.AddScaled(single.Row(row), Spans[row] == 1 ? 1 : double.NaN, Returns.Row(row));
        }

        return single;
    }

    private static Table Chosen(FactorSource source)
    {
        Table table = source.Series!;
        var known = new Labels("factor", table.Columns);
        Table chosen = table.Take(Vectors.Range(table.RowCount), [.. source.LabelsOf(known, 0).Select(known.IndexOf)]);
        int[] complete = Submatrix.CompleteRows(chosen.Values);
        return complete.Length > 1
            ? chosen.Take(complete, Vectors.Range(chosen.Columns.Count))
            : throw new ModelException(
                $"The table of 'factors' has only {complete.Length} rows with a value for every factor: choose factors with 'names'.");
    }

    // Cut to the assets' dates first, so that a part of a period covers the same days in both.
    private static Table Resampled(Table table, bool holdsPrices, History history, CalendarPeriod period)
    {
        DateTime first = history.Options.From?.ToDateTime(TimeOnly.MinValue) ?? DateTime.MinValue, last = history.Dates![^1].Date;
        int[] rows = Array.FindAll(Vectors.Range(table.RowCount), row => table.Dates![row] >= first && table.Dates[row].Date <= last);
        int[] columns = Vectors.Range(table.Columns.Count);
        return holdsPrices
            ? table.Take(Resampling.LastRows(table.Dates!, rows, period), columns)
            : Resampling.Compounded(table.Take(rows, columns), period);
    }

    private static void RequireSameKindOfRows(Table factors, Table assets)
    {
        if (factors.Dates is null != assets.Dates is null)
        {
            throw new ModelException(
                "The factors cannot be matched to the assets, because only one of the tables has dates. "
                + $"The factors run {factors.Extent()}, "
                + $"and the assets' returns {assets.Extent()}.");
        }
    }

    // Daily closes match by day, whatever time each table stamps them with.
    private static Func<Table, int, string> RowKey(Table factors, Table assets) => HasDistinctDays(factors) && HasDistinctDays(assets)
        ? (table, row) => Table.Text(table.Dates![row].Date)
        : (table, row) => table.LabelOf(row);

    private static bool HasDistinctDays(Table table) => table.Dates?.DistinctBy(date => date.Date).Count() == table.RowCount;

    private static FactorSeries OnCommonPrices(Table prices, int opening, int[] matches, List<string> doubts)
    {
        // Row −1 is the opening price, from which the history's first period starts.
        int[] rows = [.. Enumerable.Range(-1, matches.Length + 1).Where(row => (row < 0 ? opening : matches[row]) >= 0)];
        int[] common = Array.ConvertAll(rows, row => row < 0 ? opening : matches[row]);
        int[] columns = Vectors.Range(prices.Columns.Count);
        Table returns = TableReturns.Of(prices.Derived(common, columns, Submatrix.Of(prices.Values, common, columns)), true, 1, doubts);
        doubts.AddRange(Jump.Warning(Jump.In(returns)));
        FactorSeries series = Empty(new("factor", prices.Columns), matches.Length);
        for (int i = 1; i < rows.Length; i++)
        {
            returns.Values.Row(i - 1).CopyTo(series.Returns.Row(rows[i]));
            series.Spans[rows[i]] = rows[i] - rows[i - 1];
        }

        return series;
    }

    private static FactorSeries OnCommonReturns(Table table, bool holdsPrices, History history, int[] matches, List<string> doubts)
    {
        if (Frequency.Infer(table.Dates) is { } theirs && Frequency.Infer(history.Dates) is { } ours && theirs != ours)
        {
            throw new ModelException(
                $"The factors have {theirs} periods a year and the assets {ours}, so their returns on a common date cover different spans. "
                + "Give both at one frequency, or both as 'prices'.");
        }

        Table returns = TableReturns.Of(table, holdsPrices, history.PeriodsPerYear, doubts);
        int skipped = table.RowCount - returns.RowCount;
        FactorSeries series = Empty(new("factor", table.Columns), matches.Length);
        foreach (int row in Vectors.Range(matches.Length).Where(row => matches[row] >= skipped))
        {
            returns.Values.Row(matches[row] - skipped).CopyTo(series.Returns.Row(row));
            series.Spans[row] = 1;
        }

        return series;
    }

    private static FactorSeries Empty(Labels names, int periods)
    {
        var returns = new Matrix(periods, names.Count);
        for (int row = 0; row < periods; row++)
        {
            returns.Row(row).Fill(double.NaN);
        }

        return new(names, returns, new int[periods]);
    }
}
