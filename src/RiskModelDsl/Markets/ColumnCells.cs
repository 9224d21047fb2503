using System.Collections;
using System.Globalization;
using static System.FormattableString;

namespace RiskModelDsl.Markets;

/// <summary>Reads the cells of a data frame's column, whatever library it is from.</summary>
internal static class ColumnCells
{
    public static DateTime[] Dates(IEnumerable cells) =>
    [
        .. cells.Cast<object?>().Select((cell, row) => cell switch
        {
            DateTime date => date,
            DateOnly day => day.ToDateTime(TimeOnly.MinValue),
            DateTimeOffset moment => moment.DateTime,
            _ => throw new ModelException(
                Invariant($"Row {row + 1} has '{cell}' for a date. Give a DateTime, DateOnly or DateTimeOffset.")),
        }),
    ];

    public static double[] Numbers(IEnumerable cells, string column, int count)
    {
        double[] numbers =
        [
            .. cells.Cast<object?>().Select((cell, row) => cell switch
            {
                null or DBNull => double.NaN,

                // Widening would add digits that the data never had.
                float single => double.Parse(single.ToString(CultureInfo.InvariantCulture), CultureInfo.InvariantCulture),
                double or decimal or int or long or short => Convert.ToDouble(cell, CultureInfo.InvariantCulture),
                _ => throw new ModelException(Invariant($"Row {row + 1} of the column '{column}' has '{cell}', which is no number.")),
            }),
        ];
        return numbers.Length == count
            ? numbers
            : throw new ModelException(Invariant(
                $"The column '{column}' has {numbers.Length} cells, but there are {count} dates. Give null or NaN for each gap."));
    }
}
