using System.Globalization;
using SpreadCheetah;
using SpreadCheetah.Styling;
using SpreadCheetah.Worksheets;
using CellStyle = SpreadCheetah.Styling.Style;

namespace RiskModelDsl.Files.Outputs;

/// <summary>
/// Writes tables as an .xlsx workbook. A cell holds every digit, and its format shows it as a percentage, money or a date.
/// </summary>
internal sealed class WorkbookWriter(Spreadsheet book)
{
    // Excel's limits.
    private const int MostRows = 1_048_576, MostColumns = 16_384, MostLetters = 32_767;

    /// <summary>In letters. The least shows a date or a sum of money, where a narrower column would show ####.</summary>
    private const int LeastWidth = 17, MostWidth = 60;

    /// <summary>Excel has no dates before 1900, and counts a leap day in that year which was none.</summary>
    private static readonly DateTime FirstDate = new(1900, 3, 1, 0, 0, 0, DateTimeKind.Unspecified);

    private readonly Dictionary<string, StyleId> formats = [];
    private readonly StyleId bold = book.AddStyle(new CellStyle { Font = { Bold = true } });

    /// <summary>Throws if a sheet of this size, with its headings, is more than Excel can hold.</summary>
    public static void CheckSize(string sheet, long rows, long columns)
    {
        if (rows > MostRows || columns > MostColumns)
        {
            (long count, int most, string what) = rows > MostRows ? (rows, MostRows, "rows") : (columns, MostColumns, "columns");
            throw new ModelException(FormattableString.Invariant(
                $"A workbook cannot hold {sheet}: it has {count:N0} {what}, and Excel allows {most:N0}. Write .csv or .json."));
        }
    }

    // The library writes to the stream only in tasks, and those wait for no context.
    public static void Write(IEnumerable<Sheet> sheets, Stream stream) => Task.Run(async () =>
    {
        // A cell need not say where it stands, but simple readers count on that.
        var options = new SpreadCheetahOptions { WriteCellReferenceAttributes = true };
        using Spreadsheet book = await Spreadsheet.CreateNewAsync(stream, options).ConfigureAwait(false);
        (var writer, List<string> names) = (new WorkbookWriter(book), []);
        foreach (Sheet sheet in sheets)
        {
            names.Add(SheetName(sheet.Name, names));
            await writer.Add(names[^1], sheet).ConfigureAwait(false);
        }

        await book.FinishAsync().ConfigureAwait(false);
    }).GetAwaiter().GetResult();

    // Excel allows 31 characters, forbids some, and compares names without regard to case.
    private static string SheetName(string name, List<string> taken)
    {
        string legal =
            string.Concat(name.Take(27).Select(letter => char.IsLetterOrDigit(letter) || letter is ' ' or '-' or '.' ? letter : '_'));
        return taken.Contains(legal, StringComparer.OrdinalIgnoreCase) ? $"{legal} {taken.Count + 1}" : legal;
    }

    /// <summary>The style of a field of the JSON, wherever it is a column or the name of a row.</summary>
    private static Style? OfField(object? name) => name switch
    {
        "weight" or "levered_weight" or "active_weight" or "marginal_risk" or "risk_contribution" or "risk_share" or "volatility_share"
            or "return_share" or "active_risk_share" or "implied_return" or "risk" or "volatility" or "expected_return" or "total_return"
            or "cash" or "residual_risk_share" or "tracking_error" or "residual_volatility" or "budget_error" or "gap" or "return"
            or "drawdown" or "benchmark_return" or "turnover" or "cagr" or "annual_return" or "max_drawdown" or "cvar"
            or "active_return" => Style.Percent,
        _ => null,
    };

    private static string? FormatOf(Style? style, double number) => style switch
    {
        Style.Percent or Style.Bar => "0.00%",
        Style.Money => "#,##0.00",
        Style.Price => "#,##0.00##",
        Style.Count => double.IsInteger(number) ? "#,##0" : "#,##0.0###",
        Style.Residual => "0.0E+00",
        _ => null,
    };

    // XML cannot hold most control characters, so the format spells them _x0007_ (ECMA-376, part 1, 22.9.2.19).
    private static string Escaped(string text) => string.Concat(
        (text.Length <= MostLetters ? text : $"{text[..(MostLetters - 1)]}…").Replace("_x", "_x005F_x", StringComparison.Ordinal)
            .Select(letter => letter is (< ' ' and not ('\t' or '\n')) or '\uFFFE' or '\uFFFF' ? $"_x{(int)letter:X4}_" : $"{letter}"));

    private async Task Add(string name, Sheet sheet)
    {
        object?[][] rows = [.. sheet.Rows];
        CheckSize($"the sheet '{name}'", rows.Length + 1, sheet.Columns.Count);
        var options = new WorksheetOptions { FrozenRows = 1 };
        foreach ((int j, Column column) in sheet.Columns.Index())
        {
            int longest = rows.Take(100).Select(row => row[j] as string ?? "").Append(column.Name).Max(text => text.Length);
            options.Column(j + 1).Width = Math.Clamp(longest + 2, LeastWidth, MostWidth);
        }

        await book.StartWorksheetAsync(name, options).ConfigureAwait(false);
        await book.AddRowAsync(sheet.Columns.Select(column => new Cell(Escaped(column.Name), bold)).ToArray()).ConfigureAwait(false);
        foreach (object?[] row in rows)
        {
            LongWork.ThrowIfStopped();
            await book.AddRowAsync(row.Select((cell, j) => CellOf(cell, sheet, row, sheet.Columns[j])).ToArray()).ConfigureAwait(false);
        }
    }

    private Cell CellOf(object? cell, Sheet sheet, object?[] row, Column column) => Sheet.Defined(cell) switch
    {
        string text when column.Name is "date" or "trade_date" && DateTime.TryParseExact(
            text, ["yyyy-MM-dd", "yyyy-MM-dd HH:mm:ss"], CultureInfo.InvariantCulture, DateTimeStyles.None, out DateTime date)
                && date >= FirstDate
            => new Cell(date.ToOADate(), Format(date == date.Date ? "yyyy-mm-dd" : "yyyy-mm-dd hh:mm:ss")),
        string text => new Cell(Escaped(text)),
        bool flag => new Cell(flag),
        int count => new Cell(count),
        double number => new Cell(number, Format(FormatOf(
            sheet.StyleOf?.Invoke(row, column.Name) ?? (column.Style != Style.General ? column.Style
                : OfField(sheet.Name is "summary" or "statistics" ? row[0] : column.Name)),
            number))),
        _ => default,
    };

    private StyleId? Format(string? code) => code is null ? null
        : formats.GetValueOrDefault(code) ?? (formats[code] = book.AddStyle(new CellStyle { Format = NumberFormat.Custom(code) }));
}
