using System.Globalization;
using System.Text.RegularExpressions;
using static SolarEdge.EndToEnd.Tests.Installation;

namespace SolarEdge.EndToEnd.Tests;

public sealed class FeedTests
{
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
    /// both are possible in any season.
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
            place: new(2, 11));
        using var service = site.Run();
        await MqttTools.RetainedAsync(uplink.Port, StatusTopic);

        async Task FeedAsync(string source, string table)
        {
            await OutputOfAsync(
                Executable, "feed", "--site", site.SiteFile, "--feed", folder.Write("feed.toml", table), "--once", "--gzip");
            await site.ForecastAsync(forecast => forecast.Inputs.Any(input => input.Source == source));
        }

        // The file holds the mean from 06:00 to 09:00.
        var before = await MeansAsync(modbusPort, tomorrow.AddHours(6), hours: 3);
        await FeedAsync("gfs", "[[grib]]\nid = 'gfs'\nfiles = ['gfs.grib']");
        var after = await MeansAsync(modbusPort, tomorrow.AddHours(6), hours: 3);
        string nearest = await OutputOfAsync("grib_get", "-w", "count=1", "-l", "2,11,1", folder.PathOf("gfs.grib"));
        AssertMovedTowards(double.Parse(nearest, CultureInfo.InvariantCulture), before, after);

        // The reply's stamps 10:00 and 11:00 on its second day, at UTC+1, cover 08:00 to 10:00 UTC.
        before = await MeansAsync(modbusPort, tomorrow.AddHours(24 + 8), hours: 2);
        await FeedAsync(
            "open-meteo.best_match", $"[[open_meteo]]\nid = 'web'\nbase_url = '{web.Url}'\nensemble_models = []\ncells = 1");
        after = await MeansAsync(modbusPort, tomorrow.AddHours(24 + 8), hours: 2);
        AssertMovedTowards((177 + 352) / 2.0, before, after);
    }

    /// <summary>Both products are much duller than the gateway expects without them.</summary>
    private static void AssertMovedTowards(double productWm2, (double Ghi, double Power) before, (double Ghi, double Power) after)
    {
        Assert.InRange(before.Ghi / productWm2, 1.3, 3);
        // An untrained gateway corrects a model by its prior, by an amount that varies with the season and the lead.
        Assert.InRange(after.Ghi / productWm2, 0.65, 1.2);
        Assert.InRange(after.Power / before.Power, 0.2, 0.75);
    }

    /// <summary>The means of `ghi_mean` and `power_mean` over some hours, as a PLC would read them.</summary>
    private static async Task<(double Ghi, double Power)> MeansAsync(int port, DateTimeOffset start, int hours)
    {
        const int StepStart = 14, PowerMean = 4000, GhiMean = 8000;
        async Task<double> MeanAsync(long address, int count)
        {
            string text = await OutputOfAsync(
                "mbpoll", "-1", "-0", "-B", "-t", "3:int", "-o", "10", "-p", $"{port}",
                "-r", $"{address}", "-c", $"{count}", "127.0.0.1");
            var values = Regex.Matches(text, @"(?m)^\[\d+\]:\s+(-?\d+)");
            Assert.Equal(count, values.Count);
            return values.Average(value => double.Parse(value.Groups[1].Value, CultureInfo.InvariantCulture));
        }

        while (true)
        {
            long present = (long)await MeanAsync(StepStart, 1), offset = 2 * (start.ToUnixTimeSeconds() - present) / 900;
            var means = (await MeanAsync(GhiMean + offset, 4 * hours), await MeanAsync(PowerMean + offset, 4 * hours));
            if ((long)await MeanAsync(StepStart, 1) == present)
                return means;
        }
    }

    private static async Task<string> OutputOfAsync(string program, params string[] arguments)
    {
        using var process = ChildProcess.Start(program, arguments);
        Assert.True(await process.WaitForExitAsync() == 0, process.Output);
        return process.Output;
    }
}
