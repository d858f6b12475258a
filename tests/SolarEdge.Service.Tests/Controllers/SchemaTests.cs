using System.Net;
using System.Text.Json.Nodes;
using System.Text.RegularExpressions;
using Microsoft.Extensions.DependencyInjection;
using SolarEdge.Forecasting.Model;
using SolarEdge.Service.Http;
using static SolarEdge.Service.Tests.Controllers.ControllerSite;
using static SolarEdge.Service.Tests.TestGateway;

namespace SolarEdge.Service.Tests.Controllers;

public sealed class SchemaTests : IAsyncDisposable
{
    private const string Prefix = "/api/v1/";

    private readonly TestGateway _gateway = new();

    public ValueTask DisposeAsync() => _gateway.DisposeAsync();

    [Fact]
    public async Task Every_reply_fits_the_schema_that_the_OpenAPI_file_names()
    {
        await _gateway.StartWithAsync(Toml(BatteryTable));
        await MqttTools.RetainedAsync(_gateway.BrokerPort, "solaredge/field/battery-plan");
        var paths = (await _gateway.GetAsync("openapi.json"))["paths"]!;
        List<(string, string)> replies = [("problem", await _gateway.GetTextAsync("evcc?x", HttpStatusCode.BadRequest))];

        foreach (string route in new[]
        {
            "forecast", "energy", "energy?to=2h&variable=ghi", "scenarios?count=2", "firm-power", "ramp-probability?size_kw=1",
            "best-window?load_kw=2&duration=90m", "battery-plan", "evcc", "emhass",
            "status", "measurements", "satellite", "record",
        })
        {
            var content = paths[Prefix + route.Split('?')[0]]!["get"]!["responses"]!["200"]!["content"]!;
            string schema = Path.GetFileNameWithoutExtension(content["application/json"]!["schema"]!["$ref"].Text());
            replies.Add((schema, await _gateway.GetTextAsync(route)));
        }
        _gateway.Publish((_, level) => level, measuredKwh: 3);
        replies.Add(("energy", await _gateway.GetTextAsync("energy")));

        await JsonSchemas.AssertValidAsync(replies);
    }

    [Fact]
    public async Task The_OpenAPI_file_has_the_routes_and_parameters_that_are_served_and_its_links_hold()
    {
        await _gateway.StartAsync();
        var api = await _gateway.GetAsync("openapi.json");
        var paths = api["paths"]!.AsObject();

        var served = _gateway.Host.Services.GetRequiredService<HttpApi>().Routes
            .Where(path => path.StartsWith(Prefix, StringComparison.Ordinal) || path is "/healthz" or "/metrics");
        Assert.Equal(served.Order(), paths.Select(path => path.Key).Order());
        foreach (var route in _gateway.Host.Services.GetRequiredService<ControllerRoutes>().All)
        {
            var described = paths[Prefix + route.Name]!["get"]!["parameters"]?.AsArray() ?? [];
            Assert.Equal(
                route.Parameters, described.Select(item => (item!["name"] ?? Follow(item["$ref"].Text())["name"]).Text()));
        }

        string[] files = [.. Directory.GetFiles(Path.Combine(AppContext.BaseDirectory, "schemas")).Order()];
        var listed = paths[Prefix + "schemas/{name}"]!["get"]!["parameters"]![0]!["schema"]!["enum"]!.AsArray();
        Assert.Equal(files.Select(Path.GetFileName), listed.Select(name => name.Text()).Order());
        foreach (string file in files)
            Assert.Equal(File.ReadAllText(file), await _gateway.GetTextAsync($"schemas/{Path.GetFileName(file)}"));
        foreach (string link in Regex.Matches(api.ToJsonString(), """\$ref":"([^"]+)""").Select(found => found.Groups[1].Value))
            Assert.NotNull(link[0] == '#' ? Follow(link) : await _gateway.GetAsync(link));

        JsonNode Follow(string pointer) => pointer.Split('/').Skip(1).Aggregate(api, (node, key) => node[key]!);
    }

    [Fact]
    public async Task Products_fit_their_schema_and_faulty_messages_do_not()
    {
        var weather = Weather(float.NaN) with { Cells = new WeatherCells(1, 1, 0.25, [[1, 2, 3, 4]]) };
        var map = new SatelliteProduct(
            "goes", Noon, Noon, SatelliteQuantity.Reflectance, new MapGrid(48, 2, 0.05, 1, 2), [0.3f, float.NaN], -75.2);

        string[] faults = await JsonSchemas.FaultsAsync(
            ("product", Message(weather)), ("product", Message(map)),
            ("product", Message(map with { SatelliteLongitudeDeg = null })),
            ("evcc", """[{"start":"2020-06-01T12:00:00+02:00","end":"2020-06-01T12:15:00Z","value":1}]"""),
            ("emhass", """{"2020-06-01T12:00:00+00:00":null,"2020-06-01T12:15:00+00:00":0}"""));

        Assert.Collection(
            faults,
            fault => Assert.Contains("satellite_longitude", fault),
            fault => Assert.StartsWith("evcc 0/start", fault),
            fault => Assert.Contains("None is not", fault));
    }
}
