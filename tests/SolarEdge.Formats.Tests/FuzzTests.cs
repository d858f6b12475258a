using System.Text;
using SolarEdge.Forecasting;
using SolarEdge.Forecasting.Experts.Networks;
using SolarEdge.Forecasting.Model;
using SolarEdge.Formats.Measurements;
using SolarEdge.Physics;
using static SolarEdge.Formats.Tests.Samples;

namespace SolarEdge.Formats.Tests;

public sealed class FuzzTests : IDisposable
{
    private static readonly Site Paris = new("field", new Location(48.2, 1.75, 100), TimeZoneInfo.Utc, Plant: null);

    private readonly ScratchFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Fact]
    public void Products_are_refused_or_survive_the_engine() =>
        Fuzzer.Run<InputException>([Utf8(Weather), Utf8(Satellite), Gzip(Utf8(Weather))], input =>
        {
            var product = ProductJson.Parse(input, Noon.AddMinutes(15));
            Assert.Equal(ProductJson.Write(product), ProductJson.Write(ProductJson.Parse(ProductJson.Write(product))));
            var engine = new Engine(Paris, new());
            if (engine.Accept(product) is null)
                Assert.All(engine.Issue(product.Available, product.Available, 2).Ghi!.Mean,
                    mean => Assert.InRange(mean, 0, 2000));
            Assert.Empty(engine.ReportFaults());
        });

    [Fact]
    public void Replay_files()
    {
        byte[] lines = Utf8($"{Satellite.ReplaceLineEndings("")}\n{Weather.ReplaceLineEndings("")}\r\n");
        Fuzzer.Run<InputException>(
            [lines, Gzip(lines)], input => _ = ProductFile.Read(_folder.Write("p", input), _ => { }).Count(), rounds: 500);
    }

    [Fact]
    public void Forecast_messages() => Fuzzer.Run<InputException>(
        [
            """
            {"schema":1,"site":"field","issued":"2020-06-01T12:03:10Z","start":"2020-06-01T12:00:00Z","step_minutes":15,
             "levels":[0.05,0.95],"ghi":{"mean":[612.3,598],"quantiles":[[310.5,280.1],[871.2,880]]},
             "power_kw":{"mean":[341.2,333.07],"quantiles":[[170.4,151.9],[490.1,500]]},
             "inputs":[{"source":"gefs","age_minutes":363,"state":"fresh"},{"source":"a","age_minutes":null,"state":"missing"}]}
            """,
        ],
        input => ForecastJson.Parse(input));

    [Fact]
    public void Forecast_files() => Fuzzer.Run<InputException>(
        [
            """
            issued,start,end,mean,q0.1,q0.9
            2020-06-01T06:00:00Z,2020-06-01T12:00:00Z,2020-06-01T13:00:00Z,412.25,300,"500"
            2020-06-01T06:00:00Z,2020-06-01T13:00:00Z,2020-06-01T14:00:00Z,,1.5e2,NaN
            """,
        ],
        input => ForecastCsv.Read(_folder.Write("f.csv", input), _ => { }, _ => { }));

    [Theory]
    [InlineData(false, "start,end,ghi,power_kw\n2020-06-01T12:00:00Z,2020-06-01T12:05:00Z,812.5,431\n"
        + "2020-06-01T12:05:00Z,2020-06-01T12:15:00Z,,428.2\n")]
    [InlineData(true, "Date;Time;GHI [W/m²];power_kw\n25.10.2020;01:30;0,5;1\n25.10.2020;02:00;1,5;2\n25.10.2020;02:30;2,5;3\n"
        + "25.10.2020;02:00;3,5;4\n25.10.2020;02:30;4,5;5\n25.10.2020;03:00;5,5;6\n")]
    [InlineData(true, "time\tghi\n1591012800\t800\n1591012860\t810\n1591012920\t820\n")]
    [InlineData(true, "year,month,day,hour,minute,ghi\n2020,6,1,12,0,800\n2020,6,1,12,30,810\n2020,6,1,13,0,820\n")]
    [InlineData(true,
        "\"TOA5\",\"mast\",\"CR1000\"\n\"TIMESTAMP\",\"RECORD\",\"ghi\"\n\"TS\",\"RN\",\"W/m^2\"\n\"\",\"\",\"Avg\"\n"
        + "\"2020-06-01 12:00:00\",1,800\n\"2020-06-01 12:01:00\",2,\"NAN\"\n\"2020-06-01 12:02:00\",3,-7999\n")]
    [InlineData(true, "DATE (MM/DD/YYYY),MST,ghi\n06/01/2020,12:00,800\n06/01/2020,12:01,810\n06/01/2020,12:02,-7999\n")]
    [InlineData(true, "Source,Location ID,Time Zone\nNSRDB,1,-7\nYear,Month,Day,Hour,Minute,GHI\n2020,6,1,12,0,800\n"
        + "2020,6,1,12,30,810\n")]
    [InlineData(false, "# Title: CAMS\n# Time reference: Universal time\n# Observation period;GHI;BNI\n"
        + "2020-06-01T12:00:00.0/2020-06-01T12:15:00.0;200;150\n2020-06-01T12:15:00.0/2020-06-01T12:30:00.0;210;nan\n")]
    [InlineData(false, "Station\n 36.6 -116.0 1007 m version 1\n2020 153 6 1 19 0 19.0 20{0}\n2020 153 6 1 19 1 19.017 20{0}\n")]
    public void Measurement_and_logger_files(bool isLocal, string text)
    {
        Conventions conventions = isLocal
            ? new() { Zone = TimeZoneInfo.FindSystemTimeZoneById("Europe/Paris"), Stamp = Stamp.End }
            : new();
        Fuzzer.Run<InputException>(
            [text.Replace("{0}", string.Concat(Enumerable.Repeat(" 15.5 0", 20)))],
            input => _ = MeasurementCsv.Read(_folder.Write("m.csv", input), _ => { }, conventions).Measurements.Count(),
            rounds: 300);
    }

    [Fact]
    public void A_file_of_nothing_but_titles_is_refused_in_little_memory()
    {
        string path = _folder.Write("m.csv", string.Concat(Enumerable.Repeat("Source,Location ID,Time Zone\n", 120)));
        long before = GC.GetAllocatedBytesForCurrentThread();

        Assert.Throws<InputException>(() => MeasurementCsv.Read(path, _ => { }));

        Assert.InRange(GC.GetAllocatedBytesForCurrentThread() - before, 0, 16 << 20);
    }

    [Fact]
    public void Timestamps_and_durations_read_back_as_written() => Fuzzer.Run(
        ["2020-06-01T12:00:00Z", "2020-06-01 14:00:00.125+02:00", "1d2h30m10s"], input =>
        {
            string text = Encoding.UTF8.GetString(input);
            if (Timestamp.TryParse(text, out var time))
                Assert.True(Timestamp.TryParse(Timestamp.Format(time), out var again)
                    && (time - again).TotalSeconds is >= 0 and < 1);
            if (Duration.TryParse(text, out var length) && length.TotalHours < 1e6)
                Assert.True(Duration.TryParse(Duration.Format(length), out var same) && same == length);
        });

    [Fact]
    public void Prior_files()
    {
        var prior = new MemoryStream();
        Prior.Shipped.Write(prior);
        Fuzzer.Run<InputException>([prior.ToArray()], input => PriorFile.Read(_folder.Write("prior", input)), rounds: 100);
    }
}
