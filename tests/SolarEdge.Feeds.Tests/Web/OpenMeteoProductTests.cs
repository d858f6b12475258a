using SolarEdge.Feeds.OpenMeteo;
using SolarEdge.Forecasting.Model;
using static SolarEdge.Feeds.Tests.Web.OpenMeteoBench;

namespace SolarEdge.Feeds.Tests.Web;

public sealed class OpenMeteoProductTests
{
    [Fact]
    public async Task A_real_ensemble_keeps_its_members_and_each_value_covers_the_hour_before_its_stamp()
    {
        string reply = File.ReadAllText(SharedData.PathOf("samples/weather/ensemble_icon_seamless.json"));
        using var bench = new OpenMeteoBench(Ensemble);
        (bench.Web.Answer, bench.Clock.Now) = (_ => new(reply), new(2026, 7, 11, 3, 20, 0, TimeSpan.Zero));

        var run = await bench.RunAsync();

        Assert.Equal(("open-meteo-ensemble.icon_seamless", bench.Clock.Now.AddMinutes(-20)), (run.Source, run.Start));
        Assert.Equal([12, 99, 245, 412, 575], run.Variables["ghi"][0]);
        Assert.Equal((40, 574f, 577f), (run.Variables["ghi"].Length, run.Variables["ghi"][1][^1], run.Variables["ghi"][14][^1]));
    }

    [Fact]
    public async Task A_real_forecast_in_local_time_and_km_per_hour_becomes_means_in_UTC_and_our_units()
    {
        string reply = File.ReadAllText(SharedData.PathOf("samples/weather/weatherforecast_openmeteo_1.json"));
        using var bench = new OpenMeteoBench(OneModel);
        (bench.Web.Answer, bench.Clock.Now) = (_ => new(reply), new(2026, 3, 1, 23, 0, 0, TimeSpan.Zero));

        var run = await bench.RunAsync();

        Assert.Equal((bench.Clock.Now, 9, 71), (run.Start, run.Variables.Count, run.Variables["ghi"][0].Length));
        Assert.Equal((3.2 + 2.3) / 2, run.Variables["temp_air"][0][0], 0.006);
        Assert.Equal((4.3 + 4.6) / 2 / 3.6, run.Variables["wind_speed"][0][0], 0.006);
        Assert.Equal(989.75, run.Variables["pressure"][0][0], 0.006);
    }

    [Fact]
    public async Task Instants_are_averaged_over_the_step_and_sums_are_not()
    {
        using var bench = new OpenMeteoBench(OneModel);
        bench.Web.Answer = _ => new("""
            {"utc_offset_seconds":19800,
             "hourly_units":{"shortwave_radiation":"W/m²","temperature_2m":"°F","precipitation":"inch",
                             "cloud_cover":"undefined"},
             "hourly":{"time":["2020-06-01T15:00","2020-06-01T16:00"],"shortwave_radiation":[100,300],
                       "temperature_2m":[50,68],"precipitation":[1,0.1],"cloud_cover":[null,null]}}
            """);

        var run = await bench.RunAsync();

        Assert.Equal(Midnight.AddHours(9.5), run.Start);
        Assert.Equal(
            [("ghi", 300f), ("temp_air", 15f), ("precipitation", 2.54f)],
            run.Variables.Select(v => (v.Key, v.Value[0].Single())));
    }

    [Theory]
    [InlineData("m", "[0.1,0.14]", 12f)]
    [InlineData("ft", "[1,1]", 30.48f)]
    [InlineData("undefined", "[null,null]", null)]
    public async Task Snow_is_asked_for_and_given_in_centimetres_if_the_model_has_it(string unit, string depths, float? depthCm)
    {
        using var bench = new OpenMeteoBench(OneModel);
        bench.Web.Answer = _ => new($$$"""
            {"hourly_units":{"shortwave_radiation":"W/m²","snowfall":"cm","snow_depth":"{{{unit}}}"},
             "hourly":{"time":["2020-06-01T09:30","2020-06-01T10:30"],"shortwave_radiation":[100,300],
                       "snowfall":[0.7,3.5],"snow_depth":{{{depths}}} }}
            """);

        var run = await bench.RunAsync();

        Assert.Equal(3.5f, run.Variables["snowfall"][0].Single());
        Assert.Equal(depthCm, run.Variables.GetValueOrDefault("snow_depth")?[0].Single());
    }

    [Fact]
    public async Task Past_steps_and_trailing_nulls_are_left_out_and_gaps_stay_gaps()
    {
        using var bench = new OpenMeteoBench(Ensemble with { ForecastModels = [] });
        bench.Service.Ghi = cell => cell.Stamp > Midnight.AddHours(12) || cell is { Member: 1, Stamp.Hour: 11 }
            ? null
            : cell.Stamp.Hour;

        var run = await bench.RunAsync();

        Assert.Equal((Midnight.AddHours(9), bench.Clock.Now, bench.Clock.Now), (run.Start, run.Run, run.Available));
        Assert.Equal([[10, 11, 12], [10, float.NaN, 12], [10, 11, 12]], run.Variables["ghi"]);
        Assert.Equal([[16, 16, 16]], run.Variables["temp_air"]);
    }

    [Theory]
    [InlineData(5, -31)]
    [InlineData(11, -31)]
    [InlineData(11, -500_000)]
    [InlineData(11, 1e40)]
    public async Task One_impossible_irradiance_costs_that_value_alone(int hour, double wm2)
    {
        using var bench = new OpenMeteoBench(OneModel with { Cells = new(3, 0.1) });
        bench.Service.Ghi = cell => cell.Stamp == Midnight.AddHours(hour) ? wm2 : 100;

        var run = await bench.RunAsync();

        float[] expected = [.. Enumerable.Range(10, 38).Select(stamp => stamp == hour ? float.NaN : 100)];
        Assert.Equal(expected, run.Variables["ghi"][0]);
        Assert.All(run.Cells!.Ghi, cell => Assert.Equal(expected, cell));
    }

    [Fact]
    public async Task Nonsense_in_the_past_or_in_another_variable_does_not_cost_the_run()
    {
        using var bench = new OpenMeteoBench(OneModel);
        bench.Web.Answer = _ => new("""
            {"hourly_units":{"shortwave_radiation":"W/m²","temperature_2m":"°C","surface_pressure":"hPa"},
             "hourly":{"time":["2020-06-01T08:00","2020-06-01T09:00","2020-06-01T10:00","2020-06-01T11:00"],
                       "shortwave_radiation":[-500000,-500000,300,400],"temperature_2m":[10,100,12,14],
                       "surface_pressure":[101300,101300,101300,101300]}}
            """);

        var results = await bench.PollAsync();

        Assert.Contains("impossible surface_pressure", Assert.IsType<FeedProblem>(results[0]).Message);
        var run = (WeatherProduct)Assert.IsType<FeedProduct>(results[1]).Product;
        Assert.Equal(["ghi", "temp_air"], run.Variables.Keys);
        Assert.Equal([300, 400, 12, 13], run.Variables.Values.SelectMany(members => members[0]));
    }

    [Fact]
    public async Task A_run_is_sent_once_with_its_cells_and_again_when_a_value_ahead_changes()
    {
        using var bench = new OpenMeteoBench(OneModel with { Cells = new(3, 0.1) });
        bench.Service.Ghi = cell => Math.Round((cell.Latitude - 48) * 1000 + (cell.Longitude - 2) * 10) + cell.Stamp.Hour;
        var cells = (await bench.RunAsync()).Cells!;
        Assert.Equal([611, 612, 613, 711, 712, 713, 811, 812, 813], cells.Ghi.Select(series => series[0]));

        var before = bench.Service.Ghi;
        bench.Clock.Now += TimeSpan.FromHours(2);
        bench.Service.Ghi = cell => cell.Stamp < bench.Clock.Now ? 0 : before(cell);
        Assert.Empty(await bench.PollAsync());
        Assert.Equal(3, bench.Web.Requests.Count);

        bench.Service.Ghi = cell => cell.Stamp == Midnight.AddHours(36) ? 5 : before(cell);
        Assert.Equal(Midnight.AddHours(11), (await bench.RunAsync()).Start);
    }

    [Fact]
    public async Task A_run_goes_out_even_if_its_cells_fail()
    {
        using var bench = new OpenMeteoBench(OneModel with { Cells = new(3, 0.1) });
        bench.Web.Answer = url => url.Query.Contains("nearest") ? new("", 503) : bench.Service.Answer(url);

        Assert.True(await bench.PollAsync() is [FeedProblem, FeedProduct { Product: WeatherProduct { Cells: null } }]);
    }

    [Fact]
    public async Task Satellite_means_become_maps_at_the_middle_of_their_step_each_once_and_only_by_day()
    {
        using var bench = new OpenMeteoBench(OneModel with { SatelliteModels = ["seamless"], Pixels = new(11, 0.05) });
        bench.Service.Ghi = cell => cell.Stamp > bench.Clock.Now.AddMinutes(-20)
            ? null
            : Math.Round((cell.Latitude - 48.45) * 2000 + (cell.Longitude - 1.95) * 20);
        Assert.Equal(20, (await bench.PollAsync()).Count);

        bench.Clock.Now += TimeSpan.FromMinutes(10);
        var map = Assert.IsType<SatelliteProduct>(Assert.IsType<FeedProduct>(Assert.Single(await bench.PollAsync())).Product);

        Assert.Equal((Midnight.AddHours(9.25), new MapGrid(48.45, 1.95, 0.05, 11, 11)), (map.Time, map.Grid));
        Assert.Equal([0, 1, 100, 1010], new[] { 0, 1, 11, 120 }.Select(pixel => map.Values[pixel]));
        bench.Web.Requests.Clear();
        bench.Clock.Now = Midnight.AddDays(1);
        Assert.Empty(await bench.PollAsync());
        Assert.Empty(bench.Web.Requests);
    }

    [Fact]
    public void A_key_selects_the_customer_hosts_and_is_never_printed()
    {
        var paid = new OpenMeteoAccess(ApiKey: "a&b");

        Assert.Equal("api.open-meteo.com", Api.Forecast.Url(new(), "", [Farm.Location]).Host);
        Assert.Equal("customer-satellite-api.open-meteo.com", Api.Satellite.Url(paid, "", [Farm.Location]).Host);
        Assert.Equal("a&b", SimulatedOpenMeteo.Parameter(Api.Ensemble.Url(paid, "", [Farm.Location]), "apikey"));
        Assert.DoesNotContain("a&b", new OpenMeteoSettings { Access = paid }.ToString());
    }

    [Fact]
    public void Points_wrap_at_the_date_line_and_stop_at_the_pole() => Assert.All(
        new Square(3, 0.25).PointsAround(new(89.9, -179.9)),
        point => Assert.True(point.LatitudeDeg <= 90 && Math.Abs(point.LongitudeDeg) is > 179 and <= 180));
}
