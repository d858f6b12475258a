using System.Net;
using SolarEdge.Feeds.Grib;
using SolarEdge.Feeds.OpenMeteo;
using SolarEdge.Feeds.Solcast;
using SolarEdge.Feeds.Tests.Gridded;
using SolarEdge.Feeds.Web;
using SolarEdge.Formats;

namespace SolarEdge.Feeds.Tests;

public sealed class FuzzTests
{
    [Fact]
    public void Open_Meteo_replies() => Fuzzer.Run<WebFailure>(
        [
            """
            {"utc_offset_seconds":3600,"hourly_units":{"shortwave_radiation":"W/m²","shortwave_radiation_member01":"W/m²",
             "temperature_2m":"°F"},"hourly":{"time":["2020-06-01T12:00","2020-06-01T13:00"],"shortwave_radiation":[500,null],
             "shortwave_radiation_member01":[510.5,480],"temperature_2m":[70,71]},"reason":"none"}
            """,
            """
            [{"hourly_units":{"shortwave_radiation":"W/m2"},
                "hourly":{"time":[1591012800,1591016400],"shortwave_radiation":[5,6]}}]
            """,
        ],
        input =>
        {
            ErrorReply.Of(new(HttpStatusCode.BadRequest, input, null), "key")!.ToFailure();
            var table = Assert.Single(HourlyTable.ReadAll(input, places: 1));
            Assert.True(table.Stamp(table.Count) > table.Stamp(-1));
            Assert.DoesNotContain(Field.All.SelectMany(table.Members).SelectMany(member => member), float.IsInfinity);
        });

    [Fact]
    public void Solcast_replies_are_refused_or_make_a_product() => Fuzzer.Run<InputException>(
        [
            """
            {"forecasts":[{"pv_estimate":3.5,"pv_estimate10":1,"pv_estimate90":4,"period_end":"2020-06-01T12:30:00.0000000Z",
             "period":"PT30M"},{"pv_estimate":3,"period_end":"2020-06-01T13:00:00Z","period":"PT30M"}]}
            """,
            """
            {"siteinfo":{"a":{"forecasts":[{"period_start":"2020-06-01T12:00:00+00:00","pv_estimate":3.5,"pv_estimate10":1}]},
             "b":{"forecasts":[{"period_start":"2020-06-01T12:00:00+00:00","pv_estimate":2}]}},
             "last_updated":"2020-06-01T05:00:00+00:00"}
            """,
        ],
        input => ProductJson.Write(SolcastReply.Read(new MemoryStream(input), "solcast", GridFiles.Run)));

    [Fact]
    public async Task GRIB_framing_always_reaches_the_end()
    {
        using var folder = new ScratchFolder();
        string second = await folder.GribAsync(
            "second", GridFiles.SmallGrid + GridFiles.Field("4.7", "avg", "0-3", [1, 2, 3, 4, 5, 6, 7, 8, 9]));
        await GridFiles.ToolAsync(
            "grib_set", "-s", "centre=98,paramId=167,stepType=instant,edition=1", second, folder.PathOf("first"));
        byte[][] seeds = [File.ReadAllBytes(second), File.ReadAllBytes(folder.PathOf("first"))];
        Assert.All(seeds, seed => Assert.NotNull(new GribFile(new MemoryStream(seed)).Next()));

        Fuzzer.Run(
            seeds,
            input =>
            {
                var file = new GribFile(new MemoryStream([.. input, .. seeds[0]]));
                for (int calls = 0; !IsAtEnd(file); calls++)
                    Assert.True(calls < input.Length + 2, "It makes no progress.");
            },
            _ => false);

        static bool IsAtEnd(GribFile file)
        {
            try
            {
                return file.Next() is null;
            }
            catch (InputException)
            {
                return false;
            }
        }
    }
}
