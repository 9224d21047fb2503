using System.Text.Json;

namespace RiskModelDsl.Files.Outputs;

/// <summary>Writes one field of a JSON object. What is undefined is null.</summary>
internal static class JsonFields
{
    public static void WriteFigure(this Utf8JsonWriter json, string name, double? value)
    {
        json.WritePropertyName(name);
        WriteValue(json, value);
    }

    public static void WriteFlag(this Utf8JsonWriter json, string name, bool? value)
    {
        if (value is bool flag)
        {
            json.WriteBoolean(name, flag);
        }
        else
        {
            json.WriteNull(name);
        }
    }

    public static void WriteFigures(this Utf8JsonWriter json, string name, IEnumerable<double> values)
    {
        json.WriteStartArray(name);
        foreach (double value in values)
        {
            WriteValue(json, value);
        }

        json.WriteEndArray();
    }

    public static void WriteStrings(this Utf8JsonWriter json, string name, IEnumerable<string> values)
    {
        json.WriteStartArray(name);
        foreach (string value in values)
        {
            json.WriteStringValue(value);
        }

        json.WriteEndArray();
    }

    /// <summary>An object of numbers by name, such as weights.</summary>
    public static void WriteByName(this Utf8JsonWriter json, string name, IReadOnlyDictionary<string, double>? values) =>
        json.WriteObject(name, values, all =>
        {
            foreach ((string key, double value) in all)
            {
                json.WriteFigure(key, value);
            }
        });

    public static void WriteObject<T>(this Utf8JsonWriter json, string name, T? value, Action<T> writeFields)
        where T : class
    {
        if (value is null)
        {
            json.WriteNull(name);
            return;
        }

        json.WriteStartObject(name);
        writeFields(value);
        json.WriteEndObject();
    }

    /// <summary>A list with an object for each item.</summary>
    public static void WriteObjects<T>(this Utf8JsonWriter json, string name, IEnumerable<T> items, Action<T> writeFields)
    {
        json.WriteStartArray(name);
        foreach (T item in items)
        {
            json.WriteStartObject();
            writeFields(item);
            json.WriteEndObject();
        }

        json.WriteEndArray();
    }

    /// <summary>A list under the sheet's name, with an object for each row.</summary>
    public static void WriteSheet(this Utf8JsonWriter json, Sheet sheet) =>
        json.WriteObjects(sheet.Name, sheet.Rows, row => WriteRow(json, sheet, row));

    /// <summary>The one row of a sheet, into an object that is open.</summary>
    public static void WriteRow(this Utf8JsonWriter json, Sheet sheet) => WriteRow(json, sheet, sheet.Rows.Single());

    /// <summary>The three fields that every outcome has.</summary>
    public static void WriteOutcome(this Utf8JsonWriter json, string status, string message, IEnumerable<string> warnings)
    {
        json.WriteString("status", status);
        json.WriteString("message", message);
        json.WriteStrings("warnings", warnings);
    }

    /// <summary>All the fields of a result, into an object that is open.</summary>
    public static void WriteResult(this Utf8JsonWriter json, Result result)
    {
        json.WriteOutcome(Words.Of(result.Status), result.Message, result.Warnings);
        ResultJson.WriteFields(json, result);
    }

    private static void WriteRow(Utf8JsonWriter json, Sheet sheet, object?[] row)
    {
        for (int column = 0; column < row.Length; column++)
        {
            json.WritePropertyName(sheet.Columns[column].Name);
            WriteCell(json, row[column]);
        }
    }

    public static void WriteCell(this Utf8JsonWriter json, object? cell)
    {
        switch (cell)
        {
            case string text:
                json.WriteStringValue(text);
                break;
            case bool flag:
                json.WriteBooleanValue(flag);
                break;
            default:
                WriteValue(json, cell is int count ? count : (double?)cell);
                break;
        }
    }

    private static void WriteValue(Utf8JsonWriter json, double? value)
    {
        if (Figure.Of(value) is double number)
        {
            json.WriteNumberValue(number);
        }
        else
        {
            json.WriteNullValue();
        }
    }
}
