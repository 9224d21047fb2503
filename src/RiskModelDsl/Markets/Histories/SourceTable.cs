namespace RiskModelDsl.Markets;

/// <summary>A market's table as it was given, before any row or column was chosen.</summary>
internal sealed record SourceTable(Table Table, bool HoldsPrices)
{
    /// <summary>The last row on or before a day; −1 if there is none. Without a day, or without dates, the last of all.</summary>
    public int LastRowBy(DateOnly? day)
    {
        int row = Table.RowCount - 1;
        while (row >= 0 && day is not null && Table.Dates is { } dates && DateOnly.FromDateTime(dates[row]) > day)
        {
            row--;
        }

        return row;
    }

    /// <summary>The last row up to this one in which a column has a value; −1 if there is none.</summary>
    public int LastFilled(int row, int column)
    {
        while (row >= 0 && double.IsNaN(Table[row, column]))
        {
            row--;
        }

        return row;
    }

    /// <summary>The return from the last price on or before one day to that on or before another. NaN if it is not known.</summary>
    public double Return(string asset, DateOnly from, DateOnly to)
    {
        (int column, int first, int last) = (Table.Names.IndexOf(asset), LastRowBy(from), LastRowBy(to));
        (int start, int end) = (LastFilled(first, column), LastFilled(last, column));
        if (HoldsPrices)
        {
            return start >= 0 && end > first ? (Table[end, column] / Table[start, column]) - 1 : double.NaN;
        }

        // A return that is missing after an asset's first is a holiday, and the next one holds its move.
        return (start < 0 && double.IsNaN(Table[first + 1, column])) || end <= first ? double.NaN
            : Enumerable.Range(first + 1, last - first).Select(row => Table[row, column]).Where(each => !double.IsNaN(each))
                .Aggregate(1.0, (wealth, each) => wealth * (1 + each)) - 1;
    }
}
