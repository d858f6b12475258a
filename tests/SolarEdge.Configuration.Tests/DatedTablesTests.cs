using System.Globalization;
using SolarEdge.Forecasting.Model;
using SolarEdge.Formats;

namespace SolarEdge.Configuration.Tests;

public sealed class DatedTablesTests
{
    private const string Place = "[site]\nid = \"s\"\nlatitude = 48.7\nlongitude = 2.2\ntime_zone = \"Europe/Paris\"\n";

    private static string Inverter(string dates = "") => $"[[inverter]]\nid = \"main\"\nac_kw = 10\n{dates}\n";

    private static string Array(string dates = "", string id = "roof", int dcKw = 12) =>
        $"[[array]]\nid = \"{id}\"\ninverter = \"main\"\ndc_kw = {dcKw}\ntilt_deg = 20\nazimuth_deg = 180\n{dates}\n";

    private static string Sensor(string id, string quantity) =>
        $"[[sensor]]\nid = \"{id}\"\nquantity = \"{quantity}\"\nprofile = \"mqtt\"\ntopic = \"{id}\"\n";

    private static string Exclude(string input) => $"[[exclude]]\nfrom = 2025-06-01\ninput = \"{input}\"\n";

    private static SiteFile Read(string tables) => SiteFileReader.Parse(Place + tables, "site.toml");

    private static string Mistake(string tables) => Assert.Throws<InputException>(() => Read(tables)).Message;

    private static DateTimeOffset Utc(string time) => DateTimeOffset.Parse(time + "Z", CultureInfo.InvariantCulture);

    [Theory]
    [InlineData("2025-06-30", "2025-06-29T22:00", "2025-06-30T22:00")]
    [InlineData("\"2025-10-26\"", "2025-10-25T22:00", "2025-10-26T23:00")]
    [InlineData("2025-01-30T14:00:00", "2025-01-30T13:00", "2025-01-30T13:00")]
    [InlineData("2025-01-30 14:00:00", "2025-01-30T13:00", "2025-01-30T13:00")]
    [InlineData("\"2025-06-30 14:00\"", "2025-06-30T12:00", "2025-06-30T12:00")]
    [InlineData("2025-06-30T14:00:00Z", "2025-06-30T14:00", "2025-06-30T14:00")]
    [InlineData("2025-06-30T14:00:00.5-05:00", "2025-06-30T19:00:00.5", "2025-06-30T19:00:00.5")]
    public void Dates_are_local_and_until_includes_its_day(string written, string from, string until)
    {
        var arrays = Read(Inverter() + Array($"from = {written}") + Array($"until = {written}", "old")).Site.Plant!.Arrays;

        Assert.Equal((Utc(from), null), (arrays[0].From, arrays[0].Until));
        Assert.Equal((null, Utc(until)), (arrays[1].From, arrays[1].Until));
    }

    [Fact]
    public void A_day_without_a_midnight_begins_when_the_clocks_have_changed()
    {
        string text = Place.Replace("Europe/Paris", "America/Santiago") + "[[exclude]]\nfrom = 2024-09-08\n";

        Assert.Equal(Utc("2024-09-08T04:00"), SiteFileReader.Parse(text, "site.toml").Site.Exclusions[0].Period.Start);
    }

    [Fact]
    public void An_array_without_dates_has_those_of_its_inverter()
    {
        var plant = Read(Inverter("from = 2025-01-01\nuntil = 2025-01-01") + Array()).Site.Plant!;

        Assert.Equal((Utc("2024-12-31T23:00"), Utc("2025-01-01T23:00")), (plant.Inverters[0].From, plant.Inverters[0].Until));
        Assert.Equal((plant.Inverters[0].From, plant.Inverters[0].Until), (plant.Arrays[0].From, plant.Arrays[0].Until));
    }

    [Theory]
    [InlineData("", "from = 2025-02-01\nuntil = 2025-01-31", "array.until is 2025-01-31. That is not after from.")]
    [InlineData("from = 2025-02-01", "from = 2025-01-01", "array.from is 2025-01-01. The inverter \"main\" does not exist")]
    [InlineData("from = 2025-02-01", "until = 2025-01-01", "array.until is 2025-01-01. The inverter \"main\" does not exist")]
    [InlineData("until = 2025-02-01", "until = 2025-02-02", "array.until is 2025-02-02. The inverter \"main\" does not exist")]
    [InlineData("until = 2025-02-01", "from = 2025-02-02", "array.from is 2025-02-02. The inverter \"main\" does not exist")]
    [InlineData("from = \"01/02/2025\"", "", "The year comes first")]
    [InlineData("from = \"2025-02-30\"", "", "Give a date such as")]
    [InlineData("from = 2025", "", "inverter.from is 2025. Give a date")]
    [InlineData("from = 14:00:00", "", "inverter.from is 14:00:00. Give a date")]
    [InlineData("until = 9999-12-31", "", "from 1970 to 2200")]
    [InlineData("from = 2025-10-26T02:30:00", "", "skip or repeat that time")]
    public void A_wrong_date_is_named(string inverter, string array, string expected)
    {
        string message = Mistake(Inverter(inverter) + Array(array));

        Assert.Contains(expected, message);
        Assert.Contains("1 problem", message);
    }

    [Fact]
    public void A_replaced_array_is_not_counted_twice()
    {
        string old = Inverter() + Array("until = 2025-01-31", "old", 300);

        Assert.Equal(2, Read(old + Array("from = 2025-02-01", "new", 300)).Site.Plant!.Arrays.Count);
        Assert.Contains("dc_kw = 600", Mistake(old + Array("from = 2025-01-31", "new", 300)));
    }

    [Fact]
    public void An_exclusion_may_be_open_and_may_name_an_input()
    {
        var file = Read("[[exclude]]\nfrom = 2025-01-01\nuntil = 2025-01-02\n" + Exclude("icon_seamless"));

        Assert.Equal(
            [
                new(new(Utc("2024-12-31T23:00"), Utc("2025-01-02T23:00"))),
                new Exclusion(new(Utc("2025-05-31T22:00"), DateTimeOffset.MaxValue), "icon_seamless"),
            ],
            file.Site.Exclusions);
        Assert.Empty(file.Warnings);
        Assert.Contains("exclude.from is missing", Mistake("[[exclude]]\nuntil = 2025-01-02\n"));
    }

    [Fact]
    public void A_power_sensor_can_be_excluded_only_if_it_is_the_only_one()
    {
        string one = Inverter() + Array() + Sensor("east", "power_kw") + Sensor("mast", "ghi");

        Assert.Equal(["power_kw", "mast"], Read(one + Exclude("east") + Exclude("mast")).Site.Exclusions.Select(e => e.Input));
        Assert.Contains("Give \"power_kw\" to leave out all", Mistake(one + Sensor("west", "power_kw") + Exclude("east")));
    }

    [Fact]
    public void A_power_sensor_may_name_its_inverter_but_an_exclusion_may_not()
    {
        string plant = Inverter() + Array(), logger = plant + Sensor("logger", "power_kw");
        var file = Read(logger + "inverter = \"main\"\n");

        Assert.Equal("main", file.InverterOf(file.Sensors[0])?.Id);
        Assert.Contains("Did you mean \"main\"?", Mistake(logger + "inverter = \"mian\"\n"));
        Assert.Contains("that is not a meter", Mistake(logger + "role = \"meter\"\ninverter = \"main\"\n"));
        Assert.Contains("or date the [[inverter]]", Mistake(plant + Exclude("main")));
    }

    [Fact]
    public void An_input_that_is_nearly_a_known_name_gets_a_warning() =>
        Assert.Contains("Did you mean \"power_kw\"?", Assert.Single(Read(Exclude("power_kW")).Warnings));
}
