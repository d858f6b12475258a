using System.Text.Json;
using System.Text.Json.Serialization;
using SolarEdge.Forecasting.Plants;

namespace SolarEdge.Formats;

/// <summary>A plant report for programs.</summary>
public static partial class PlantJson
{
    private const int Schema = 1;

    /// <summary>One line, with the report's names in snake case.</summary>
    public static string Write(PlantReport report) => JsonText.Report(Schema, report, PlantContext.Default.PlantReport);

    [JsonSourceGenerationOptions(
        PropertyNamingPolicy = JsonKnownNamingPolicy.SnakeCaseLower,
        Converters = [typeof(RoundedNumber), typeof(UtcTime), typeof(ReferenceName)])]
    [JsonSerializable(typeof(PlantReport))]
    private sealed partial class PlantContext : JsonSerializerContext;

    private sealed class ReferenceName() : JsonStringEnumConverter<SkyReference>(JsonNamingPolicy.SnakeCaseLower);
}
