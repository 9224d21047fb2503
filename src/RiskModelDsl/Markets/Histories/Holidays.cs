using RiskModelDsl.Numerics;

namespace RiskModelDsl.Markets;

/// <summary>
/// The short gaps in a table of prices, as when one exchange is closed and another open. Returns are taken across their rows, so that
/// every asset's covers the same days and no move is lost.
/// </summary>
/// <param name="Prices">The table.</param>
/// <param name="Carried">Its values, with the nearest earlier price in each short gap, or the first one where there is none.</param>
internal sealed record Holidays(Table Prices, Matrix Carried)
{
    /// <summary>The most rows in a short gap: two weeks of trading, which covers the lunar new year.</summary>
    public const int Longest = 10;

    private const int MostNamed = 8;

    /// <summary>Null if there is no short gap.</summary>
    public static Holidays? In(Table prices)
    {
        if (!Submatrix.HasGap(prices.Values.Entries))
        {
            return null;
        }

        // Months without a price at either end of a table are a late listing or an early end, and no holiday.
        bool countsEnds = Frequency.Infer(prices.Dates) == Frequency.TradingDays;
        Matrix? carried = null;
        int[] lastPriced = new int[prices.Columns.Count];
        Array.Fill(lastPriced, -1);
        for (int row = 0; row <= prices.RowCount; row++)
        {
            for (int column = 0; column < lastPriced.Length; column++)
            {
                if (row < prices.RowCount && double.IsNaN(prices.Values[row, column]))
                {
                    continue;
                }

                (int before, lastPriced[column]) = (lastPriced[column], row);
                int ends = (before < 0 ? 1 : 0) + (row == prices.RowCount ? 1 : 0);
                for (int gap = before + 1; gap < row && row - before - 1 <= Longest && ends <= (countsEnds ? 1 : 0); gap++)
                {
                    carried ??= Copy(prices.Values);
                    carried[gap, column] = prices.Values[before < 0 ? row : before, column];
                }
            }
        }

        return carried is null ? null : new(prices, carried);
    }

    /// <summary>The rows that lie in no asset's short gap.</summary>
    public int[] OpenRows() => Array.FindAll(Vectors.Range(Prices.RowCount), row => !ClosedIn(row).Any());

    /// <summary>A holder's returns from this row to the next: none during a holiday, and then the whole move.</summary>
    public double[] Earned(int row) =>
        Array.ConvertAll(Vectors.Range(Carried.Columns), column => (Carried[row + 1, column] / Carried[row, column]) - 1);

    /// <summary>Some rows, in ascending order, and some columns.</summary>
    public Holidays Take(int[] rows, int[] columns) => new(Prices.Take(rows, columns), Submatrix.Of(Carried, rows, columns));

    public string Warning()
    {
        int[] rows = [.. Vectors.Range(Prices.RowCount).Except(OpenRows())];
        IEnumerable<string> counts = rows.SelectMany(ClosedIn).CountBy(column => column).OrderByDescending(count => count.Value)
            .Select(count => $"{Prices.Columns[count.Key]} ({count.Value})");
        return $"Rows in which some prices are missing are dropped as holidays, and returns are taken across them: {rows.Length} of "
            + $"{Prices.RowCount}, the first {Prices.Place(rows[0], ClosedIn(rows[0]).First())}. "
            + $"Prices are missing for {Spelling.List(counts, MostNamed)}.";
    }

    private static Matrix Copy(Matrix values)
    {
        var copy = new Matrix(values.Rows, values.Columns);
        values.Entries.CopyTo(copy.Entries);
        return copy;
    }

    private IEnumerable<int> ClosedIn(int row) => !Submatrix.HasGap(Prices.Values.Row(row)) ? []
        : Enumerable.Range(0, Carried.Columns)
            .Where(column => double.IsNaN(Prices.Values[row, column]) && !double.IsNaN(Carried[row, column]));
}
