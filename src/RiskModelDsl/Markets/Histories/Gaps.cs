using RiskModelDsl.Numerics;

namespace RiskModelDsl.Markets;

/// <summary>Words for missing values.</summary>
internal static class Gaps
{
    private const int MostNamed = 8;

    /// <summary>Throws at the first missing value.</summary>
    public static void Refuse(Table table)
    {
        int row = Array.FindIndex(Vectors.Range(table.RowCount), index => Submatrix.HasGap(table.Values.Row(index)));
        if (row >= 0)
        {
            int column = table.Values.Row(row).IndexOf(double.NaN);
            throw new ModelException(
                $"'{table.Columns[column]}' has a missing value {table.Place(row, column)}. Fill it in, "
                + "or set 'missing' to 'common' or 'pairwise'.");
        }
    }

    /// <summary>The warning that only some periods are used. Throws if they are too few for a covariance.</summary>
    public static string Dropped(Table returns, int kept)
    {
        const string Advice = "Leave such assets out of 'assets', or set 'missing: pairwise'.";
        return kept >= 2
            ? $"{returns.RowCount - kept} of {returns.RowCount} periods are dropped, and {kept} kept, because of missing returns: "
                + $"{Culprits(returns)}. {Advice}"
            : throw new ModelException(
                $"Too few periods in common: every asset has a return in only {kept} of {returns.RowCount}, and a covariance needs 2. "
                + $"Returns are missing for {Culprits(returns)}. {Advice}");
    }

    private static string Culprits(Table returns)
    {
        int[] missing = new int[returns.Columns.Count];
        for (int row = 0; row < returns.RowCount; row++)
        {
            ReadOnlySpan<double> cells = returns.Values.Row(row);
            for (int column = 0; column < cells.Length; column++)
            {
                missing[column] += double.IsNaN(cells[column]) ? 1 : 0;
            }
        }

        return Spelling.List(
            Vectors.Range(missing.Length).Where(column => missing[column] > 0).OrderByDescending(column => missing[column])
                .Select(column => $"{returns.Columns[column]} ({missing[column]})"),
            MostNamed);
    }
}
