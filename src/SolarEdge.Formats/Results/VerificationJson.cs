using System.Globalization;
using System.Text.Json;
using System.Text.Json.Serialization;
using SolarEdge.Forecasting.Verification;

namespace SolarEdge.Formats;

/// <summary>A verification as one line of JSON, with the report's names in snake case and null for what is undefined.</summary>
public static partial class VerificationJson
{
    private const int Schema = 1;

    public static string Write(VerificationReport report) => JsonText.Report(Schema, report, Context.Default.VerificationReport);

    [JsonSourceGenerationOptions(
        PropertyNamingPolicy = JsonKnownNamingPolicy.SnakeCaseLower, Converters = [typeof(NumberWriter), typeof(UtcTime)])]
    [JsonSerializable(typeof(VerificationReport))]
    private sealed partial class Context : JsonSerializerContext;

    /// <summary>Eight digits, which hide the rounding of the sums.</summary>
    private sealed class NumberWriter : JsonConverter<double>
    {
        public override double Read(ref Utf8JsonReader reader, Type typeToConvert, JsonSerializerOptions options) =>
            reader.TokenType == JsonTokenType.Null ? double.NaN : reader.GetDouble();

        public override void Write(Utf8JsonWriter writer, double value, JsonSerializerOptions options) =>
            writer.WriteRawValue(double.IsFinite(value) ? value.ToString("G8", CultureInfo.InvariantCulture) : "null");
    }
}
