using System.Text.Json;
using SolarEdge.Forecasting;
using SolarEdge.Service.Mqtt;
using SolarEdge.Service.State;

namespace SolarEdge.Checks;

/// <summary>Judges whether an uplink's broker that can be reached will also serve the site.</summary>
internal static class UplinkCheck
{
    private const string Part = "uplink";

    /// <summary>Nights are mostly zeros, so a forecast needs room to grow as the days get longer.</summary>
    private const int SeasonalGrowth = 2;

    public static Finding Of(SiteFile site, BrokerLimits limits, DateTimeOffset now)
    {
        var (uplink, topics) = (site.Uplink!, new Topics(site.Site.Id));
        var verdict = Verdict.Unsure;
        List<Refusal> lacks = [.. limits.Shortfalls];
        if (limits.PacketBytes < long.MaxValue && ForecastBytes(site, topics, now) is var bytes
            && SeasonalGrowth * bytes > limits.PacketBytes)
        {
            verdict = bytes > limits.PacketBytes ? Verdict.Failed : verdict;
            var lack = new Refusal(
                $"takes packets of {limits.PacketBytes} bytes, and a forecast has about {bytes}, or more when days are longer",
                BrokerAdvice.RaiseSizeLimit, MayBeSize: true);
            lacks.Insert(0, uplink.Gzip ? lack : lack.OrGzipIn("[uplink]"));
        }
        string accepts =
            $"{uplink} accepts the connection with {limits.VersionName}, and the subscription to {topics.ProductFilter}";
        return lacks.Count == 0
            ? new(Verdict.Ok, Part, accepts)
            : new(verdict, Part, $"{accepts}. {string.Join(' ', lacks.Select(lack => $"It {lack.Reason}. {lack.Remedy}"))}");
    }

    /// <summary>
    /// A fleet's broker allows a site's login one connection, so a second would end the service's. The service is asked instead.
    /// </summary>
    /// <returns>Null unless the site has such a login, and its service is connected to that broker.</returns>
    public static async Task<Finding?> OfRunningServiceAsync(SiteFile site, CancellationToken cancel)
    {
        if (site.Uplink!.Username != site.Site.Id)
            return null;
        try
        {
            using var reply = await RunningService.StatusAsync(site, cancel);
            if (!reply.RootElement.TryGetProperty(Part, out var uplink) || uplink.ValueKind != JsonValueKind.Object
                || uplink.GetProperty("address").GetString() != $"{site.Uplink}" || !uplink.GetProperty("connected").GetBoolean())
                return null;
            JsonElement[] problems = [.. reply.RootElement.GetProperty("problems").EnumerateArray()
                .Where(problem => KindOf(problem) is "uplink_refuses" or "uplink_limited")];
            var verdict = problems.Length == 0 ? Verdict.Ok
                : problems.Any(problem => KindOf(problem) == "uplink_refuses") ? Verdict.Failed
                : Verdict.Unsure;
            return new(verdict, Part, string.Join(' ', problems
                .Select(problem => $"{problem.GetProperty("message")} {problem.GetProperty("remedy")}")
                .Prepend($"the running service is connected to {site.Uplink}; stop it to try a changed login.")));
        }
        catch (Exception error) when (error is IOException or InputException)
        {
            return null;
        }

        static string? KindOf(JsonElement problem) => problem.GetProperty("kind").GetString();
    }

    private static int ForecastBytes(SiteFile site, Topics topics, DateTimeOffset now)
    {
        var (start, stepCount) = Schedule.Steps(now, site.Forecast.Horizon, site.Site.TimeZone);
        byte[] json = ForecastJson.Write(new Engine(site.Site, new EngineOptions()).Issue(now, start, stepCount));
        return PacketWeight.OnWire(Topics.Message(topics.Forecast, Payload.Of(json, site.Uplink!.Gzip)));
    }
}
