using System.Globalization;
using SolarEdge.Forecasting.Dispatch;
using SolarEdge.Formats;

namespace SolarEdge.Configuration.Tests;

public sealed class DispatchTablesTests
{
    private const string Least = """
        [site]
        id = "s"
        latitude = 48.7
        longitude = 2.2
        time_zone = "Europe/Paris"
        [battery]
        capacity_kwh = 10
        power_kw = 5

        """;

    private const string Full = Least + """
        charge_kw = 4
        charge_efficiency = 0.9
        discharge_efficiency = 0.8
        min_soc_percent = 10
        max_soc_percent = 90
        reserve_percent = 20
        wear_cost = 0.03
        grid_charging = true
        grid_discharging = true
        confidence = 0.8
        [grid]
        export_limit_kw = 0
        import_limit_kw = 9
        [load]
        power_kw = 1
        [[load.period]]
        id = "small-hours"
        from = "2:00"
        to = "03:00"
        power_kw = 2
        [tariff]
        import_price = 0.3
        currency = "EUR"
        [[tariff.period]]
        id = "night"
        days = "mon-fri"
        from = "22:30"
        to = "06:00"
        import_price = 0.1
        [[tariff.period]]
        id = "winter-sundays"
        days = "Sun"
        months = "nov-feb, apr"
        export_price = -0.05
        """;

    private static SiteFile Parse(string text) => SiteFileReader.Parse(text, "site.toml");

    private static DispatchSettings Read(string text) => SiteFileReader.Parse(text, "site.toml").Dispatch!;

    private static DateTimeOffset Time(string text) => DateTimeOffset.Parse(text, CultureInfo.InvariantCulture);

    [Fact]
    public void Every_key_is_applied_and_two_are_enough()
    {
        var full = Read(Full);
        var battery = new Battery(10, 4, 5)
        {
            ChargeEfficiency = 0.9,
            DischargeEfficiency = 0.8,
            MinSocPercent = 10,
            MaxSocPercent = 90,
            ReservePercent = 20,
            WearCost = 0.03,
            GridCharging = true,
            GridDischarging = true,
        };

        Assert.Equal((battery, new GridLimits(0, 9), 0.8, "EUR"), (full.Battery, full.Grid, full.Confidence, full.Currency));
        Assert.Equal((new Battery(10, 5, 5), new GridLimits()), (Read(Least).Battery, Read(Least).Grid));
    }

    [Theory]
    [InlineData("2024-06-07T21:00+02:00", 0.3, 0)]
    [InlineData("2024-06-07T22:00+02:00", 0.2, 0)]
    [InlineData("2024-06-08T05:00+02:00", 0.1, 0)]
    [InlineData("2024-06-08T23:00+02:00", 0.3, 0)]
    [InlineData("2024-06-10T05:00+02:00", 0.3, 0)]
    [InlineData("2024-01-09T05:00+01:00", 0.1, 0)]
    [InlineData("2024-01-07T00:00+01:00", 0.3, -0.05)]
    [InlineData("2024-04-07T23:00+02:00", 0.3, -0.05)]
    [InlineData("2024-03-03T12:00+01:00", 0.3, 0)]
    public void Prices_follow_the_local_clock_and_calendar(string hour, double import, double export)
    {
        var terms = Read(Full).Terms(Time(hour), TimeSpan.FromHours(1), 1)[0];

        Assert.Equal(import, terms.ImportPrice, 1e-12);
        Assert.Equal(export, terms.ExportPrice, 1e-12);
    }

    [Theory]
    [InlineData("2024-03-30T22:00Z", 0)]
    [InlineData("2024-06-01T22:00Z", 1)]
    [InlineData("2024-10-26T22:00Z", 2)]
    public void An_hour_counts_as_often_as_the_clock_shows_it(string start, double hours)
    {
        foreach (int minutes in (int[])[15, 90, 360])
        {
            var terms = Read(Full).Terms(Time(start), TimeSpan.FromMinutes(minutes), 360 / minutes);

            Assert.Equal(6 + hours, terms.Sum(step => step.Hours * step.LoadKw), 1e-9);
        }
    }

    [Theory]
    [InlineData("\"22:30\"", "\"10 pm\"", "tariff.period.from is \"10 pm\". Give a local time")]
    [InlineData("\"22:30\"", "\"25:00\"", "tariff.period.from is \"25:00\"")]
    [InlineData("\"22:30\"", "22:30:00", "in quotes")]
    [InlineData("mon-fri", "weekdays", "from: mon, tue")]
    [InlineData("max_soc_percent = 90", "max_soc_percent = 0.9", "90 % is written 90")]
    [InlineData("charge_efficiency = 0.9", "charge_efficiency = 90", "95 % is 0.95")]
    [InlineData("export_price = -0.05", "", "Give it, export_price or both")]
    [InlineData("import_price = 0.3", "", "tariff.import_price is missing")]
    [InlineData("export_limit_kw", "export_limit", "Did you mean \"export_limit_kw\"?")]
    public void A_mistake_is_named(string right, string wrong, string expected) =>
        Assert.Contains(expected, Assert.Throws<InputException>(() => Read(Full.Replace(right, wrong))).Message);

    [Fact]
    public void An_export_limit_reaches_the_site_with_what_can_take_the_power()
    {
        Assert.Equal(new(0, BatteryKwh: 10, ChargeKw: 4, LeastLoadKw: 1), Parse(Full).Site.ExportLimit);
        Assert.Equal(0.5, Parse(Full.Replace("power_kw = 2", "power_kw = 0.5")).Site.ExportLimit!.LeastLoadKw);
        Assert.Null(Parse(Least + "[grid]\nimport_limit_kw = 4\n").Site.ExportLimit);
    }

    [Fact]
    public void Without_a_battery_an_export_limit_counts_and_an_import_limit_is_refused_rather_than_ignored()
    {
        string text = Least[..Least.IndexOf("[battery]", StringComparison.Ordinal)] + "[grid]\nexport_limit_kw = 4\n";

        Assert.Equal(new(4), Parse(text).Site.ExportLimit);
        Assert.Null(Parse(text).Dispatch);
        Assert.Contains(
            "grid.import_limit_kw serves only the battery plan",
            Assert.Throws<InputException>(() => Read(text + "import_limit_kw = 4\n")).Message);
    }
}
