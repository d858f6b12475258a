using System.Net;
using System.Text.Json.Nodes;
using Microsoft.Extensions.DependencyInjection;
using SolarEdge.Configuration;
using SolarEdge.Forecasting.Model;
using SolarEdge.Service.State;

namespace SolarEdge.Service.Tests.Controllers;

/// <summary>A gateway with a plant, and made-up forecasts whose sums are known.</summary>
internal static class ControllerSite
{
    public const string BatteryTable = "[battery]\ncapacity_kwh = 10\npower_kw = 5\n";

    private static readonly double[] Levels = [.. Enumerable.Range(1, 19).Select(i => i / 20.0)];

    public static string Toml(string tables = "", string zone = "Europe/Paris", string id = "field") => $"""
        [site]
        id = "{id}"
        latitude = 48.7
        longitude = 2.2
        time_zone = "{zone}"
        [[inverter]]
        id = "main"
        ac_kw = 10
        [[array]]
        id = "roof"
        inverter = "main"
        dc_kw = 12
        tilt_deg = 25
        azimuth_deg = 180
        {tables}
        """;

    public static Task StartWithAsync(this TestGateway gateway, string toml)
    {
        var (read, local) = (SiteFileReader.Parse(toml, "site.toml"), gateway.SiteFile);
        gateway.SiteFile = read with { Broker = local.Broker, Http = local.Http, Storage = local.Storage };
        return gateway.StartAsync();
    }

    /// <summary>Posts a forecast over the service's own horizon, from the power in kW at a step's start and a level.</summary>
    public static void Publish(this TestGateway gateway, Func<DateTimeOffset, double, double> powerKw, double? measuredKwh = null)
    {
        var (site, now) = (gateway.SiteFile.Site, gateway.Clock.GetUtcNow());
        var (start, count) = Schedule.Steps(now, gateway.SiteFile.Forecast.Horizon, site.TimeZone);
        float[] At(double level) => [.. Enumerable.Range(0, count).Select(i => (float)powerKw(start + i * Schedule.Step, level))];
        var series = new ForecastSeries(At(0.5), [.. Levels.Select(At)]);
        gateway.Host.Services.GetRequiredService<LatestForecast>().Publish(
            new Forecast(site.Id, now, start, Schedule.Step, Levels, series, series, []) { MeasuredTodayKwh = measuredKwh });
    }

    public static async Task<string> GetTextAsync(
        this TestGateway gateway, string route, HttpStatusCode status = HttpStatusCode.OK)
    {
        using var http = gateway.CreateHttpClient();
        using var reply = await http.GetAsync($"/api/v1/{route}");
        string body = await reply.Content.ReadAsStringAsync();
        Assert.True(reply.StatusCode == status, $"{route} gave {reply.StatusCode}: {body[..Math.Min(body.Length, 300)]}");
        Assert.Equal(
            status == HttpStatusCode.OK ? "application/json" : "application/problem+json",
            reply.Content.Headers.ContentType?.MediaType);
        return body;
    }

    public static async Task<JsonNode> GetAsync(
        this TestGateway gateway, string route, HttpStatusCode status = HttpStatusCode.OK) =>
        JsonNode.Parse(await gateway.GetTextAsync(route, status))!;

    public static double Number(this JsonNode? node) => node!.GetValue<double>();

    public static string Text(this JsonNode? node) => node!.GetValue<string>();
}
