using System.Runtime.CompilerServices;
using RiskModelDsl.Numerics;
using static System.FormattableString;

namespace RiskModelDsl.Markets;

/// <summary>The returns of a table, once its values have been judged to be what the user says they are.</summary>
internal static class TableReturns
{
    // Far beyond any price or return, and small enough that no sum of products overflows.
    private const double Largest = 1e60;

    // Prices move by less than a fifth of their level from row to row. Returns move by about their whole size.
    private const double MostSquaredStep = 0.04;

    public static Table Of(Table table, bool holdsPrices, double periodsPerYear, List<string> warnings)
    {
        RefuseMatrix(table);
        if (holdsPrices)
        {
            RequirePositive(table);
            WarnOfGrossReturns(table, warnings);
            return FromPrices(table);
        }

        RequireFinite(table);
        RefusePrices(table);
        WarnOfPercentages(table, periodsPerYear, warnings);
        return table;
    }

    /// <summary>The first cell, by rows, that is not missing and not strictly between the bounds.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static (int Row, int Column)? FirstOutside(Matrix values, double lower, double upper)
    {
        for (int row = 0; row < values.Rows; row++)
        {
            ReadOnlySpan<double> cells = values.Row(row);
            for (int column = 0; column < cells.Length; column++)
            {
                if (cells[column] <= lower || cells[column] >= upper)
                {
                    return (row, column);
                }
            }
        }

        return null;
    }

    public static Table FromPrices(Table prices)
    {
        var returns = new Matrix(prices.RowCount - 1, prices.Columns.Count);
        for (int row = 0; row < returns.Rows; row++)
        {
            Span<double> before = prices.Values.Row(row), after = prices.Values.Row(row + 1), target = returns.Row(row);
            for (int column = 0; column < target.Length; column++)
            {
                target[column] = (after[column] / before[column]) - 1;
            }
        }

        return prices.Derived(Vectors.Range(prices.RowCount)[1..], Vectors.Range(returns.Columns), returns);
    }

    private static string Cell(Table table, int row, int column) =>
        Invariant($"'{table.Columns[column]}' has {table[row, column]} {table.Place(row, column)}");

    private static void RefuseMatrix(Table table)
    {
        if (table.Dates is null && table.RowCount == table.Columns.Count && table.RowLabels.All(table.Columns.Contains)
            && !table.RowLabels.All(label => label.All(char.IsAsciiDigit)))
        {
            throw new ModelException("The table's rows have the names of its columns, so it is a matrix and no history. "
                + "Give it in a model file as 'covariance', or as 'correlations' beside 'volatilities'.");
        }
    }

    private static void RequirePositive(Table prices)
    {
        if (FirstOutside(prices.Values, 1 / Math.Sqrt(Largest), Math.Sqrt(Largest)) is var (row, column))
        {
            bool several = Present(prices, column).Count(price => price <= 0) > 1 && prices[row, column] < 0;
            throw new ModelException(prices[row, column] > 0 ? $"{Cell(prices, row, column)}, which is no price."
                : several ? $"Prices must be positive, but {Cell(prices, row, column)}. These look like returns: "
                    + "give the table as 'returns', not 'prices'."
                : $"Prices must be positive, but {Cell(prices, row, column)}. Leave a missing price empty; if these are returns, "
                    + "give the table as 'returns'.");
        }
    }

    private static void RequireFinite(Table returns)
    {
        if (FirstOutside(returns.Values, -Largest, Largest) is var (row, column))
        {
            throw new ModelException($"{Cell(returns, row, column)}, which is no return.");
        }
    }

    // Prices are large against their changes from row to row; returns are not.
    private static void RefusePrices(Table returns)
    {
        if (returns.RowCount > 3 && FirstOutside(returns.Values, 0.2, Largest) is null && AllColumns(returns, ChangesLittle))
        {
            throw new ModelException(
                "The table's values are all far above 0 and change little from row to row, so they are prices or gross returns 1 + r. "
                + "Give prices as 'prices', and write a return of 1% as 0.01 under 'returns'.");
        }

        static bool ChangesLittle(double[] values) =>
            MeanSquaredStep(values) < MostSquaredStep * Vectors.Dot(values, values) / values.Length;
    }

    // The squared steps of independent draws average twice their variance; those of a price path, far less.
    private static void WarnOfGrossReturns(Table prices, List<string> warnings)
    {
        if (prices.RowCount >= 20 && FirstOutside(prices.Values, 0.4, 2) is null && AllColumns(prices, ForgetsItsLevel))
        {
            warnings.Add(
                "The prices all scatter around 1, as gross returns 1 + r do. If they are, subtract 1 and give the table as 'returns'.");
        }

        static bool ForgetsItsLevel(double[] values) =>
            MeanSquaredStep(values) > values.Sum(value => (value - 1) * (value - 1)) / values.Length;
    }

    private static void WarnOfPercentages(Table returns, double periodsPerYear, List<string> warnings)
    {
        const string Advice = "If they are percentages, write 1.5% or 0.015 for 1.5.";
        if (FirstOutside(returns.Values, Math.BitDecrement(-1), Largest) is var (row, column))
        {
            warnings.Add($"The returns look like percentages: {Cell(returns, row, column)}, a loss of more than everything. {Advice}");
            return;
        }

        // A volatility of 200% a year, or of 50% a period, for the typical asset.
        double typical = MedianSize(returns.Values);
        if (typical > Math.Min(0.5, 2 / Math.Sqrt(periodsPerYear)))
        {
            warnings.Add("The returns look like percentages: "
                + Invariant($"their typical size is {typical:G2}, which is read as {100 * typical:F0}% a period. {Advice}"));
        }
    }

    /// <summary>The median, over columns, of the root mean square.</summary>
    private static double MedianSize(Matrix values)
    {
        double[] squares = new double[values.Columns];
        int[] counts = new int[values.Columns];
        for (int row = 0; row < values.Rows; row++)
        {
            ReadOnlySpan<double> cells = values.Row(row);
            for (int column = 0; column < cells.Length; column++)
            {
                if (!double.IsNaN(cells[column]))
                {
                    squares[column] += cells[column] * cells[column];
                    counts[column]++;
                }
            }
        }

        double[] sizes = [.. squares.Select((sum, column) => Math.Sqrt(sum / Math.Max(counts[column], 1)))];
        Array.Sort(sizes);
        return sizes[sizes.Length / 2];
    }

    private static bool AllColumns(Table table, Func<double[], bool> holds) =>
        Enumerable.Range(0, table.Columns.Count).All(column => Present(table, column) is { Length: > 1 } values && holds(values));

    private static double[] Present(Table table, int column) =>
        Array.FindAll(Submatrix.Column(table.Values, column), value => !double.IsNaN(value));

    private static double MeanSquaredStep(double[] values) => values.Zip(values.Skip(1), (a, b) => (b - a) * (b - a)).Average();
}
