using System.Text.Json;
using SolarEdge.Feeds.Web;

namespace SolarEdge.Feeds.OpenMeteo;

/// <summary>What a reply says of one place: evenly spaced stamps, and columns in our units with NaN for null.</summary>
internal sealed class HourlyTable
{
    private readonly Dictionary<string, float[]> _columns = [];
    private readonly DateTimeOffset _first;

    private HourlyTable(JsonElement place)
    {
        var hourly = place.GetProperty("hourly");
        int offsetSeconds = place.TryGetProperty("utc_offset_seconds", out var offset) ? offset.GetInt32() : 0;
        DateTimeOffset[] stamps = [.. hourly.GetProperty("time").EnumerateArray().Select(time => StampOf(time, offsetSeconds))];
        if (stamps.Length is < 2 or > ProductJson.MaxSteps)
            throw Unusable($"it has {stamps.Length} times");
        (_first, Step, Count) = (stamps[0], stamps[1] - stamps[0], stamps.Length);
        if (Step.TotalMinutes is < 1 or > 1440 || Step.Seconds != 0 || stamps.Where((time, i) => time != Stamp(i)).Any())
            throw Unusable("its times are not evenly spaced");

        foreach (var column in hourly.EnumerateObject())
        {
            if (Field.OfColumn(column.Name) is not { } field)
                continue;
            float[] values =
                [.. column.Value.EnumerateArray().Select(x => x.ValueKind == JsonValueKind.Null ? float.NaN : x.GetSingle())];
            if (values.Length != Count)
                throw Unusable($"{field.Name} has {values.Length} values for {Count} times");
            // A model that lacks a variable gives nulls, in the unit "undefined".
            if (Array.TrueForAll(values, float.IsNaN))
                continue;
            string unit = place.GetProperty("hourly_units").GetProperty(column.Name).GetString() ?? "";
            var (scale, zero) = field.Conversion(unit) ?? throw Unusable($"{field.Name} is in {UserText.Quote(unit)}");
            for (int i = 0; i < Count; i++)
                values[i] = Math.Clamp((values[i] - zero) * scale, float.MinValue, float.MaxValue);
            _columns[column.Name] = values;
        }
    }

    public TimeSpan Step { get; }

    public int Count { get; }

    /// <exception cref="WebFailure">It is not the reply to a request for so many places.</exception>
    public static HourlyTable[] ReadAll(byte[] reply, int places)
    {
        try
        {
            using var document = JsonDocument.Parse(reply);
            var root = document.RootElement;
            JsonElement[] each = root.ValueKind == JsonValueKind.Array ? [.. root.EnumerateArray()] : [root];
            return each.Length == places
                ? [.. each.Select(place => new HourlyTable(place))]
                : throw Unusable($"it holds {each.Length} places, not {places}");
        }
        catch (JsonException) when (reply.AsSpan().IndexOf(":nan"u8) >= 0)
        {
            throw new WebFailure("Open-Meteo has no cell for this place. Choose a model that covers the site.")
            {
                BlamesPlace = true,
            };
        }
        catch (Exception error) when (error is JsonException or KeyNotFoundException or InvalidOperationException
            or FormatException or ArgumentOutOfRangeException)
        {
            throw Unusable("it is not JSON with hourly times, values and units");
        }
    }

    /// <summary>The end of a step.</summary>
    public DateTimeOffset Stamp(int step) => _first + (step * Step);

    /// <summary>The members that have any value, the control first.</summary>
    public float[][] Members(Field field) =>
    [
        .. _columns.Where(column => Field.OfColumn(column.Key) == field)
            .OrderBy(column => column.Key.Length).ThenBy(column => column.Key, StringComparer.Ordinal)
            .Take(ProductJson.MaxMembers).Select(column => column.Value),
    ];

    private static DateTimeOffset StampOf(JsonElement time, int offsetSeconds) =>
        time.ValueKind == JsonValueKind.Number ? DateTimeOffset.FromUnixTimeSeconds(time.GetInt64())
        : Timestamp.TryParse(time.GetString() + "Z", out var local) ? local.AddSeconds(-offsetSeconds)
        : throw new FormatException();

    private static WebFailure Unusable(string why) =>
        new($"Open-Meteo's reply cannot be used: {why}. Check base_url, if it is set.");
}
