using System.Globalization;
using System.Text.RegularExpressions;
using SolarEdge.Forecasting;
using SolarEdge.Forecasting.Model;
using SolarEdge.Physics;
using SolarEdge.Storage;
using static SolarEdge.EndToEnd.Tests.Installation;

namespace SolarEdge.EndToEnd.Tests;

public sealed class FeedTests
{
    private static readonly Location Place = new(2, 11);

    [Fact]
    public async Task A_lasting_feed_waits_for_its_broker_and_stops_cleanly_on_SIGTERM()
    {
        using var uplink = new Mosquitto();
        using var web = new LoopbackWeb(new SimulatedOpenMeteo(TimeProvider.System).Answer);
        using var site = new Installation($"""
            [open_meteo]
            base_url = "{web.Url}"

            [uplink]
            url = "mqtt://127.0.0.1:{uplink.Port}"
            """);
        using var feed = ChildProcess.Start(Executable, "feed", "--site", site.SiteFile);
        await feed.WaitForOutputAsync("is down");
        await uplink.StartAsync();
        foreach (string source in (string[])[".best_match", "-ensemble.ncep_gefs025", "-ensemble.ecmwf_ifs025_ensemble"])
            await MqttTools.RetainedAsync(uplink.Port, $"solaredge/field/products/open-meteo{source}");

        using var kill = ChildProcess.Start("sh", "-c", $"kill -TERM {feed.Id}");

        Assert.Equal(0, await feed.WaitForExitAsync());
        Assert.Contains("delivered: 3. Not delivered: 0.", feed.Output);
    }

    /// <summary>
    /// The executable runs on the real clock, so copies of the samples are moved by whole days to tomorrow, with their
    /// values as they are. The site is under a cloud of the GRIB file near the reply's meridian, and by the equator, where
    /// both are possible in any season. What arrives is compared with the samples, and the registers with what an engine makes
    /// of it at that moment, so no bound depends on the date.
    /// </summary>
    [Fact]
    public async Task A_real_GRIB_file_and_a_real_reply_reach_a_PLC_through_feed_and_mosquitto()
    {
        string gfs = SharedData.PathOf("samples/grib/test_NOAAS3_HRES-GFS_dswrf-dlwrf_20250129T06_S27.grib");
        string reply = File.ReadAllText(SharedData.PathOf("samples/weather/weatherforecast_openmeteo_1.json"));
        var tomorrow = new DateTimeOffset(TimeProvider.System.GetUtcNow().Date, TimeSpan.Zero).AddDays(1);
        string Day(int days, string format) => tomorrow.AddDays(days).ToString(format, CultureInfo.InvariantCulture);
        reply = Regex.Replace(reply, "2026-03-0([234])", date => Day(date.Groups[1].Value[0] - '2', "yyyy-MM-dd"));

        using var folder = new ScratchFolder();
        using var uplink = new Mosquitto();
        using var web = new LoopbackWeb(_ => new(reply));
        await uplink.StartAsync();
        await OutputOfAsync("grib_set", "-s", $"dataDate={Day(-1, "yyyyMMdd")}", gfs, folder.PathOf("gfs.grib"));
        int modbusPort = FreePort.Next();
        using var site = new Installation(
            $"""
            [uplink]
            url = "mqtt://127.0.0.1:{uplink.Port}"

            [modbus]
            listen = "127.0.0.1:{modbusPort}"
            """,
            Place);
        using var service = site.Run();
        await MqttTools.RetainedAsync(uplink.Port, StatusTopic);

        async Task FeedAsync(string source, string table, DateTimeOffset start, TimeSpan step, double[] ghiWm2)
        {
            var before = await site.ForecastAsync(_ => true);
            await OutputOfAsync(
                Executable, "feed", "--site", site.SiteFile, "--feed", folder.Write("feed.toml", table), "--once", "--gzip");
            await site.ForecastAsync(forecast => forecast.Inputs.Any(input => input.Source == source));

            using var store = Store.OpenReadOnly(site.StateDirectory);
            WeatherProduct[] runs = [.. store.History.Replay().OfType<ProductFact>().Select(f => (WeatherProduct)f.Product)];
            var run = Assert.Single(runs, run => run.Source == source);
            Assert.Equal(step, run.Step);
            AssertClose(ghiWm2, run.Variables[Variables.Ghi][0].Skip((int)((start - run.Start) / step)), 0.06);

            int count = (int)(ghiWm2.Length * step / before.Step);
            var (after, ghi, powerW) = await ReadAsPlcAsync(site, modbusPort, start, count);
            var engine = new Engine(new Site("field", Place, TimeZoneInfo.Utc, Plant: null), new EngineOptions());
            Assert.All(runs, run => Assert.Null(engine.Accept(run)));
            var expected = engine.Issue(after.Issued, after.Start, after.Ghi!.Mean.Length);
            IEnumerable<float> MeansOf(Forecast forecast, ForecastSeries? series) =>
                series!.Mean.Skip((int)((start - forecast.Start) / forecast.Step)).Take(count);
            // Registers hold whole W/m², and the message rounds kW.
            AssertClose(ghi, MeansOf(expected, expected.Ghi), 0.51);
            AssertClose([.. powerW.Select(watts => watts / 1000)], MeansOf(after, after.PowerKw), 0.06);
            // The product is duller than the gateway expected, so it must pull both down.
            Assert.True(ghiWm2.Average() < MeansOf(before, before.Ghi).Average());
            Assert.True(ghi.Average() + 1 < MeansOf(before, before.Ghi).Average());
            Assert.True(powerW.Average() / 1000 + 1 < MeansOf(before, before.PowerKw).Average());
        }

        // The file holds the mean from 06:00 to 09:00, and the site is on a point of its grid.
        string atSite = await OutputOfAsync("grib_get", "-w", "count=1", "-l", "2,11,1", folder.PathOf("gfs.grib"));
        await OutputOfAsync("bzip2", folder.PathOf("gfs.grib"));
        await FeedAsync(
            "gfs", "[[grib]]\nid = 'gfs'\nfiles = ['gfs.grib.bz2']",
            tomorrow.AddHours(6), TimeSpan.FromHours(3), [double.Parse(atSite, CultureInfo.InvariantCulture)]);

        // The reply's stamps 10:00 and 11:00 on its second day, at UTC+1, cover 08:00 to 10:00 UTC.
        await FeedAsync(
            "open-meteo.best_match", $"[[open_meteo]]\nid = 'web'\nbase_url = '{web.Url}'\nensemble_models = []\ncells = 1",
            tomorrow.AddHours(24 + 8), TimeSpan.FromHours(1), [177, 352]);
    }

    private static void AssertClose(double[] values, IEnumerable<float> others, double tolerance) =>
        Assert.Equal(values, others.Take(values.Length).Select(x => (double)x), (a, b) => Math.Abs(a - b) <= tolerance);

    /// <summary>Some steps of `ghi_mean` and `power_mean`, with the forecast that they are of.</summary>
    private static async Task<(Forecast, double[] Ghi, double[] PowerW)> ReadAsPlcAsync(
        Installation site, int port, DateTimeOffset start, int steps)
    {
        const int Revision = 10, PowerMean = 4000, GhiMean = 8000;
        async Task<double[]> ReadAsync(long address, int count)
        {
            string text = await OutputOfAsync(
                "mbpoll", "-1", "-0", "-B", "-t", "3:int", "-o", "10", "-p", $"{port}",
                "-r", $"{address}", "-c", $"{count}", "127.0.0.1");
            var values = Regex.Matches(text, @"(?m)^\[\d+\]:\s+(-?\d+)");
            Assert.Equal(count, values.Count);
            return [.. values.Select(value => double.Parse(value.Groups[1].Value, CultureInfo.InvariantCulture))];
        }

        while (true)
        {
            // The revision is followed by the time of issue and the present step's start.
            double[] head = await ReadAsync(Revision, 3);
            var forecast = await site.ForecastAsync(forecast => forecast.Issued.ToUnixTimeSeconds() >= head[1]);
            long offset = 2 * (start.ToUnixTimeSeconds() - (long)head[2]) / 900;
            var read = (forecast, await ReadAsync(GhiMean + offset, steps), await ReadAsync(PowerMean + offset, steps));
            if ((await ReadAsync(Revision, 3)).SequenceEqual(head))
                return read;
        }
    }

    private static async Task<string> OutputOfAsync(string program, params string[] arguments)
    {
        using var process = ChildProcess.Start(program, arguments);
        Assert.True(await process.WaitForExitAsync() == 0, process.Output);
        return process.Output;
    }
}
