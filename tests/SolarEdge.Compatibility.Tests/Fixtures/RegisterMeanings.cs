using System.Text.Json.Nodes;

namespace SolarEdge.Compatibility.Tests.Fixtures;

/// <summary>What each point of the register map must hold, by what the HTTP routes say of the same forecast and plan.</summary>
internal sealed class RegisterMeanings(Dictionary<string, JsonNode> replies)
{
    private const string Firm = "firm-power?confidence=0.8";

    private static readonly string[] Statistics = ["p10", "p50", "p90", "mean"];

    private JsonNode Forecast => replies["forecast"];

    private JsonNode Energy => replies["energy"];

    private JsonNode Plan => replies["battery-plan"];

    public static async Task<RegisterMeanings> ReadAsync(RunningService service)
    {
        Dictionary<string, JsonNode> replies = [];
        foreach (string route in new[] { "forecast", "energy", "battery-plan" })
            replies[route] = await service.JsonAsync(route);
        foreach (string length in new[] { "15m", "1h", "4h" })
            replies[length] = await service.JsonAsync($"{Firm}&to={length}");
        return new(replies);
    }

    /// <param name="place">Which of the point's values.</param>
    public (double Low, double High) RangeOf(string name, int place) => name.Split('_') switch
    {
        ["marker"] => Exactly(0x536F6C45),
        ["map", "version"] or ["revision"] => (1, 1000),
        ["heartbeat"] or ["forecast", "age"] => (0, 900),
        ["healthy"] => Exactly(1),
        ["issued"] => Exactly(Seconds(Forecast["issued"])),
        ["step", "start"] => Exactly(Seconds(Forecast["start"])),
        ["step", "length"] => Exactly(900),
        ["clock"] => (Seconds(Forecast["issued"]), Seconds(Forecast["issued"]) + 900),
        ["inputs", var state] => Exactly(Forecast["inputs"]!.AsArray().Count(input => (string?)input!["state"] == state)),
        [var variable and ("power" or "ghi"), "now"] => Step(variable, Statistics[place], 0),
        [var variable and ("power" or "ghi"), var statistic] => Step(variable, statistic, place),
        ["firm", "confidence"] => Exactly(80),
        ["firm", "power", var length] => Watts(replies[length]["power_kw"]),
        ["energy", "measured", "today"] => Hundredths(Energy["today"]!["measured"]),
        ["energy", "rest", "of", "today"] => Day(Energy["rest_of_today"]!, place),
        ["energy", "tomorrow"] => Day(Energy["days"]![0]!, place),
        ["energy", "day", "after"] => Day(Energy["days"]![1]!, place),
        ["plan", "state"] => Exactly(Plan["inputs"]!.AsArray().Any(input => (string?)input!["source"] == "assumed") ? 3 : 1),
        ["plan", "valid", "for"] => (1, Seconds(Plan["valid_until"]) - Seconds(Plan["issued"])),
        ["battery", "set", "point"] => Watts(Plan["set_point"]!["power_kw"]),
        ["battery", var bound] => Watts(Plan["set_point"]![$"{bound}_kw"]),
        [_, "limit"] => Watts(Plan["set_point"]![$"{name}_kw"]),
        ["plan", "soc"] => Near(10 * (double)Plan["soc_percent"]!, 1),
        ["night", "soc"] => Near(10 * (double)Plan["night"]!["soc_percent"]!, 1),
        _ => throw new ArgumentException($"Say here what the point {name} means.", nameof(name)),
    };

    private static (double, double) Exactly(double value) => (value, value);

    /// <summary>The messages have fewer digits than the registers.</summary>
    private static (double, double) Near(double value, double margin) => (value - margin, value + margin);

    private static (double, double) Watts(JsonNode? kw) => Near(1000 * (double)kw!, 101);

    private static (double, double) Hundredths(JsonNode? kwh) => Near(100 * (double)kwh!, 101);

    private static long Seconds(JsonNode? time) => ((DateTimeOffset)time!).ToUnixTimeSeconds();

    private static JsonNode Statistic(JsonNode message, JsonNode values, string statistic)
    {
        List<string> levels = [.. message["levels"]!.AsArray().Select(level => $"p{100 * (double)level!:0}")];
        return statistic == "mean" ? values["mean"]! : values["quantiles"]![levels.IndexOf(statistic)]!;
    }

    private (double, double) Day(JsonNode day, int place) => Hundredths(Statistic(Energy, day, Statistics[place]));

    private (double, double) Step(string variable, string statistic, int step) => variable == "power"
        ? Watts(Statistic(Forecast, Forecast["power_kw"]!, statistic)[step])
        : Near((double)Statistic(Forecast, Forecast["ghi"]!, statistic)[step]!, 1);
}
