using System.Text.Json;
using SolarEdge.Forecasting.Scenarios;

namespace SolarEdge.Formats.Controllers;

/// <summary>Equally likely paths of one variable.</summary>
public static class ScenariosJson
{
    /// <summary>Writes a path at a time, so that a slow reader does not hold the whole message in memory.</summary>
    public static async Task WriteAsync(
        Stream output, Forecast forecast, string variable, ScenarioSet scenarios, CancellationToken cancellation)
    {
        var precision = new Precision(variable == Variables.PowerKw ? 3 : 1);
        await using var json = new Utf8JsonWriter(output);
        json.WriteStartObject();
        json.WriteOrigin(forecast);
        json.WriteString("variable", variable);
        json.WriteString("start", Timestamp.Format(scenarios.Start));
        json.WriteNumber("step_minutes", scenarios.Step.TotalMinutes);
        json.WriteStartArray("scenarios");
        foreach (var path in scenarios.Paths)
        {
            json.WriteStartArray();
            foreach (float value in path)
                json.WriteNumberValue(precision.Cut(value));
            json.WriteEndArray();
            await json.FlushAsync(cancellation);
        }
        json.WriteEndArray();
        json.WriteEndObject();
    }
}
