using static System.FormattableString;

namespace RiskModelDsl.Markets;

/// <summary>A return so far out of line with its asset's others that it is likelier a split, a change of units or a typing error.</summary>
/// <param name="Returns">The table that it stands in.</param>
/// <param name="Row">Its period.</param>
/// <param name="Column">Its asset.</param>
internal sealed record Jump(Table Returns, int Row, int Column)
{
    // A jump moves the price by more than a third up or a quarter down, and by 12 times the asset's median move: 8 σ for normal returns.
    private const double LeastRatio = 4.0 / 3;
    private const double TimesTheMedian = 12;
    private const double CertainRatio = 8;
    private const int MedianSample = 255;
    private const int MostNamed = 5;

    private double Size => LogSize(Returns[Row, Column]);

    public static List<Jump> In(Table returns)
    {
        List<Jump> jumps = [];
        double[] thresholds = new double[returns.Columns.Count];
        for (int row = 0; row < returns.RowCount; row++)
        {
            ReadOnlySpan<double> cells = returns.Values.Row(row);
            for (int column = 0; column < cells.Length; column++)
            {
                if (cells[column] is > LeastRatio - 1 or < (1 / LeastRatio) - 1)
                {
                    thresholds[column] = thresholds[column] > 0 ? thresholds[column] : Threshold(returns, column);
                    if (LogSize(cells[column]) > thresholds[column])
                    {
                        jumps.Add(new(returns, row, column));
                    }
                }
            }
        }

        return jumps;
    }

    /// <summary>One warning that names the largest jump of each of the worst assets, or none.</summary>
    public static string[] Warning(IReadOnlyCollection<Jump> jumps)
    {
        if (jumps.Count == 0)
        {
            return [];
        }

        Jump[] named = [.. jumps.OrderByDescending(jump => Math.Round(jump.Size, 1)).DistinctBy(jump => jump.Column).Take(MostNamed)];
        string rest = jumps.Count > named.Length ? $"; and {jumps.Count - named.Length} more" : "";
        return ["Implausible jumps are kept as they are; check for a split or an error: "
            + $"{string.Join("; ", named.Select(jump => jump.Text()))}{rest}."];
    }

    private static double LogSize(double simpleReturn) => simpleReturn > -1 ? Math.Abs(Math.Log(1 + simpleReturn)) : double.MaxValue;

    // Returns in other units are all large, and have a warning of their own.
    private static double Threshold(Table returns, int column)
    {
        double[] moves = Array.FindAll(Submatrix.Column(returns.Values, column), move => Math.Abs(move) > 0);
        double[] sample = [.. Enumerable.Range(0, Math.Min(moves.Length, MedianSample))
            .Select(i => LogSize(moves[moves.Length <= MedianSample ? i : (int)((long)i * moves.Length / MedianSample)]))];
        Array.Sort(sample);
        double median = sample[(sample.Length - 1) / 2];
        bool otherUnits = Array.Exists(moves, move => move < -1);
        return otherUnits ? double.PositiveInfinity : Math.Min(TimesTheMedian * median, Math.Log(CertainRatio));
    }

    private string Text() =>
        Invariant($"'{Returns.Columns[Column]}' moves {100 * Returns[Row, Column]:+0;-0}% {Returns.Place(Row, Column)}");
}
