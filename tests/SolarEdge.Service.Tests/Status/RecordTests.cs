using System.Net;
using System.Text.Json.Nodes;
using Microsoft.Extensions.DependencyInjection;
using SolarEdge.Forecasting.Model;
using SolarEdge.Service.State;
using SolarEdge.Service.Status;
using SolarEdge.Simulation;
using SolarEdge.Storage;
using SolarEdge.Tests.Commands;
using static SolarEdge.Service.Tests.Controllers.ControllerSite;
using static SolarEdge.Service.Tests.TestGateway;

namespace SolarEdge.Service.Tests.Status;

/// <summary>On stores of simulated data, written before the service starts.</summary>
public sealed class RecordTests : IAsyncDisposable
{
    private static readonly double[] Levels = [0.1, 0.5, 0.9];

    private readonly TestGateway _gateway = new();

    public ValueTask DisposeAsync() => _gateway.DisposeAsync();

    [Fact]
    public async Task The_record_and_the_metrics_agree_with_verify_and_draw_the_forecasts_that_were_due()
    {
        var sky = new SimulatedSky(_gateway.SiteFile.Site.Location, seed: 3);
        Fill(store =>
        {
            store.AddTogether(
                [.. Enumerable.Range(-9 * 288, 9 * 288).Select(i => Row(5 * i, 5, sky.GhiWm2(Noon.AddMinutes(5 * i))))]);
            for (int hour = -96; hour < 0; hour++)
                store.Add(Dated(hour));
        });
        await _gateway.StartAsync();

        var record = await _gateway.GetAsync("record?days=2");
        await JsonSchemas.AssertValidAsync(("record", record.ToJsonString()));
        var verified = await VerifyAsync("2020-05-30T12:00:00Z");
        AssertAlike(verified["overall"]!, record["overall"]!);
        Assert.Equal(verified["by_lead"]!.AsArray().Count, record["leads"]!.AsArray().Count);
        foreach (var (expected, lead) in verified["by_lead"]!.AsArray().Zip(record["leads"]!.AsArray()))
        {
            Assert.Equal(expected!["up_to_minutes"].Number(), lead!["up_to_minutes"].Number());
            AssertAlike(expected["scores"]!, lead);
        }

        // The step from 10:00 today was due at noon yesterday, and at 09:00. Forecasts come five seconds after the hour.
        const int Step = 192 - 8;
        Assert.Equal(("2020-05-30T12:00:00Z", 192), (record["start"].Text(), record["measured"]!.AsArray().Count));
        Assert.Equal(500 - 25, record["forecasts"]![0]!["p50"]![Step].Number(), 0.2);
        Assert.Equal(500 - 4, record["forecasts"]![1]!["p50"]![Step].Number(), 0.2);
        Assert.Equal(800 - 4, record["forecasts"]![1]!["p90"]![Step].Number(), 0.2);
        double measured = Enumerable.Range(0, 3).Average(i => sky.GhiWm2(Noon.AddMinutes((5 * i) - 120)));
        Assert.Equal(measured, record["measured"]![Step].Number(), 0.1);

        await Eventually.TrueAsync(async () => (await Scrape.TextAsync(_gateway)).Contains("lead=\"all\""), () => _gateway.Log);
        var (metrics, week) = (await Scrape.OfAsync(_gateway), (await VerifyAsync("2020-05-25T12:00:00Z"))["overall"]!);
        Assert.Equal(week["mae"]!["value"].Number(), metrics["solaredge_score_mae ghi all"], 0.01);
        Assert.InRange(metrics["solaredge_score_coverage_ratio ghi 24h"], 0.01, 0.99);
    }

    [Fact]
    public async Task A_record_is_worked_out_once_a_step_however_many_ask()
    {
        await _gateway.StartAsync();
        var cache = _gateway.Host.Services.GetRequiredService<TrackRecordCache>();
        Task<TrackRecord> AskAsync() => cache.GetAsync(Variables.Ghi, 7, TestContext.Current.CancellationToken);

        var records = await Task.WhenAll(Enumerable.Range(0, 20).Select(_ => AskAsync()));
        _gateway.Clock.Advance(TimeSpan.FromMinutes(11));
        Assert.Same(await AskAsync(), Assert.Single(records.Distinct(ReferenceEqualityComparer.Instance)));
        Assert.Null(records[0].Overall);
        _gateway.Clock.Advance(TimeSpan.FromMinutes(1));
        Assert.Equal(records[0].Start + Schedule.Step, (await AskAsync()).Start);
    }

    [Fact]
    public async Task Measurements_are_means_of_what_passed_and_null_where_too_little_did()
    {
        Fill(store => store.AddTogether(
        [
            Row(-120, 60, 400),
            .. Enumerable.Range(-60, 15)
                .Select(minute => minute == -50 ? Row(minute, 1, 9000, FailedChecks.Spike) : Row(minute, 1, 100)),
            .. Enumerable.Range(-45, 11).SelectMany(minute => new[] { Row(minute, 1, 200), Row(minute, 1, 200, sensor: "roof") }),
            .. Enumerable.Range(-30, 15).SelectMany(minute => new[] { Row(minute, 1, 200), Row(minute, 1, 300, sensor: "roof") }),
        ]));
        await _gateway.StartAsync();

        var reply = await _gateway.GetAsync("measurements?from=-1h30m");
        Assert.Equal("2020-06-01T10:30:00Z", reply["start"].Text());
        Assert.Equal("[400,400,100,null,250,null,null]", reply["values"]!.ToJsonString());
        reply = await _gateway.GetAsync("measurements?variable=ghi&from=2020-06-01T12:00:00+02:00&to=2020-06-01T10:15:00Z");
        Assert.Equal("[400]", reply["values"]!.ToJsonString());
    }

    [Fact]
    public async Task Bad_queries_and_an_unreadable_store_are_refused_with_a_remedy()
    {
        await _gateway.StartAsync();
        foreach (var (route, words) in new[]
        {
            ("measurements?from=-32d", "solaredge export"), ("measurements?from=-999999d", "such as -3h"),
            ("measurements?from=3h", "such as -3h"), ("measurements?from=-1h&to=-2h", "earlier time"),
            ("measurements?variable=gih", "\"ghi\""), ("record?days=31", "from 1 to 30"), ("status?x=1", "Give no query"),
        })
        {
            Assert.Contains(words, (await _gateway.GetAsync(route, HttpStatusCode.BadRequest))["detail"].Text());
        }
        await _gateway.GetAsync("record?variable=power_kw", HttpStatusCode.NotFound);

        _gateway.Sql("DROP TABLE measurement");
        foreach (string route in new[] { "measurements", "record" })
            Assert.Contains("Cannot use the store", await _gateway.GetTextAsync(route, HttpStatusCode.ServiceUnavailable));
    }

    private static MeasurementFact Row(
        int minute, int minutes, double ghi, FailedChecks failed = FailedChecks.None, string sensor = "mast") =>
        new(new(sensor, Variables.Ghi, new(Noon.AddMinutes(minute), Noon.AddMinutes(minute + minutes)), ghi), failed);

    /// <summary>A forecast whose values give away the hour of its issue.</summary>
    private static Forecast Dated(int hour)
    {
        float[] At(int ghi) => [.. Enumerable.Repeat<float>(ghi + hour, 288)];
        var series = new ForecastSeries(At(500), [At(200), At(500), At(800)]);
        return new("field", Noon.AddHours(hour).AddSeconds(5), Noon.AddHours(hour), Schedule.Step, Levels, series, null, []);
    }

    private static void AssertAlike(JsonNode verified, JsonNode served)
    {
        Assert.Equal(verified["rows"].Number(), served["count"].Number());
        foreach (string score in new[] { "bias", "mae", "rmse" })
            Assert.Equal(verified[score]!["value"].Number(), served[score].Number(), 0.01);
        Assert.Equal(verified["probabilistic"]!["crps"]!["value"].Number(), served["crps"].Number(), 0.01);
        Assert.Equal(verified["probabilistic"]!["intervals"]![0]!["coverage"].Number(), served["coverage"].Number(), 0.001);
        Assert.Equal(verified["skill"]!["crps"]!["skill"]!["value"].Number(), served["skill"].Number(), 0.001);
    }

    private void Fill(Action<Store> write)
    {
        using var store = Store.Open(_gateway.SiteFile.Storage.Directory);
        write(store);
    }

    private async Task<JsonNode> VerifyAsync(string from)
    {
        using var folder = new ScratchFolder();
        string site = folder.Write("site.toml", $"""
            [site]
            id = "field"
            latitude = 48.7
            longitude = 2.2
            altitude_m = 156
            [storage]
            directory = "{_gateway.SiteFile.Storage.Directory}"
            """);
        var run = await Invocation.Of("verify", "--site", site, "--from", from, "--to", "2020-06-01T12:00:00Z", "--json");
        Assert.True(run.Status == 0, run.Error);
        return JsonNode.Parse(run.Output)!["forecasts"]!.AsArray().Single(forecast => forecast!["overall"] is not null)!;
    }
}
