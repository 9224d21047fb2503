using RiskModelDsl.Numerics;

namespace RiskModelDsl.Markets;

/// <summary>From a table to its history: choose columns and rows, judge the values, and take returns.</summary>
internal static class HistoryBuilder
{
    public static History Build(Table table, bool holdsPrices, MarketOptions options)
    {
        List<string> warnings = [.. table.Warnings];
        table = !table.HasNames && options.Assets?.Count == table.Columns.Count ? table.Renamed(AssetNames.Of(options.Assets)) : table;
        var source = new SourceTable(table, holdsPrices);
        int? benchmark = options.Benchmark is { } name ? BenchmarkColumn(table, name) : null;
        int[] columns = AssetColumns(table, options, benchmark, warnings);
        int[] rows = WithoutEmptyRows(table, RowsInRange(table, options), columns, options.Missing, warnings);
        if (options.Missing == MissingValues.Error)
        {
            Gaps.Refuse(table.Take(rows, columns));
        }

        int? resampled = null;
        if (options.Frequency is { } period)
        {
            // A table that is no finer than asked keeps its own rhythm.
            int inAYear = Resampling.InAYear(period);
            resampled = Frequency.Infer(table.Take(rows, []).Dates) < inAYear ? null : inAYear;
            (table, rows) = Resampled(table, rows, columns, holdsPrices, options, warnings);
        }

        Table kept = table.Take(rows, columns);
        RequireEnoughRows(kept, table, holdsPrices, options);
        bool crossesHolidays = holdsPrices && options is { Missing: MissingValues.Common, Frequency: null };
        Holidays? holidays = crossesHolidays ? Holidays.In(kept) : null;
        Table open = holidays?.OpenRows() is { Length: > 2 } openRows ? kept.Take(openRows, Vectors.Range(columns.Length)) : kept;
        warnings.AddRange(open == kept ? [] : [holidays!.Warning()]);
        double periodsPerYear = Frequency.PeriodsPerYear(kept, open, options.PeriodsPerYear ?? resampled, warnings);
        Table returns = TableReturns.Of(kept, holdsPrices, periodsPerYear, warnings);
        Table? benchmarkColumn = benchmark is { } column ? table.Take(rows, [column]) : null;
        Table? benchmarkReturns = benchmarkColumn is null ? null : TableReturns.Of(benchmarkColumn, holdsPrices, periodsPerYear, []);
        var history = new History(AssetNames.Of(kept.Columns), returns, periodsPerYear, options with { Assets = null, Factors = null })
        {
            Source = source,
            Opening = holdsPrices ? kept.Take([0], []) : null,
            Prices = holdsPrices ? kept : null,
            Holidays = holidays,
            RowsPerYear = options.PeriodsPerYear ?? Frequency.WithHolidays(kept, open) ?? periodsPerYear,
            BenchmarkName = benchmarkReturns?.Columns[0],
            BenchmarkPrices = crossesHolidays && benchmarkColumn is not null ? Submatrix.Column(benchmarkColumn.Values, 0) : null,
            BenchmarkReturns = benchmarkReturns is null ? null : Submatrix.Column(benchmarkReturns.Values, 0),
            Jumps = Jump.In(open == kept ? returns : TableReturns.FromPrices(open)),
        };
        FactorFitter? factors = options.Factors is null ? null : FactorFitter.For(options.Factors, history.Assets, history, warnings);
        return history with { Factors = factors, Warnings = [.. warnings.Distinct()] };
    }

    // The values are judged first, since a wrong price may be passed over and compounding would hide percentages.
    private static (Table Table, int[] Rows) Resampled(
        Table table, int[] rows, int[] columns, bool holdsPrices, MarketOptions options, List<string> warnings)
    {
        IReadOnlyList<DateTime> dates = table.Dates ?? throw new ModelException(
            $"'frequency' needs dates, but the table's rows have labels, {table.Extent()}.");
        CalendarPeriod period = options.Frequency!.Value;
        Table kept = table.Take(rows, columns);
        RequireEnoughRows(kept, table, holdsPrices, options with { Frequency = null });
        TableReturns.Of(kept, holdsPrices, Frequency.Infer(kept.Dates) ?? 1, warnings);
        if (!holdsPrices)
        {
            Table compounded = Resampling.Compounded(table.Take(rows, Vectors.Range(table.Columns.Count)), period);
            return (compounded, Vectors.Range(compounded.RowCount));
        }

        // A period ends on its last row that is no holiday. One that has no such row is itself a gap.
        Holidays? holidays = options.Missing == MissingValues.Common ? Holidays.In(kept) : null;
        int[] ends = Resampling.LastRows(dates, holidays is null ? rows : Array.ConvertAll(holidays.OpenRows(), row => rows[row]), period);
        warnings.AddRange(ends.Length < Resampling.LastRows(dates, rows, period).Length ? [holidays!.Warning()] : []);
        return (table, ends);
    }

    private static int BenchmarkColumn(Table table, string name) => table.Names.TryFind(name, out int column)
        ? column
        : throw new ModelException(
            $"'benchmark' is no column of the table. {Spelling.Unknown("column", name, table.Columns)} "
            + "Weights in a column of another file are written {file: PATH, value_column: HEADING}.");

    private static int[] AssetColumns(Table table, MarketOptions options, int? benchmark, List<string> warnings)
    {
        if (options.Assets is not null)
        {
            int[] chosen = [.. AssetNames.Choose(options.Assets, table.Columns, 0).Select(table.Names.IndexOf)];
            return benchmark is { } column && chosen.Contains(column)
                ? throw new ModelException($"'{table.Columns[column]}' is the 'benchmark', and so no asset: take it out of 'assets'.")
                : chosen;
        }

        int[] columns = Array.FindAll(Vectors.Range(table.Columns.Count), column => column != benchmark);
        int[] empty = options.Missing == MissingValues.Error ? [] : Array.FindAll(columns, column => IsEmpty(table, column));
        if (empty.Length == columns.Length)
        {
            throw new ModelException("The table has no column of numbers to take as an asset.");
        }

        if (empty.Length == 0)
        {
            return columns;
        }

        warnings.Add($"Columns with no values are left out: {Spelling.List(empty.Select(column => table.Columns[column]))}.");
        return [.. columns.Except(empty)];
    }

    private static bool IsEmpty(Table table, int column)
    {
        int row = table.RowCount - 1;
        while (row >= 0 && double.IsNaN(table.Values[row, column]))
        {
            row--;
        }

        return row < 0;
    }

    private static int[] RowsInRange(Table table, MarketOptions options)
    {
        int[] rows = Vectors.Range(table.RowCount);
        if (options is { From: null, To: null })
        {
            return rows;
        }

        IReadOnlyList<DateTime> dates = table.Dates ?? throw new ModelException(
            $"'from' and 'to' need dates, but the table's rows have labels, {table.Extent()}.");
        (DateOnly from, DateOnly to) = (options.From ?? DateOnly.MinValue, options.To ?? DateOnly.MaxValue);
        return from <= to
            ? Array.FindAll(rows, row => DateOnly.FromDateTime(dates[row]) is var day && from <= day && day <= to)
            : throw new ModelException(FormattableString.Invariant($"'from' ({from:yyyy-MM-dd}) is later than 'to' ({to:yyyy-MM-dd})."));
    }

    // A row with no value at all is a holiday rather than a gap, so the next return starts from the row before it.
    private static int[] WithoutEmptyRows(Table table, int[] rows, int[] columns, MissingValues missing, List<string> warnings)
    {
        int[] filled = Array.FindAll(rows, row => Array.Exists(columns, column => !double.IsNaN(table.Values[row, column])));
        int skipped = filled.Length == 0 ? 0 : filled[^1] - filled[0] + 1 - filled.Length;
        if (skipped == 0)
        {
            return filled;
        }

        if (missing == MissingValues.Error)
        {
            return [.. Enumerable.Range(filled[0], filled.Length + skipped)];
        }

        int first = filled.Where((row, i) => filled[i + 1] != row + 1).First() + 1;
        warnings.Add($"Rows in which every asset's value is missing are skipped: {skipped}, the first {table.Place(first, columns[0])}.");
        return filled;
    }

    private static void RequireEnoughRows(Table kept, Table whole, bool holdsPrices, MarketOptions options)
    {
        int needed = holdsPrices ? 3 : 2;
        if (kept.RowCount < needed)
        {
            string range = options is { From: null, To: null } ? "" : $" between 'from' and 'to'; its dates run {whole.Extent()}";
            throw new ModelException(
                $"Too few rows: a covariance needs at least {needed} rows of {(holdsPrices ? "prices" : "returns")}, "
                + $"but the table has {kept.RowCount}{(options.Frequency is null ? "" : " at this 'frequency'")}{range}.");
        }
    }
}
