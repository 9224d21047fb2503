using RiskModelDsl.Numerics;
using static System.FormattableString;

namespace RiskModelDsl.Markets;

/// <summary>Funds with fixed weights in a market's assets.</summary>
/// <param name="Names">The funds.</param>
/// <param name="Holdings">The assets of the market that they were stated on.</param>
/// <param name="Weights">Each fund's weights in those.</param>
internal sealed record Funds(Labels Names, Labels Holdings, SparseVector[] Weights) : IDerivation
{
    // A fact sheet rounds each weight, so its sum is a little off.
    private const double RoundedSum = 0.02;

    private const int MostNamed = 5;

    public IEnumerable<string> Warnings
    {
        get
        {
            string[] uneven = [.. Names.Zip(Weights, (name, weights) => (Name: name, Sum: Vectors.Sum(weights.Values)))
                .Where(fund => Math.Abs(fund.Sum - 1) > RoundedSum)
                .Select(fund => Invariant($"'{fund.Name}' ({fund.Sum:0.#%})"))];
            return uneven.Length == 0 ? []
                : [$"Some 'funds' do not sum to 100%, and the difference counts as cash: {Spelling.List(uneven, MostNamed)}."];
        }
    }

    public static Funds Stated(IEnumerable<KeyValuePair<string, ModelVector>> funds, Labels assets)
    {
        KeyValuePair<string, ModelVector>[] all = [.. funds];
        if (all.Length == 0)
        {
            throw new ModelException("'funds' holds no fund.");
        }

        SparseVector Resolve(KeyValuePair<string, ModelVector> fund) =>
            SparseVector.FromDense(fund.Value.Resolve(assets, fund.Key)) is { Count: > 0 } weights
                ? weights
                : throw new ModelException($"The fund '{fund.Key}' holds nothing.");
        return new(AssetNames.Of(all.Select(fund => fund.Key)), new Labels(LookThrough.Kind, assets), Array.ConvertAll(all, Resolve));
    }

    /// <summary>A row for each fund, unless it is the rows that bear the assets' names.</summary>
    public static Funds Stated(ModelMatrix funds, Labels assets)
    {
        bool AreAssets(IReadOnlyList<string>? names) => names?.All(name => assets.TryFind(name, out _)) == true;
        bool isTransposed = AreAssets(funds.RowNames) && !AreAssets(funds.ColumnNames);
        Labels rows = funds.RowNames is { } rowNames ? new("fund", rowNames) : Labels.Numbered("fund", "Fund ", funds.RowCount);
        Labels columns = funds.ColumnNames is { } columnNames ? new(isTransposed ? "fund" : "asset", columnNames)
            : isTransposed ? Labels.Numbered("fund", "Fund ", funds.ColumnCount)
            : assets;
        Matrix byColumn = funds.ResolveTransposed(rows, columns, "funds");
        (Labels names, Labels held, Matrix weights) = isTransposed ? (columns, rows, byColumn) : (rows, columns, byColumn.Transposed());
        return Stated(
            names.Select((name, i) =>
                KeyValuePair.Create(name, ModelVector.ByName(held.Zip(weights.Row(i).ToArray(), KeyValuePair.Create)))),
            assets);
    }

    public IEnumerable<string> Needs(IEnumerable<string> assets) =>
        assets.SelectMany(fund => Weights[Names.IndexOf(fund)].Indices.ToArray()).Distinct().Select(holding => Holdings[holding]);

    /// <summary>The market of those funds all of whose holdings the basis has.</summary>
    public Market Of(Market basis)
    {
        int[] places = basis.Labels.PlacesOf(Holdings);
        int[] whole = Array.FindAll(Vectors.Range(Names.Count), fund => Weights[fund].Indices.ToArray().All(j => places[j] >= 0));
        if (whole.Length == 0)
        {
            string lacking = Spelling.List(Needs(Names).Where(holding => places[Holdings.IndexOf(holding)] < 0));
            throw new ModelException($"A market must have the funds, or what they hold. This one lacks {lacking}.");
        }

        SparseVector[] columns = Array.ConvertAll(places, place => place < 0 ? SparseVector.Empty : SparseVector.Unit(place));
        var seen = new LookThrough(basis.Through(Holdings, columns), Array.ConvertAll(whole, fund => Weights[fund]));
        Labels names = whole.Length == Names.Count ? Names : AssetNames.Of(whole.Select(fund => Names[fund]));
        return basis.OfFunds(this, names, seen, basis.History is { } history ? HistoryOf(names, seen.Funds, places, history) : null);
    }

    // What a backtest earns. A fund's weights are restored each period, and it has no return where one of its holdings has none.
    private static History HistoryOf(Labels names, SparseVector[] funds, int[] places, History history)
    {
        var returns = new Matrix(history.Count, funds.Length);
        for (int row = 0; row < returns.Rows; row++)
        {
            double[] earned = history.Holidays?.Earned(row) ?? [.. history.Returns.Row(row)];
            LinearMap.Apply(funds, Array.ConvertAll(places, place => place < 0 ? 0 : earned[place])).CopyTo(returns.Row(row));
        }

        Table table = history.Table;
        table = new Table(names, returns, table.Dates?.ToArray(), table.Dates is null ? [.. table.RowLabels] : null);
        return history with
        {
            Assets = names,
            Table = table,
            Source = new SourceTable(table, HoldsPrices: false),
            Prices = null,
            Holidays = null,
            Volatilities = null,
            Factors = history.Factors as FactorRegression,
        };
    }
}
