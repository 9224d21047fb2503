using System.Runtime.CompilerServices;

namespace RiskModelDsl.Markets;

/// <summary>A run of returns of exactly 0 that is too long to be a holiday, or to be chance at the asset's own tick size.</summary>
/// <param name="Asset">Its column.</param>
/// <param name="First">Its first period.</param>
/// <param name="Length">The number of its periods.</param>
internal readonly record struct Standstill(int Asset, int First, int Length)
{
    // A price that has not come back is suspect sooner than one that has. Exchanges close for up to two weeks.
    private const int LeastAtEnd = 5;
    private const int LeastDaysWithin = 20;

    // The chance, anywhere in the column, of such a run if the asset's other zeros fell independently.
    private const double Chance = 1e-4;

    public int End => First + Length;

    /// <summary>For each asset the run that ends the table, or else the longest. A price that never moves has none.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static List<Standstill> In(History history)
    {
        int count = history.Assets.Count;
        (Standstill[] latest, Standstill[] longest) = (new Standstill[count], new Standstill[count]);
        (int[] zeros, int[] missing) = (new int[count], new int[count]);
        for (int row = 0; row < history.Count; row++)
        {
            ReadOnlySpan<double> cells = history.Returns.Row(row);
            for (int asset = 0; asset < cells.Length; asset++)
            {
                if (cells[asset] == 0)
                {
                    zeros[asset]++;
                    Standstill run = latest[asset];
                    latest[asset] = run = run.End == row ? new(asset, run.First, run.Length + 1) : new(asset, row, 1);
                    longest[asset] = run.Length > longest[asset].Length ? run : longest[asset];
                }
                else if (double.IsNaN(cells[asset]))
                {
                    missing[asset]++;
                }
            }
        }

        int leastWithin = history.PeriodsPerYear is > 1 and <= 52 ? LeastAtEnd : LeastDaysWithin;
        List<Standstill> found = [];
        for (int asset = 0; asset < count; asset++)
        {
            int present = history.Count - missing[asset];
            if (latest[asset].End == history.Count && latest[asset].IsUnlikely(LeastAtEnd, zeros[asset], present, places: 1))
            {
                found.Add(latest[asset]);
            }
            else if (longest[asset].IsUnlikely(leastWithin, zeros[asset], present, places: present))
            {
                found.Add(longest[asset]);
            }
        }

        return found;
    }

    // The share of zeros is Laplace's estimate from the other periods.
    private bool IsUnlikely(int leastLength, int zeros, int periods, int places) => Length >= leastLength && zeros < periods
        && places * Math.Pow((zeros - Length + 1.0) / (periods - Length + 2), Length) < Chance;
}
