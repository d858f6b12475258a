using System.Text.Json.Nodes;

namespace SolarEdge.Dashboard.Tests.Fixtures;

internal static class Mishaps
{
    /// <summary>Puts a made-up bad day into the simulated site's status.</summary>
    public static void Add(JsonNode status)
    {
        var (pyranometer, meter) = (status["sensors"]![0]!, status["sensors"]![1]!);
        (pyranometer["state"], pyranometer["flags"]) = ("flagged", new JsonArray("stuck"));
        (meter["state"], meter["age_seconds"], meter["error"]) = ("failing", 1500, "no answer within 1 s");
        (status["sources"]![0]!["state"], status["sources"]![0]!["age_seconds"]) = ("stale", 14 * 3600);
        status["uplink"]!["connected"] = false;
        status["problems"] = JsonNode.Parse("""
            [{"severity": "error", "since": "2025-06-10T11:05:00Z", "message": "Sensor meter cannot be read.",
              "remedy": "Check its power and cable."},
             {"severity": "warning", "since": null, "message": "The uplink is down.", "remedy": "Check the router."}]
            """);
    }

    /// <summary>The same day, with a forecast that suffers from it.</summary>
    public static void Degrade(JsonNode status)
    {
        Add(status);
        status["health"] = JsonNode.Parse("""{"state": "degraded", "reasons": ["meter_silent"]}""");
        status["problems"]!.AsArray().Add(JsonNode.Parse("""
            {"kind": "meter_silent", "severity": "warning", "since": null,
             "message": "The power meter has stopped.", "remedy": "Check its wiring."}
            """));
    }
}
