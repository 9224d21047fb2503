using System.Runtime.CompilerServices;
using System.Text;

namespace RiskModelDsl.Files.Tables;

/// <summary>Reads a file's numbers as fractions, under one decimal mark, which is decided from all of them.</summary>
internal sealed class NumberReader
{
    // What research libraries write for a missing return. In basis points they are real ones.
    private const double ShortSentinel = -99.99;
    private const double LongSentinel = -999;

    private readonly Sheet sheet;
    private readonly DecimalMark mark;
    private readonly double[] missingNumbers;
    private readonly Func<int, string>? headingOf;
    private readonly NumberUnit?[] units;
    private readonly bool readsAsWritten;
    private readonly HashSet<NumberUnit?> warnedUnits = [];
    private bool hasWarnedOfSentinel;

    /// <param name="sheet">The file.</param>
    /// <param name="rows">The rows that hold the numbers.</param>
    /// <param name="columns">The columns that hold them.</param>
    /// <param name="headingOf">The heading of a column, where it may state a unit.</param>
    /// <param name="areUnlike">
    /// Whether the columns measure different things. If any heading then states a unit, 'unit' only confirms the headings.
    /// </param>
    public NumberReader(Sheet sheet, List<RowStart> rows, int[] columns, Func<int, string>? headingOf = null, bool areUnlike = false)
    {
        (this.sheet, this.headingOf) = (sheet, headingOf);
        mark = sheet.Options.DecimalMark ?? Decide(rows, columns);
        missingNumbers = [.. sheet.MissingMarks
            .Select(text => NumberText.TryParse(text, out double value) || NumberText.TryParse(text, mark, out value) ? value : double.NaN)
            .Where(double.IsFinite)];
        units = new NumberUnit?[columns.Length == 0 ? 0 : columns.Max() + 1];
        NumberUnit? Stated(int column) => Units.InHeading(headingOf?.Invoke(column) ?? "");
        bool confirms = areUnlike && sheet.Options.Unit != NumberUnit.Fraction && columns.Any(column => Stated(column) is not null);
        Array.ForEach(columns, column => units[column] = confirms ? Stated(column) : sheet.Options.Unit ?? Stated(column));
        if (Array.Exists(units, unit => unit is NumberUnit.Percent))
        {
            // Beside "Gold %", the sign in "S&P 500 %" is a unit too.
            Array.ForEach(columns, column => units[column] ??= headingOf!(column) is [.., ' ', '%'] ? NumberUnit.Percent : null);
        }

        readsAsWritten = missingNumbers.Length == 0 && Array.TrueForAll(units, unit => Units.Places(unit) == 0);
    }

    /// <summary>Whether the numbers are prices or returns, among which −99.99 and −999 stand for a missing value.</summary>
    public bool IsHistory { get; init; }

    /// <summary>The cell's number, or NaN for a mark of a missing value. False if it holds anything else.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool TryRead(RowReader row, int column, out double value)
    {
        ReadOnlySpan<byte> cell = row[column];
        value = double.NaN;
        if (!(cell.IsEmpty || UsualNumber.TryParse(cell, mark, out value) || TryReadUnusual(row, column, out value)))
        {
            return false;
        }

        value = readsAsWritten && !(value <= ShortSentinel) ? value : Meant(row, column, value);
        return true;
    }

    /// <summary>The error for a cell that <see cref="TryRead"/> refused.</summary>
    /// <param name="row">The cursor, at the cell's row.</param>
    /// <param name="column">The cell's column.</param>
    /// <param name="owner">Whose value it is: "'Stocks'".</param>
    public ModelException Refusal(RowReader row, int column, string owner)
    {
        string word = mark == DecimalMark.Point ? "point" : "comma";
        string cause = !Cells.IsNumber(row[column]) ? "which is not a number. Correct it, or leave a missing value empty"
            : sheet.Options.DecimalMark is null
                ? $"but other numbers there have a decimal {word}. Use one mark throughout, and name it with 'decimal'"
            : $"which is not a number under 'decimal: {word}'";
        return new($"{owner} has {Words.Quoted(row.Text(column))} on {sheet.Place(row.Line)}, {cause}.");
    }

    private bool TryReadUnusual(RowReader row, int column, out double value)
    {
        if (row[column][^1] <= '9' && NumberText.TryParse(row[column], mark, out value))
        {
            return true;
        }

        string text = row.Text(column);
        value = double.NaN;
        return row.IsMissing(text) || NumberText.TryParse(text, mark, out value);
    }

    private double Meant(RowReader row, int column, double written)
    {
        if (double.IsNaN(written) || missingNumbers.Contains(written) || IsSentinel(row, column, written))
        {
            return double.NaN;
        }

        int places = Units.Places(units[column]);
        if (places == 0 || row[column].Contains((byte)'%') || row[column].IndexOf("％"u8) >= 0)
        {
            return written;
        }

        if (sheet.Options.Unit is null && warnedUnits.Add(units[column]))
        {
            (string name, string word) = units[column] == NumberUnit.Percent ? ("percentages", "percent") : ("basis points", "bp");
            sheet.Warn($"The numbers under {Words.Quoted(headingOf!(column))} in {sheet.Name} are read as {name}, as the heading says. "
                + $"Set 'unit: {word}' to confirm it, or 'unit: fraction'.");
        }

        return UsualNumber.TryParse(row[column], mark, out double fraction, places)
            || NumberText.TryParse(Encoding.UTF8.GetString(row[column]), mark, out fraction, places)
            ? fraction
            : written / Math.Pow(10, places);
    }

    private bool IsSentinel(RowReader row, int column, double written)
    {
        bool isSentinel = IsHistory && written is ShortSentinel or LongSentinel && units[column] != NumberUnit.BasisPoints;
        if (isSentinel && !hasWarnedOfSentinel)
        {
            hasWarnedOfSentinel = true;
            sheet.Warn($"-99.99 and -999 are read as missing values, the first on {sheet.Place(row.Line)}. "
                + "List them under 'missing_values' to confirm it.");
        }

        return isSentinel;
    }

    // The first number that only one mark can read decides. 1.234 and 1,234 can be read by both.
    private DecimalMark Decide(List<RowStart> rows, int[] columns)
    {
        RowReader reader = sheet.Reader();
        (string Text, int Line)? point = null, comma = null;
        bool hundreds = false;
        foreach (RowStart start in rows)
        {
            reader.At(start);
            foreach (int column in columns)
            {
                ReadOnlySpan<byte> cell = reader[column];
                if (!cell.ContainsAny((byte)'.', (byte)',') || cell.EndsWith("E0"u8) || cell.EndsWith("E2%"u8))
                {
                    hundreds |= cell.Length == 3 && !cell.ContainsAnyExceptInRange((byte)'0', (byte)'9');
                    continue;
                }

                bool byPoint = NumberText.TryParse(cell, DecimalMark.Point, out double first);
                if (byPoint != NumberText.TryParse(cell, DecimalMark.Comma, out double second))
                {
                    return byPoint ? DecimalMark.Point : DecimalMark.Comma;
                }

                if (byPoint && first != second)
                {
                    (cell.Contains((byte)'.') ? ref point : ref comma) ??= (reader.Text(column), reader.Line);
                }
            }
        }

        return ByCustom(point, comma, hundreds);
    }

    // Where commas separate cells, points are decimal. Elsewhere 987 beside 1.012 suggests thousands, and that is not guessed.
    private DecimalMark ByCustom((string Text, int Line)? point, (string Text, int Line)? comma, bool hundreds) => (point, comma) switch
    {
        (null, null) => DecimalMark.Point,
        (_, null) when sheet.Separator == ',' || !hundreds => DecimalMark.Point,
        (null, _) when sheet.Separator == ',' && hundreds => DecimalMark.Point,
        (null, _) when sheet.Separator == ';' && !hundreds => DecimalMark.Comma,
        _ => throw Ambiguous((comma ?? point)!.Value),
    };

    private ModelException Ambiguous((string Text, int Line) cell) => new(
        $"The number {Words.Quoted(cell.Text)} on {sheet.Place(cell.Line)} is ambiguous: "
        + "its mark may stand before decimals or between thousands, "
        + "and no other number shows which. Set 'decimal' to 'point' or 'comma'.");
}
