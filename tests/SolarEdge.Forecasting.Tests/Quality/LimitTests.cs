using SolarEdge.Forecasting.Model;
using SolarEdge.Forecasting.Tests.Support;
using static SolarEdge.Forecasting.Tests.Support.Sites;

namespace SolarEdge.Forecasting.Tests.Quality;

public class LimitTests
{
    private readonly SimulatedSite _site = new(Paris, SimulatedSite.Hourly("raw"));

    [Theory]
    [InlineData("ghi", 12, 1250, true)] // cloud enhancement
    [InlineData("ghi", 12, 2000, false)]
    [InlineData("ghi", 0, -3, true)]
    [InlineData("ghi", 0, 150, false)]
    [InlineData("ghi", 12, -9999, false)]
    [InlineData("ghi", 12, double.NaN, false)]
    [InlineData("power_kw", 12, 505, true)]
    [InlineData("power_kw", 12, 500_000, false)]
    [InlineData("power_kw", 0, 40, false)]
    [InlineData("temp_air", 12, 293, false)]
    public void Measurements_are_held_to_what_is_possible(string variable, int hour, double value, bool possible) => Assert.Equal(
        possible ? FailedChecks.None : FailedChecks.PhysicalLimit,
        _site.Engine.Observe(new("mast", variable, new(June.AddHours(hour), June.AddHours(hour).AddMinutes(1)), value)));

    [Fact]
    public void A_failed_measurement_is_not_used()
    {
        var site = new SimulatedSite(Paris, SimulatedSite.Hourly("persistence"));
        site.MeasureGhi(June.AddHours(10), 0.4);
        site.MeasureGhi(June.AddHours(11), 3);

        Assert.Equal(0.4, site.GhiIndexAt(June.AddHours(12), 0).Mean, 0.001);
    }

    [Theory]
    [InlineData("ghi", -500_000, "ghi is -500000")]
    [InlineData("ghi", 3.6e6, "means rather than sums")]
    [InlineData("temp_air", 288, "°C")]
    [InlineData("pressure", 101_300, "hPa")]
    public void An_unphysical_product_is_refused_and_the_last_good_one_stays(string variable, float value, string reason)
    {
        _site.Engine.Accept(_site.Product(June.AddHours(-6), (_, _) => 0.4));
        WeatherProduct next = _site.Product(June, (_, _) => 0.9);
        var variables = new Dictionary<string, float[][]>(next.Variables) { [variable] = [[.. Enumerable.Repeat(value, 48)]] };

        Assert.Contains(reason, _site.Engine.Accept(next with { Variables = variables }));
        Assert.Equal(0.4, _site.GhiIndexAt(June, 12).Mean, 0.001);
    }

    [Fact]
    public void A_product_with_its_sun_in_the_night_is_refused() =>
        Assert.Contains("UTC", _site.Engine.Check(_site.Product(June, (_, _) => 1) with { Start = June.AddHours(8) }));

    [Fact]
    public void A_run_from_the_future_is_refused() =>
        Assert.Contains("clocks", _site.Engine.Check(_site.Product(June, (_, _) => 1) with { Available = June.AddDays(-3) }));

    [Fact]
    public void A_product_for_next_year_is_refused() =>
        Assert.Contains(
            "17 days", _site.Engine.Check(_site.Product(June.AddDays(300), (_, _) => 1) with { Run = June, Available = June }));

    [Fact]
    public void A_product_of_nulls_is_refused() =>
        Assert.Contains("no value", _site.Engine.Check(_site.Product(June, (_, _) => double.NaN)));

    [Fact]
    public void A_cloud_index_in_percent_is_refused() => Assert.Contains(
        "not %", _site.Engine.Check(
            new SatelliteProduct("sat", June, June, SatelliteQuantity.CloudIndex, new(48.7, 2.2, 0.05, 1, 2), [0, 80])));
}
