using SolarEdge.Forecasting.Model;
using static SolarEdge.Feeds.Tests.Gridded.GridFiles;

namespace SolarEdge.Feeds.Tests.Gridded;

public sealed class GribStepTests : IDisposable
{
    private readonly ScratchFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Fact]
    public async Task Ecmwf_sums_become_means_known_after_the_delay()
    {
        string path = await MakeAsync(98, Sum("0-0", 0), Sum("0-3", 1.08e6), Sum("0-6", 5.4e6));
        var product = await GribSource(path, new() { Delay = TimeSpan.FromHours(7) }).WeatherAsync();
        Assert.Equal([100, 400], product.Ghi());
        Assert.Equal((Run, Run, Run.AddHours(7), 3), (product.Run, product.Start, product.Available, product.Step.TotalHours));
    }

    [Fact]
    public async Task Ecmwf_sums_in_edition_1_are_labelled_as_instants()
    {
        string path = await _folder.GribAsync("old", SmallGrid + "set indicatorOfTypeOfLevel=1; set level=0;"
            + Old(169, 3, 1.08e6) + Old(169, 6, 5.4e6) + Old(164, 0, 0.2) + Old(164, 3, 0.4) + Old(228, 3, 0.002)
            + Old(167, 0, 283.15) + Old(167, 3, 285.15), "GRIB1");
        var product = await GribSource(path).WeatherAsync();
        Assert.Equal([100, 400], product.Ghi());
        Assert.Equal([30, float.NaN], product.Variables["cloud_cover"][0]);
        Assert.Equal([2, float.NaN], product.Variables["precipitation"][0]);
        Assert.Equal([11, float.NaN], product.Variables["temp_air"][0]);

        static string Old(int parameter, int step, double value) =>
            $"set indicatorOfParameter={parameter}; set P1={step}; set values={{{List(Enumerable.Repeat(value, 9))}}}; write;";
    }

    [Fact]
    public async Task Gfs_means_reset_every_six_hours()
    {
        string path = await MakeAsync(7, Dswrf("0-3", 200), Dswrf("0-6", 350), Dswrf("6-9", 600), Dswrf("6-12", 450));
        Assert.Equal([200, 500, 600, 300], (await GribSource(path).WeatherAsync()).Ghi());
    }

    [Fact]
    public async Task Icon_means_since_the_start_are_not_hourly_values()
    {
        string path = await MakeAsync(78,
            Field("4.198", "avg", "0-5", [60]), Field("4.199", "avg", "0-5", [40]),
            Field("4.198", "avg", "0-6", [100]), Field("4.199", "avg", "0-6", [50]));
        var product = await GribSource(path).WeatherAsync();
        Assert.Equal(400, product.Ghi()[5]);
        Assert.Equal(100, product.Variables["dhi"][0][5]);
        Assert.Equal(100, product.Ghi()[..5].Average(), 0.1);
    }

    [Fact]
    public async Task Steps_in_minutes_are_kept()
    {
        string path = await MakeAsync(7, Dswrf("0-15m", 200), Dswrf("0-30m", 250));
        var product = await GribSource(path).WeatherAsync();
        Assert.Equal(15, product.Step.TotalMinutes);
        Assert.Equal([200, 300], product.Ghi());
    }

    [Fact]
    public async Task Longer_steps_follow_the_sun_and_keep_their_energy()
    {
        string path = await MakeAsync(
            7, Dswrf("0-1", 300), Dswrf("1-4", 500), Dswrf("6-12", 600), Dswrf("12-18", 30),
            Dswrf("18-30", 200), Dswrf("30-33", 700));
        var ghi = (await GribSource(path).WeatherAsync()).Ghi();
        Assert.Equal(33, ghi.Count);
        Assert.Equal(500, ghi[1..4].Average(), 0.1);
        Assert.True(ghi[1] < ghi[2] && ghi[2] < ghi[3]);
        Assert.Equal(30, ghi[12..18].Average(), 0.1);
        Assert.Equal([0, 0, 0, 0], ghi[14..18]);
        Assert.All([.. ghi[4..6], .. ghi[18..30]], value => Assert.Equal(float.NaN, value));
    }

    [Fact]
    public async Task Step_and_horizon_can_be_set()
    {
        string path =
            await MakeAsync(7, Dswrf("0-1", 100), Dswrf("0-2", 150), Dswrf("0-3", 200), Dswrf("0-4", 250), Dswrf("0-6", 9));
        var product =
            await GribSource(path, new() { Step = TimeSpan.FromHours(2), Horizon = TimeSpan.FromHours(4) }).WeatherAsync();
        Assert.Equal([150, 350], product.Ghi());
    }

    [Fact]
    public async Task Members_are_in_order_and_a_missing_step_is_null()
    {
        string path = await MakeAsync(7,
            Field("4.192", "avg", "0-3", [220], 10), Field("4.192", "avg", "0-3", [200], 0),
            Field("4.192", "avg", "0-6", [300], 0),
            Field("4.192", "avg", "0-3", [210], 2), Field("4.192", "avg", "0-6", [310], 2),
            "set productDefinitionTemplateNumber=12; set derivedForecast=0; write; set derivedForecast=2; write;");
        Assert.Equal([[200, 400], [210, 410], [220, float.NaN]], (await GribSource(path).WeatherAsync()).Variables["ghi"]);
    }

    [Theory]
    [InlineData(1.18, 0, 236)]
    [InlineData(1.11, 18, 240)]
    public async Task Net_radiation_is_converted_and_nights_stay_dark(double slope, double interceptWm2, float expected)
    {
        string path = await MakeAsync(98, Field("4.9", "accum", "9-15", [200 * 21600]), Field("4.9", "accum", "15-21", [0]));
        var product = await GribSource(path, new() { NetSlope = slope, NetInterceptWm2 = interceptWm2 }).WeatherAsync();
        Assert.Equal([expected, 0], product.Ghi());
    }

    [Fact]
    public async Task Rounding_is_clamped_and_a_falling_sum_is_reported()
    {
        string path = await MakeAsync(98, Sum("0-3", 3e6), Sum("0-6", 2.99e6), Sum("0-9", 1e6));
        var results = await GribSource(path).ResultsAsync();
        Assert.Contains("gives -184 W/m² up to 2020-06-01T15:00:00Z", results.OfType<FeedProblem>().Single().Message);
        Assert.Equal([277.8f, 0, float.NaN], ((WeatherProduct)results.OfType<FeedProduct>().Single().Product).Ghi());
    }

    [Theory]
    [InlineData("1.29", 0.035)]
    [InlineData("1.53", 5)]
    public async Task Snow_is_in_centimetres_whether_it_fell_as_a_depth_or_as_water(string parameter, double fallen)
    {
        string path = await MakeAsync(7,
            Instants("1.11", 0, 0.1, 0.14), Dswrf("0-3", 200), Field(parameter, "accum", "0-3", [fallen]));

        var variables = (await GribSource(path).WeatherAsync()).Variables;

        Assert.Equal((3.5f, 12f), (variables["snowfall"][0].Single(), variables["snow_depth"][0].Single()));
    }

    /// <summary>ecCodes' own tables turn each of ECMWF's parameter ids into the numbers of edition 2.</summary>
    [Theory]
    [InlineData(144, 0.005, "snowfall", 3.5f)]
    [InlineData(228144, 5, "snowfall", 3.5f)]
    [InlineData(228, 0.002, "precipitation", 2)]
    [InlineData(228228, 2, "precipitation", 2)]
    [InlineData(228021, 1.08e6, "dhi", 100)]
    public async Task Ecmwf_sums_are_known_as_ecCodes_numbers_them(int id, double sum, string variable, float expected)
    {
        string other = Field("1.0", "accum", "0-3", [sum]).Replace("set values", $"set paramId={id}; set values");

        var product = await GribSource(await MakeAsync(98, Sum("0-3", 2.16e6), other)).WeatherAsync();

        Assert.Equal(expected, product.Variables[variable][0].Single());
    }

    [Fact]
    public async Task Other_variables_have_the_units_of_products()
    {
        string path = await MakeAsync(7,
            Instants("3.0", 0, 100_000, 100_200),
            Instants("0.0", 2, 283.15, 287.15), Instants("0.0", 0, 320, 320), Instants("0.0", 80, 250, 250),
            Instants("0.6", 2, 278.15, 278.15), Instants("1.1", 2, 60, 70),
            Instants("2.2", 10, 3, -6), Instants("2.3", 10, 4, -8),
            Dswrf("0-3", 200), Field("1.8", "accum", "0-3", [1.5]), Field("6.1", "avg", "0-3", [40]));
        Assert.Equal(
            new Dictionary<string, float>
            {
                ["ghi"] = 200,
                ["precipitation"] = 1.5f,
                ["cloud_cover"] = 40,
                ["pressure"] = 1001,
                ["temp_air"] = 12,
                ["temp_dew"] = 5,
                ["relative_humidity"] = 65,
                ["wind_speed"] = 7.5f,
            },
            (await GribSource(path).WeatherAsync()).Variables.ToDictionary(pair => pair.Key, pair => pair.Value[0].Single()));
    }

    private static string Instants(string parameter, int heightM, double first, double second) =>
        Field(parameter, "instant", "0", [first], null, heightM) + Field(parameter, "instant", "3", [second], null, heightM);

    private static string Sum(string steps, double joules) => Field("4.7", "accum", steps, [joules]);

    private static string Dswrf(string steps, double wm2) => Field("4.192", "avg", steps, [wm2]);

    private Task<string> MakeAsync(int centre, params string[] fields) =>
        _folder.GribAsync("run.grib2", $"{SmallGrid} set centre={centre}; {string.Concat(fields)}");
}
