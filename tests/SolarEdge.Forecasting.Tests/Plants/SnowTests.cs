using System.Globalization;
using SolarEdge.Forecasting.Model;
using SolarEdge.Forecasting.Sky;
using SolarEdge.Physics.Plants;

namespace SolarEdge.Forecasting.Tests.Plants;

public sealed class SnowTests
{
    private static readonly DateTimeOffset January = new(2021, 1, 10, 0, 0, 0, TimeSpan.Zero);

    [Fact]
    public void Simulated_snow_lowers_the_forecast_until_power_returns()
    {
        SimulatedPlant plant = Snowed(pyranometer: true);
        Assert.NotNull(plant.Report.Snow);
        Assert.True(plant.MedianShare(12) < 0.2);
        Assert.True(plant.MeanShare(36) > plant.MeanShare(12));

        plant.Live(11 / 24.0);
        Assert.InRange(plant.MedianShare(1), 0.9, 1.1);
        Assert.Null(plant.Report.Snow);
        Assert.InRange(plant.MedianShare(25), 0.9, 1.1);
        Assert.InRange(plant.Report.EffectiveDcKw!.Value, 97, 103);
    }

    [Fact]
    public void A_forecast_thaw_clears_simulated_snow_sooner()
    {
        double Share(float tempAirC)
        {
            SimulatedPlant plant = Snowed(pyranometer: true);
            Assert.Null(plant.Engine.Accept(Product(plant.Now, tempAirC)));
            return plant.MeanShare(36);
        }
        double frost = Share(-15);
        Assert.InRange(frost, 0, 0.5);
        Assert.InRange(Share(8), frost + 0.3, 1);
    }

    [Fact]
    public void Without_a_pyranometer_products_show_simulated_snow()
    {
        SimulatedPlant plant = Snowed(pyranometer: false);

        Assert.NotNull(plant.Report.Snow);
        Assert.True(plant.MeanShare(12) < 0.5);
    }

    [Fact]
    public void Simulated_snow_lasts_through_ten_days_of_hard_frost()
    {
        var plant = new SimulatedPlant(January) { IsAlwaysClear = true, TempAirC = -12, Provider = ghi => ghi };
        plant.Live(12);
        plant.Live(3, (_, _) => (0, null, 0));
        for (int day = 4; day <= 10; day++)
        {
            Assert.InRange(plant.MeanShare(12), 0, 0.25);
            Assert.Equal([HealthReason.Snow], plant.Health);
            plant.Live(1, (_, _) => (0, null, 0));
        }
    }

    [Theory]
    [InlineData(Variables.Snowfall)]
    [InlineData(Variables.SnowDepth)]
    public void Snow_that_is_forecast_for_the_night_lowers_the_day_after(string variable)
    {
        var plant = new SimulatedPlant(January) { IsAlwaysClear = true, TempAirC = -12, Provider = ghi => ghi };
        plant.Live(12);
        WeatherProduct run = plant.Product();
        float[] cm = [.. Enumerable.Range(0, 72).Select(
            hour => variable == Variables.Snowfall ? (hour is >= 2 and < 7 ? 2f : 0) : 2 * Math.Clamp(hour - 1, 0, 5))];

        plant.Engine.Accept(run with { Variables = new Dictionary<string, float[][]>(run.Variables) { [variable] = [cm] } });

        Assert.InRange(plant.MeanShare(12), 0, 0.25);
    }

    /// <summary>
    /// The file gives no position or rating. The first follows from its sun, the second from its snow-free day.
    /// </summary>
    [Fact]
    public void Real_snow_is_found_on_the_days_that_lose_half_their_power()
    {
        // The sensor lies in the plane of the array, so both are described as level, and scaled alike to stay possible.
        const double Scale = 0.5;
        var site =
            new Site("snow", new(41.8, -71.3, 50), TimeZoneInfo.Utc, new Plant([new("i", 40)], [new("a", "i", 80, 0, 180)], []));
        var engine = new Engine(site, new() { Method = "persistence" });
        SortedSet<int> snowyDays = [];
        foreach (string[] cells in
            File.ReadLines(SharedData.PathOf("samples/quality/snow_data.csv")).Skip(1).Select(line => line.Split(',')))
        {
            var time = new DateTimeOffset(DateTime.Parse(cells[0], CultureInfo.InvariantCulture), TimeSpan.FromHours(-5));
            foreach (var (variable, column, scale) in
                new[] { (Variables.Ghi, 1, Scale), (Variables.PowerKw, 4, Scale), (Variables.TempAir, 6, 1) })
            {
                if (double.TryParse(cells[column], CultureInfo.InvariantCulture, out double value))
                    engine.Observe(new("logger", variable, new(time.AddMinutes(-15), time), scale * value));
            }
            if (engine.ReportPlant()!.Snow is not null && time.Hour == 13)
                snowyDays.Add(time.Day);
        }

        Assert.Contains(8, snowyDays);
        Assert.Empty(snowyDays.Intersect([5, 6]));
        Assert.Null(engine.ReportPlant()!.Snow);
    }

    private static SimulatedPlant Snowed(bool pyranometer)
    {
        var plant = new SimulatedPlant(January) { IsAlwaysClear = true, TempAirC = -6, HasPyranometer = pyranometer };
        for (int day = 0; day < 14; day++)
        {
            plant.Engine.Accept(Product(plant.Now, -6));
            plant.Live(1, (_, kw) => (day < 12 ? kw : 0, null, 0));
        }
        return plant;
    }

    private static WeatherProduct Product(DateTimeOffset run, float tempAirC)
    {
        var sky = new SiteSky(SimulatedPlant.Stated);
        float ClearWm2(int hour) => (float)sky.ClearGhi.Mean(Period.Of(new(run.AddHours(hour), run.AddHours(hour + 1))));
        return new("model", run, run, run, TimeSpan.FromHours(1), new Dictionary<string, float[][]>
        {
            [Variables.Ghi] = [[.. Enumerable.Range(0, 72).Select(ClearWm2)]],
            [Variables.TempAir] = [[.. Enumerable.Repeat(tempAirC, 72)]],
        });
    }
}
