using System.Text;
using SolarEdge.Forecasting.Model;
using SolarEdge.Formats.Measurements;
using static SolarEdge.Formats.Tests.Measurements.LoggerFile;

namespace SolarEdge.Formats.Tests.Measurements;

public sealed class ValueTests
{
    [Theory]
    [InlineData("1,234|5,5", new[] { 1.234, 5.5 })]
    [InlineData("1,234|5.5", new[] { 1234, 5.5 })]
    [InlineData("1.234|1.000,5", new[] { 1234, 1000.5 })]
    [InlineData("1 234|\u22122|n/a|-|0,001", new[] { 1234, -2, 0.001 })]
    public void The_file_proves_its_decimal_mark(string cells, double[] expected) =>
        Assert.Equal(expected, new LoggerFile(Column("ghi", cells), UtcStarts).Values);

    [Theory]
    [InlineData("ghi", "1.234|5", "--decimal")]
    [InlineData("ghi", "1,5|2.5", ":3: ghi is \"2.5\"")]
    [InlineData("ghi", "1|ERR", "--missing")]
    [InlineData("Pac", "1|2", "--column")]
    public void Refuses_a_value_that_it_would_have_to_guess(string title, string cells, string expected) =>
        Assert.Contains(expected, Refusal(Column(title, cells), UtcStarts));

    [Theory]
    [InlineData("power_kw", "W", 0.05)]
    [InlineData("power_kw", "kWh", 200)]
    [InlineData("ghi", "Wh/m²", 200)]
    [InlineData("ghi", "kJ m^-2", 55.555556)]
    [InlineData("temp_air", "°F", 10)]
    [InlineData("wind_speed", "mph", 22.352)]
    [InlineData("pressure", "kPa", 500)]
    [InlineData("curtailed", "%", 0.5)]
    public void Converts_a_unit_from_the_title_or_the_option(string variable, string unit, double expected)
    {
        var named = UtcStarts with { Columns = [(variable, "x")] };

        Assert.Equal([expected, expected], new LoggerFile(Column($"X [{unit}]", "50|50"), named).Values);
        Assert.Equal(expected, new LoggerFile(Column("X", "50|50"), named with { Units = [(variable, unit)] }).Values[0]);
    }

    [Theory]
    [InlineData("power_kw", "X")]
    [InlineData("power_kw", "X (mW)")]
    [InlineData("ghi", "X (mV)")]
    public void An_absent_or_strange_unit_is_asked_for(string variable, string title) =>
        Assert.Contains($"--unit {variable}=", Refusal(Column(title, "1|2"), UtcStarts with { Columns = [(variable, "x")] }));

    [Theory]
    [InlineData("Einstrahlung Wh/m²", "Wh/m2", 200)]
    [InlineData("Global_kWm2_Avg", "kW/m2", 50_000)]
    [InlineData("Global (MJ/m2) total", "MJ/m2", 55_555.555556)]
    public void Irradiance_whose_title_hints_at_another_unit_is_not_taken_as_watts(string title, string unit, double expected)
    {
        var named = UtcStarts with { Columns = [("ghi", "#2")] };

        Assert.Contains($"seems to be in {unit}. Give --unit ghi=", Refusal(Column(title, "50|50"), named));
        Assert.Equal(expected, new LoggerFile(Column(title, "50|50"), named with { Units = [("ghi", unit)] }).Values[0]);
        Assert.Equal([50, 50], new LoggerFile(Column("Global_Wm2_Avg", "50|50"), named).Values);
    }

    [Fact]
    public void Only_a_state_may_be_a_word()
    {
        Assert.Equal([1, 0, 0.5, 1], new LoggerFile(Column("curtailed", "True|FALSE|0.5|on"), UtcStarts).Values);
        Assert.Equal([0, 1], new LoggerFile(Column("outage", "no|yes"), UtcStarts).Values);
        Assert.Contains("not a number", Refusal(Column("power_kw", "1|off"), UtcStarts));
    }

    [Fact]
    public void A_code_page_is_asked_for_only_where_it_matters()
    {
        var latin = UtcStarts with { Columns = [("temp_air", "Außen")], Encoding = Encoding.Latin1 };
        using var folder = new ScratchFolder();
        string path = folder.Write("m.csv", Encoding.Latin1.GetBytes(Column("Außen (°C)", "1|2")));

        Assert.Equal([1, 2], new LoggerFile(Column("Außen (°C)", "1|2"), latin).Values);
        var refusal = Assert.Throws<InputException>(() => MeasurementCsv.Read(path, Assert.Fail, latin with { Encoding = null }));
        Assert.Contains("--encoding", refusal.Message);
    }

    [Fact]
    public void A_missing_code_never_becomes_a_plausible_reading()
    {
        Assert.Equal([-9999, 5], new LoggerFile(Column("ghi", "-9999|5"), UtcStarts).Values);
        Assert.Equal([5], new LoggerFile(Column("ghi", "-99,0|err|5"), UtcStarts with { MissingCodes = ["-99", "ERR"] }).Values);
        Assert.Equal([0.005], new LoggerFile(Column("power_kw (W)", "-9999|-32768|-999.99|5"), UtcStarts).Values);
    }

    [Fact]
    public void A_counter_gives_the_power_between_its_readings()
    {
        var file = new LoggerFile(
            Column("power_kw (kWh)", "100|101||104|0|2"), new() { Zone = TimeZoneInfo.Utc, Counters = ["power_kw"] });

        Assert.Equal(["12:00-12:15", "12:15-12:45", "13:00-13:15"], file.Spans);
        Assert.Equal([4, 6, 8], file.Values);
        Assert.Contains("was reset: 1", Assert.Single(file.Warnings));
        Assert.Contains(
            "--counter power_kw", Refusal(Column("power_kw (kWh)", string.Join('|', Enumerable.Range(0, 99))), UtcStarts));
    }

    [Fact]
    public void Inverters_add_up_and_pyranometers_stay_apart()
    {
        var file = new LoggerFile(
            "time,a (W),b (kW),c,d\n2020-06-01 12:00,500,2,700,710\n2020-06-01 13:00,500,,,",
            UtcStarts with { Columns = [("power_kw", "a"), ("power_kw", "#3"), ("ghi", "c"), ("ghi", "d")] });

        Assert.Equal([2.5, 700, 710], file.Values);
        Assert.Equal(["measurements", "measurements", "measurements-2"], file.All.Select(each => each.Sensor));
    }

    [Theory]
    [InlineData("""
        "TOA5","Mast","CR1000","1","OS","CPU:m.CR1","2","Minutes"
        "TIMESTAMP","RECORD","GHI"
        "TS","RN","W/m^2"
        "","","Avg"
        "2020-06-01 12:30:00",1,700
        "2020-06-01 13:00:00",2,-7999
        "2020-06-01 13:30:00",3,"NAN"
        """, "UTC", "12:00-12:30")]
    [InlineData("""
        Source,Location ID,Time Zone,Local Time Zone
        NSRDB,1,-7,-7
        Year,Month,Day,Hour,Minute,GHI
        2020,6,1,11,30,700
        2020,6,1,12,30,
        """, "", "18:00-19:00")]
    public void A_format_brings_its_own_conventions(string text, string zone, string span)
    {
        var file = new LoggerFile(text, new() { Zone = FixedZone.Parse(zone) });

        Assert.Equal((span, 700), (Assert.Single(file.Spans), file.Values[0]));
    }

    [Theory]
    [InlineData("=1+1", "'=1+1")]
    [InlineData("@SUM(1,\"2\")", "\"'@SUM(1,\"\"2\"\")\"")]
    [InlineData("-x", "'-x")]
    [InlineData("'x", "''x")]
    [InlineData("a;=1", "\"a;=1\"")]
    public void Written_text_is_no_formula_and_reads_back(string sensor, string cell)
    {
        Measurement written = new(sensor, "ghi", new(Samples.Noon, Samples.Noon.AddMilliseconds(60_001)), -0.1 - 0.2);
        var text = new StringWriter();
        MeasurementCsvWriter.Write(text, [(written, FailedChecks.None)]);

        Assert.Contains($"Z,{cell},ghi,-0.3", text.ToString());
        Assert.Equal([written], new LoggerFile(text.ToString(), new()).All);
    }

    /// <summary>Quarters of an hour from noon on, separated by semicolons.</summary>
    private static string Column(string title, string cells) => $"time;{title}\n"
        + string.Concat(cells.Split('|').Select((cell, i) => $"{Samples.Noon.AddMinutes(15 * i):yyyy-MM-dd HH:mm};{cell}\n"));
}
