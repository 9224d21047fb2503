using System.Reflection;
using System.Runtime.CompilerServices;
using System.Text.Json;
using System.Text.Json.Serialization;

namespace RiskModelDsl.Results;

/// <summary>
/// Writes a result's properties as the serialiser would, except where that would throw: a portfolio that is not there is null, and so
/// is a number that is not finite.
/// </summary>
internal sealed class ResultConverter : JsonConverter<Result>
{
    private static readonly ConditionalWeakTable<JsonSerializerOptions, JsonSerializerOptions> Lenient = [];

    public override Result Read(ref Utf8JsonReader reader, Type typeToConvert, JsonSerializerOptions options) =>
        throw new NotSupportedException("Only a solve makes a Result. To check stored weights, give them to Model.Verify.");

    public override void Write(Utf8JsonWriter writer, Result value, JsonSerializerOptions options)
    {
        JsonSerializerOptions inner = Lenient.GetValue(options, WithConverters);
        bool skipsNull = options.DefaultIgnoreCondition is JsonIgnoreCondition.WhenWritingNull or JsonIgnoreCondition.WhenWritingDefault;
        writer.WriteStartObject();
        foreach (PropertyInfo property in typeof(Result).GetProperties())
        {
            object? part = property.Name == nameof(Result.Portfolio) && !value.HasPortfolio ? null : property.GetValue(value);
            if (part is not null || !skipsNull)
            {
                writer.WritePropertyName(options.PropertyNamingPolicy?.ConvertName(property.Name) ?? property.Name);
                JsonSerializer.Serialize(writer, part, inner.GetTypeInfo(property.PropertyType));
            }
        }

        writer.WriteEndObject();
    }

    // The user's own converters come first, and so does a choice of how to write numbers.
    private static JsonSerializerOptions WithConverters(JsonSerializerOptions options)
    {
        var all = new JsonSerializerOptions(options) { Converters = { new Values() } };
        if ((options.NumberHandling & (JsonNumberHandling.AllowNamedFloatingPointLiterals | JsonNumberHandling.WriteAsString)) == 0)
        {
            all.Converters.Add(new Figures());
        }

        all.MakeReadOnly();
        return all;
    }

    private sealed class Figures : JsonConverter<double>
    {
        public override double Read(ref Utf8JsonReader reader, Type typeToConvert, JsonSerializerOptions options) => reader.GetDouble();

        public override void Write(Utf8JsonWriter writer, double value, JsonSerializerOptions options)
        {
            if (double.IsFinite(value))
            {
                writer.WriteNumberValue(value);
                return;
            }

            writer.WriteNullValue();
        }
    }

    /// <summary>A number, or an object of numbers by label.</summary>
    private sealed class Values : JsonConverter<FormulaValue>
    {
        public override FormulaValue Read(ref Utf8JsonReader reader, Type typeToConvert, JsonSerializerOptions options) =>
            throw new NotSupportedException("Only a model makes a FormulaValue.");

        public override void Write(Utf8JsonWriter writer, FormulaValue value, JsonSerializerOptions options) => JsonSerializer.Serialize(
            writer,
            (object?)value.Elements ?? value.Number,
            options.GetTypeInfo(value.Elements is null ? typeof(double) : typeof(IReadOnlyDictionary<string, double>)));
    }
}
