using System.Globalization;
using System.Text.Json.Nodes;
using System.Web;

namespace SolarEdge.Testing;

/// <summary>Answers in the form of Open-Meteo's three services, with simulated values.</summary>
public sealed class SimulatedOpenMeteo(TimeProvider clock)
{
    private static readonly Dictionary<string, (string Unit, double Value)> Others = new()
    {
        ["temperature_2m"] = ("°C", 15),
        ["dew_point_2m"] = ("°C", 8),
        ["relative_humidity_2m"] = ("%", 63),
        ["surface_pressure"] = ("hPa", 1000),
        ["cloud_cover"] = ("%", 80),
        ["wind_speed_10m"] = ("m/s", 3),
        ["precipitation"] = ("mm", 0),
        ["snowfall"] = ("cm", 0),
        ["snow_depth"] = ("m", 0),
    };

    public int Members { get; set; } = 3;

    /// <summary>By default, a dull day of twelve hours that is a little brighter in each member.</summary>
    public Func<Cell, double?> Ghi { get; set; } = cell => Math.Round(
        (150 + cell.Member) * Math.Max(0, Math.Cos(((cell.Stamp.TimeOfDay.TotalHours - 12.5) * 15 + cell.Longitude) / 57.3)));

    public static double[] Degrees(Uri request, string parameter) =>
        [.. Parameter(request, parameter)!.Split(',').Select(text => double.Parse(text, CultureInfo.InvariantCulture))];

    public static string? Parameter(Uri request, string name) => HttpUtility.ParseQueryString(request.Query)[name];

    public LoopbackWeb.Reply Answer(Uri request)
    {
        long now = clock.GetUtcNow().ToUnixTimeSeconds();
        int Number(string name) => int.Parse(Parameter(request, name)!, CultureInfo.InvariantCulture);
        long[] stamps = request.AbsolutePath == "/v1/archive"
            ? [.. Enumerable.Range(-6 * Number("past_hours"), 6 * (Number("past_hours") + 1))
                .Select(i => now - now % 3600 + i * 600)]
            : [.. Enumerable.Range(0, 24 * Number("forecast_days")).Select(i => now - now % 86400 + i * 3600)];
        JsonNode[] places =
            [.. Degrees(request, "latitude").Zip(Degrees(request, "longitude"), (lat, lon) => Place(request, lat, lon, stamps))];
        return new((places is [var one] ? one : new JsonArray(places)).ToJsonString());
    }

    private JsonObject Place(Uri request, double latitude, double longitude, long[] stamps)
    {
        JsonObject units = new() { ["time"] = "unixtime" };
        JsonObject hourly = new() { ["time"] = new JsonArray([.. stamps.Select(stamp => (JsonNode)stamp)]) };
        foreach (string variable in Parameter(request, "hourly")!.Split(','))
        {
            for (int member = 0; member < (request.AbsolutePath == "/v1/ensemble" ? Members : 1); member++)
            {
                string column = member == 0 ? variable : $"{variable}_member{member:00}";
                bool isOther = Others.TryGetValue(variable, out var other);
                units[column] = isOther ? other.Unit : "W/m²";
                hourly[column] = new JsonArray([.. stamps.Select(stamp => (JsonNode?)(isOther
                    ? other.Value + member
                    : Ghi(new Cell(latitude, longitude, DateTimeOffset.FromUnixTimeSeconds(stamp), member))))]);
            }
        }
        return new JsonObject { ["utc_offset_seconds"] = 0, ["hourly_units"] = units, ["hourly"] = hourly };
    }

    public readonly record struct Cell(double Latitude, double Longitude, DateTimeOffset Stamp, int Member);
}
