using System.Globalization;
using System.Text;
using System.Text.Encodings.Web;
using System.Text.Json;

namespace RiskModelDsl.Files.Outputs;

/// <summary>Writes an output as JSON, CSV or a workbook.</summary>
internal static class OutputFormat
{
    private static readonly UTF8Encoding Utf8 = new(encoderShouldEmitUTF8Identifier: false);

    /// <summary>The writer that a file's extension asks for.</summary>
    public static Action<Output, Stream> For(string path) => Path.GetExtension(path).ToLowerInvariant() switch
    {
        ".json" => WriteJson,
        ".csv" => WriteCsvFile,
        ".xlsx" => WriteWorkbook,
        _ => throw new ModelException($"Cannot tell what to write to '{path}'. End its name with .csv, .json or .xlsx."),
    };

    public static void WriteJson(Output output, Stream stream)
    {
        // Names keep their letters. Only '<' is escaped, below, so that the text is harmless inside a page too.
        var options = new JsonWriterOptions { Indented = true, NewLine = "\n", Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping };
        var buffer = new System.Buffers.ArrayBufferWriter<byte>();
        using (var json = new Utf8JsonWriter(buffer, options))
        {
            json.WriteStartObject();
            json.WriteOutcome(output.StatusWord, output.Message, output.Warnings);
            output.Fields(json);
            json.WriteEndObject();
        }

        ReadOnlySpan<byte> rest = buffer.WrittenSpan;
        for (int markup; (markup = rest.IndexOf((byte)'<')) >= 0; rest = rest[(markup + 1)..])
        {
            stream.Write(rest[..markup]);
            stream.Write("\\u003C"u8);
        }

        stream.Write(rest);
        stream.Write("\n"u8);
    }

    /// <summary>The first table or, if there is none, the status and the message.</summary>
    public static void WriteCsv(Output output, Stream stream)
    {
        Sheet sheet = output.Sheets().FirstOrDefault()
            ?? new Sheet("outcome", ["status", "message"], [[output.StatusWord, output.Message]]);
        using var text = new StreamWriter(stream, Utf8, leaveOpen: true) { NewLine = "\n" };
        foreach (object?[] row in WithHeadings(sheet))
        {
            LongWork.ThrowIfStopped();
            text.WriteLine(string.Join(',', row.Select(CsvCell)));
        }
    }

    /// <summary>A sheet for each table, and a last one with the status, the message and the warnings.</summary>
    public static void WriteWorkbook(Output output, Stream stream)
    {
        var outcome = new Sheet("outcome", ["status", output.StatusWord], [
            ["message", output.Message], .. output.Warnings.Select(warning => new object?[] { "warning", warning })]);
        WorkbookWriter.Write(output.Sheets().Append(outcome), stream);
    }

    // Excel takes a file for UTF-8 only by its byte-order mark. Plain ASCII needs none, and some scripts would trip on it.
    private static void WriteCsvFile(Output output, Stream stream)
    {
        using var text = new MemoryStream();
        WriteCsv(output, text);
        stream.Write(Ascii.IsValid(text.GetBuffer().AsSpan(0, (int)text.Length)) ? [] : Encoding.UTF8.Preamble);
        text.WriteTo(stream);
    }

    private static IEnumerable<object?[]> WithHeadings(Sheet sheet) => sheet.Rows.Prepend([.. sheet.Columns.Select(column => column.Name)]);

    private static string CsvCell(object? cell) => Sheet.Defined(cell) switch
    {
        string text => Quoted(Tables.FormulaGuard.Added(text)),
        bool flag => flag ? "true" : "false",
        var number => Convert.ToString(number, CultureInfo.InvariantCulture) ?? "",
    };

    private static string Quoted(string text) =>
        text.Any(letter => letter is ',' or ';' or '|' or '"' or '\t' or '\r' or '\n')
            ? $"\"{text.Replace("\"", "\"\"", StringComparison.Ordinal)}\""
            : text;
}
