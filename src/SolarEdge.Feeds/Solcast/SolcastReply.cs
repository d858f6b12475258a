using System.Text.Json;
using SolarEdge.Forecasting.Model;

namespace SolarEdge.Feeds.Solcast;

/// <summary>Solcast's forecast for a rooftop site: kW at three probabilities, stamped at the end of each period.</summary>
internal static class SolcastReply
{
    /// <summary>
    /// The engine reads M members as equally likely, at the levels i/(M+1), so the three quantiles as three members would
    /// pass for quartiles. Nine members lie at 0.1 to 0.9. These are their normal scores over that of 0.9: the way from
    /// P50 to P10 or P90, if each side is half a normal distribution. The median is first, as the control.
    /// </summary>
    private static readonly float[] Shares = [0, -1, -0.6567f, -0.4092f, -0.1977f, 0.1977f, 0.4092f, 0.6567f, 1];

    /// <exception cref="InputException">It is not such a reply.</exception>
    public static WeatherProduct Read(Stream reply, string source, DateTimeOffset now)
    {
        var periods = Periods(reply);
        var step = periods[0].Length;
        DateTimeOffset firstEnd = periods.Min(period => period.End), lastEnd = periods.Max(period => period.End);
        if (periods.Exists(period => period.Length != step || (period.End - firstEnd).Ticks % step.Ticks != 0)
            || periods.DistinctBy(period => period.End).Count() < periods.Count)
            throw Unusable("its periods overlap or differ in length");
        if ((lastEnd - firstEnd) / step >= ProductJson.MaxSteps)
            throw Unusable($"it spans more than {ProductJson.MaxSteps} periods");
        if (periods.TrueForAll(period => float.IsNaN(period.P50)))
            throw Unusable("no period has a pv_estimate");

        bool hasSpread = periods.Exists(period => !float.IsNaN(period.P10 + period.P90));
        int steps = (int)((lastEnd - firstEnd) / step) + 1;
        float[][] members =
            [.. Shares.Take(hasSpread ? Shares.Length : 1).Select(_ => Enumerable.Repeat(float.NaN, steps).ToArray())];
        foreach (var (end, _, p10, p50, p90) in periods)
        {
            float below = p10 < p50 ? p50 - p10 : 0, above = p90 > p50 ? p90 - p50 : 0;
            for (int m = 0; m < members.Length; m++)
                members[m][(int)((end - firstEnd) / step)] = MathF.Round(p50 + (Shares[m] * (Shares[m] < 0 ? below : above)), 3);
        }
        // A reply begins with the period in which it was made, so a saved one was known by that period's end.
        var known = firstEnd < now ? firstEnd : DateTimeOffset.FromUnixTimeSeconds(now.ToUnixTimeSeconds());
        return new WeatherProduct(
            source, known, known, firstEnd - step, step, new Dictionary<string, float[][]> { [Variables.PowerKw] = members });
    }

    private static List<Period> Periods(Stream reply)
    {
        try
        {
            using var document = JsonDocument.Parse(reply, new JsonDocumentOptions { AllowDuplicateProperties = false });
            return document.RootElement.TryGetProperty("forecasts", out var list) && list.GetArrayLength() > 0
                ? [.. list.EnumerateArray().Select(ReadPeriod)]
                : throw Unusable("it has no \"forecasts\"");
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

    private static Period ReadPeriod(JsonElement entry, int index)
    {
        InputException Wrong(string key, string expected) => Unusable($"{key} of period {index + 1} is not {expected}");
        string Text(string key) =>
            entry.TryGetProperty(key, out var text) && text.ValueKind == JsonValueKind.String ? text.GetString()! : "";
        float PowerKw(string key) =>
            !entry.TryGetProperty(key, out var value) || value.ValueKind == JsonValueKind.Null ? float.NaN
            : value.ValueKind == JsonValueKind.Number && value.GetSingle() is >= 0 and < 1e8f and var powerKw ? powerKw
            : throw Wrong(key, "a number of kW from 0 up");

        if (!Timestamp.TryParse(Text("period_end"), out var end))
            throw Wrong("period_end", Timestamp.Rule);
        if (Text("period") is not ['P', 'T', .. var span] || !Duration.TryParse(span.ToLowerInvariant(), out var length)
            || length.TotalMinutes is < 1 or > 1440 || length.Seconds != 0)
            throw Wrong("period", "whole minutes, such as PT30M");
        return new Period(end, length, PowerKw("pv_estimate10"), PowerKw("pv_estimate"), PowerKw("pv_estimate90"));
    }

    private static InputException Unusable(string why) =>
        new($"Solcast's reply cannot be used: {why}.", "Give the forecasts of a rooftop site, with format=json.");

    private sealed record Period(DateTimeOffset End, TimeSpan Length, float P10, float P50, float P90);
}
