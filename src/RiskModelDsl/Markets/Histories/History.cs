using RiskModelDsl.Numerics;

namespace RiskModelDsl.Markets;

/// <summary>The returns of a table before any period is dropped, with the settings that turn any part of them into a market.</summary>
/// <param name="Assets">The names of the columns.</param>
/// <param name="Table">The return of each period and asset, NaN where it is missing. A period bears the date of its end.</param>
/// <param name="PeriodsPerYear">As given, or as inferred from the whole table.</param>
/// <param name="Options">The user's settings.</param>
internal sealed record History(Labels Assets, Table Table, double PeriodsPerYear, MarketOptions Options)
{
    /// <summary>The number of periods.</summary>
    public int Count => Table.RowCount;

    /// <summary>A row for each period and a column for each asset. Do not write to it.</summary>
    public Matrix Returns => Table.Values;

    /// <summary>The date or label of each period.</summary>
    public IReadOnlyList<string> RowLabels => Table.RowLabels;

    public IReadOnlyList<DateTime>? Dates => Table.Dates;

    /// <summary>For returns taken from prices, the row of prices that the first period starts from.</summary>
    public Table? Opening { get; init; }

    /// <summary>The prices, if the returns were taken from them and no period was cut. Period t runs from row t to row t + 1.</summary>
    public Table? Prices { get; init; }

    /// <summary>The whole table, for stresses and for the prices of shares.</summary>
    public SourceTable? Source { get; init; }

    /// <summary>The short gaps in the prices of these periods, under <see cref="MissingValues.Common"/>; null if there are none.</summary>
    public Holidays? Holidays { get; init; }

    /// <summary>The periods in a year, holidays included. It exceeds <see cref="PeriodsPerYear"/> if only some trade at weekends.</summary>
    public double RowsPerYear { get; init; } = PeriodsPerYear;

    /// <summary>Where returns are taken across holidays, the benchmark's price in each row of prices.</summary>
    public double[]? BenchmarkPrices { get; init; }

    public string? BenchmarkName { get; init; }

    /// <summary>The benchmark's return in each period, NaN where it is missing.</summary>
    public double[]? BenchmarkReturns { get; init; }

    public FactorFitter? Factors { get; init; }

    /// <summary>The volatilities that replace the estimated ones, if any were given. See <see cref="GivenVolatilities"/>.</summary>
    public double[]? Volatilities { get; init; }

    /// <summary>Null if all periods count alike.</summary>
    public PeriodWeights? Weights { get; init; }

    /// <summary>With factor prices or returns, a row of them for each period, NaN where they are missing. Else null.</summary>
    public Matrix? FactorReturns => (Factors as FactorRegression)?.Series.SinglePeriods();

    /// <summary>The warnings about the table itself, which hold whatever part of it is estimated.</summary>
    public IReadOnlyList<string> Warnings { get; init; } = [];

    public IReadOnlyList<Jump> Jumps { get; init; } = [];

    /// <summary>The warnings for a study that uses every period.</summary>
    public IEnumerable<string> WarningsOverAllPeriods => Warnings.Concat(Jump.Warning(Jumps));

    /// <summary>The indices of the assets that have a return in each of these periods, or lack it only for a holiday.</summary>
    public int[] CompleteAssets(int first, int count)
    {
        double[] sums = new double[Assets.Count];
        (Matrix values, int end) = Holidays is null ? (Returns, first + count) : (Holidays.Carried, first + count + 1);
        for (int row = first; row < end; row++)
        {
            Vectors.AddScaled(sums, 1, values.Row(row));
        }

        return Array.FindAll(Vectors.Range(sums.Length), asset => !double.IsNaN(sums[asset]));
    }

    /// <summary>
    /// What a market is estimated from: this history without its holidays and, for a backtest, with no gaps.
    /// </summary>
    public History ToEstimate()
    {
        if (Holidays?.OpenRows() is { Length: > 2 } open && open.Length <= Count)
        {
            return Across(open).ToEstimate();
        }

        if (!Options.ForBacktest || !Submatrix.HasGap(Returns.Entries))
        {
            return this;
        }

        var filled = new Matrix(Count, Assets.Count);
        Returns.Entries.Replace(filled.Entries, double.NaN, 0);
        return this with
        {
            Table = Table.Derived(Vectors.Range(Count), Vectors.Range(Assets.Count), filled),
            Warnings = [.. Warnings, "This market was made for a backtest. In its own estimate a missing return counts as 0."],
        };
    }

    /// <summary>A copy of some periods and assets.</summary>
    public History Slice(int first, int count, int[] assets) => this with
    {
        Assets = Submatrix.IsWhole(assets, Assets.Count) ? Assets : AssetNames.Of(assets.Select(asset => Assets[asset])),
        Table = Table.Take([.. Enumerable.Range(first, count)], assets),
        Opening = first == 0 || Opening is null ? Opening : Table.Take([first - 1], []),
        Prices = count == Count ? Prices?.Take(Vectors.Range(count + 1), assets) : null,
        Holidays = Holidays?.Take([.. Enumerable.Range(first, count + 1)], assets),
        BenchmarkPrices = BenchmarkPrices?[first..(first + count + 1)],
        BenchmarkReturns = BenchmarkReturns?[first..(first + count)],
        Weights = Weights?.Slice(first, count),
        Volatilities = Volatilities is null ? null : Array.ConvertAll(assets, asset => Volatilities[asset]),
        Factors = Factors?.Slice(first, count, assets),
        Jumps = first == 0 && count == Count ? Jumps : [],
    };

    // The periods from each of these rows of prices to the next.
    private History Across(int[] rows)
    {
        Table prices = Holidays!.Prices.Take(rows, Vectors.Range(Assets.Count));
        return this with
        {
            Table = TableReturns.FromPrices(prices),
            Opening = prices.Take([0], []),
            Prices = prices,
            Holidays = null,
            Weights = Weights?.Across(rows),
            RowsPerYear = PeriodsPerYear,
            BenchmarkPrices = null,
            BenchmarkReturns = BenchmarkPrices is { } level ? [.. rows.Zip(rows[1..], (from, to) => (level[to] / level[from]) - 1)] : null,
            Factors = Factors is FactorRegression regression ? new FactorRegression(regression.Series.Across(rows)) : Factors,
        };
    }
}
