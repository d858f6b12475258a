using System.Globalization;
using System.Text.Json.Serialization;
using SolarEdge.Forecasting.Satellite.Diagnostics;

namespace SolarEdge.Formats;

/// <summary>A satellite survey for programs: the report as JSON, and the estimated GHI as CSV.</summary>
public static partial class SatelliteOutput
{
    private const int Schema = 1;

    /// <summary>One line, with the report's names in snake case.</summary>
    public static string Json(SatelliteReport report) => JsonText.Report(Schema, report, ReportContext.Default.SatelliteReport);

    public static void WriteCsv(TextWriter writer, IEnumerable<GhiEstimate> series)
    {
        writer.Write("start,end,ghi,adapted_ghi,clear_sky_ghi,measured_ghi\n");
        foreach (var row in series)
        {
            writer.Write($"{Timestamp.Format(row.Start)},{Timestamp.Format(row.End)},");
            writer.Write(string.Create(
                CultureInfo.InvariantCulture, $"{row.Ghi:0.#},{row.AdaptedGhi:0.#},{row.ClearGhi:0.#},{row.MeasuredGhi:0.#}\n"));
        }
    }

    [JsonSourceGenerationOptions(
        PropertyNamingPolicy = JsonKnownNamingPolicy.SnakeCaseLower, Converters = [typeof(RoundedNumber)])]
    [JsonSerializable(typeof(SatelliteReport))]
    private sealed partial class ReportContext : JsonSerializerContext;
}
