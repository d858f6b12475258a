using System.Text.Json;

namespace SolarEdge.Feeds.Solcast;

/// <summary>The mean power of one of Solcast's sites over a period, in kW. NaN where a quantile is not given.</summary>
internal sealed record SolcastPeriod(DateTimeOffset End, TimeSpan Length, float P10, float P50, float P90);

/// <summary>Reads a reply of Solcast's hobbyist or commercial route, or the cache of its Home Assistant integration.</summary>
internal static class SolcastPeriods
{
    /// <summary>The cache does not state it.</summary>
    private static readonly TimeSpan CachedLength = TimeSpan.FromMinutes(30);

    /// <returns>Each site's periods, of which there is at least one, and when they were fetched, if that is stated.</returns>
    /// <exception cref="InputException">It is none of these.</exception>
    public static (SolcastPeriod[][] Sites, DateTimeOffset? Fetched) ReadSites(Stream text, DateTimeOffset now)
    {
        try
        {
            using var document = JsonDocument.Parse(text, new JsonDocumentOptions { AllowDuplicateProperties = false });
            var root = document.RootElement;
            if (!root.TryGetProperty("siteinfo", out var cached))
                return ([[.. Forecasts(root).Select(ReadPeriod)]], null);

            // The cache keeps years of past periods, from later runs than any forecast of them could come from.
            var fetched = Timestamp.TryParse(Text(root, "last_updated"), out var updated) && updated < now ? updated : now;
            SolcastPeriod[][] sites =
            [
                .. cached.EnumerateObject()
                    .Select(site => Forecasts(site.Value).Select(ReadPeriod).Where(period => period.End > fetched).ToArray()),
            ];
            return sites.Length > 0 && Array.TrueForAll(sites, site => site.Length > 0)
                ? (sites, fetched)
                : throw new InputException(
                    "Home Assistant's cache lacks a site's forecast for the time after its last update.",
                    "Have its Solcast integration update the forecasts.");
        }
        catch (JsonException error)
        {
            throw Unusable(error.LineNumber is { } line ? $"line {line + 1} is not valid JSON" : "it repeats a key");
        }
        catch (InvalidOperationException)
        {
            throw Unusable("it is not an object with a list of \"forecasts\"");
        }
    }

    public static InputException Unusable(string why) => new(
        $"Solcast's reply cannot be used: {why}.",
        "Give the forecasts of a rooftop site or of rooftop_pv_power, with format=json, or Home Assistant's solcast.json.");

    private static JsonElement.ArrayEnumerator Forecasts(JsonElement site) =>
        site.TryGetProperty("forecasts", out var list) && list.GetArrayLength() > 0
            ? list.EnumerateArray()
            : throw Unusable("it has no \"forecasts\"");

    private static string Text(JsonElement entry, string key) =>
        entry.TryGetProperty(key, out var text) && text.ValueKind == JsonValueKind.String ? text.GetString()! : "";

    private static SolcastPeriod ReadPeriod(JsonElement entry, int index)
    {
        bool isCached = entry.TryGetProperty("period_start", out _) && !entry.TryGetProperty("period_end", out _);
        string stampKey = isCached ? "period_start" : "period_end";
        if (!Timestamp.TryParse(Text(entry, stampKey), out var stamp))
            throw Wrong(stampKey, Timestamp.Rule);
        var length = isCached ? CachedLength : Length();
        string median = entry.TryGetProperty("pv_power_rooftop", out _) ? "pv_power_rooftop" : "pv_estimate";
        return new(isCached ? stamp + length : stamp, length, PowerKw(median + "10"), PowerKw(median), PowerKw(median + "90"));

        InputException Wrong(string key, string expected) => Unusable($"{key} of period {index + 1} is not {expected}");

        TimeSpan Length() =>
            Text(entry, "period") is ['P', 'T', .. var span] && Duration.TryParse(span.ToLowerInvariant(), out var stated)
            && stated is { TotalMinutes: >= 1 and <= 1440, Seconds: 0 }
                ? stated
                : throw Wrong("period", "whole minutes, such as PT30M");

        float PowerKw(string key) =>
            !entry.TryGetProperty(key, out var value) || value.ValueKind == JsonValueKind.Null ? float.NaN
            : value.ValueKind == JsonValueKind.Number ? value.GetSingle()
            : throw Wrong(key, "a number of kW");
    }
}
