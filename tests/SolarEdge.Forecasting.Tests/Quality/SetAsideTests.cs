using SolarEdge.Forecasting.Model;
using SolarEdge.Forecasting.Tests.Plants;
using SolarEdge.Forecasting.Tests.Satellite;
using SolarEdge.Forecasting.Tests.Support;
using SolarEdge.Physics.Plants;
using static SolarEdge.Forecasting.Tests.Plants.SimulatedPlant;

namespace SolarEdge.Forecasting.Tests.Quality;

/// <summary>Inputs that go wrong and recover, on simulated plants but for the stuck meter.</summary>
public sealed class SetAsideTests
{
    [Theory]
    [InlineData(0.001, AlertKind.Scale, "1,000 times too low")]
    [InlineData(0.1, AlertKind.Scale, "its unit and its scale")]
    [InlineData(1000, AlertKind.Scale, "W in place of kW")]
    [InlineData(-1, AlertKind.Sign, "negative by day")]
    public void A_meter_with_a_wrong_scale_teaches_nothing_and_is_taken_back(double scale, AlertKind kind, string cause)
    {
        SimulatedPlant plant = CapacityTests.Learned(pyranometer: true);
        plant.Live(12, (_, kw) => (scale * kw, null, 0));

        Alert alert = Assert.Single(plant.Engine.Alerts);
        Assert.Equal((kind, true), (alert.Kind, alert.IsSetAside));
        Assert.Contains(cause, alert.Message, StringComparison.Ordinal);
        Assert.Equal([HealthReason.MeterSetAside], plant.Health);
        Assert.Equal(1, plant.MedianShare(12), 0.05);
        Assert.Null(plant.Report.Snow);

        plant.Live(3);
        Assert.Empty(plant.Health);
        Assert.Equal(1, plant.MedianShare(12), 0.05);
    }

    [Theory]
    [InlineData(0.001)]
    [InlineData(0.5)]
    public void A_pyranometer_with_a_wrong_scale_is_blamed_and_the_plant_is_not(double gain)
    {
        SimulatedPlant plant = CapacityTests.Learned(pyranometer: true);
        plant.PyranometerGain = gain;
        plant.Live(6);

        Assert.Equal([HealthReason.PyranometerSetAside], plant.Health);
        Assert.Equal(1, plant.MedianShare(12), 0.05);

        plant.PyranometerGain = 1;
        plant.Live(3);
        Assert.Empty(plant.Health);
    }

    [Fact]
    public void Without_a_meter_the_weather_forecasts_find_a_dull_pyranometer_and_its_recovery()
    {
        var plant = new SimulatedPlant(April) { Provider = ghi => ghi };
        void Live(int days) => plant.Live(days, (_, _) => (double.NaN, null, 0));
        Live(24);
        plant.PyranometerGain = 0.4;
        Live(9);

        Assert.Equal([HealthReason.PyranometerSetAside], plant.Health);
        // The days before it was found are a sixth of all that the experts have seen.
        Assert.InRange(plant.MedianShare(12), 0.7, 1.05);

        plant.PyranometerGain = 1;
        Live(3);
        Assert.Empty(plant.Health);
    }

    [Fact]
    public void A_pyranometer_that_was_wrong_from_the_start_is_in_use_soon_after_it_is_mended()
    {
        var plant = new SimulatedPlant(April) { Provider = ghi => ghi, PyranometerGain = 0.6 };
        plant.Live(30);
        plant.PyranometerGain = 1;
        plant.Live(12);

        Assert.Empty(plant.Health);
        Assert.Equal(1, plant.MedianShare(12), 0.05);
    }

    [Fact]
    public void A_sensor_that_is_set_aside_and_then_taken_away_leaves_no_alert()
    {
        SimulatedPlant plant = CapacityTests.Learned(pyranometer: true);
        plant.PyranometerGain = 0.5;
        plant.Live(4);
        Assert.Equal([HealthReason.PyranometerSetAside], plant.Health);

        plant.HasPyranometer = false;
        plant.Live(9);
        Assert.Empty(plant.Engine.Alerts);
    }

    [Fact]
    public void A_silent_meter_gives_way_to_the_pyranometer_at_once()
    {
        double Nowcast(bool isSilent)
        {
            SimulatedPlant plant = CapacityTests.Learned(pyranometer: true);
            plant.SkyIndex = 0.3;
            plant.Live(0.5, (_, kw) => (isSilent ? double.NaN : kw, null, 0));
            Assert.Equal(isSilent, plant.Health.Contains(HealthReason.MeterSilent));
            return plant.MeanShare(0);
        }

        Assert.Equal(Nowcast(isSilent: false), Nowcast(isSilent: true), 0.03);
    }

    [Fact]
    public void The_ac_side_of_a_hybrid_inverter_is_named_and_set_aside()
    {
        var (plant, random) = (new SimulatedPlant(April) { Provider = ghi => ghi }, new Random(1));
        plant.Live(12, (hour, kw) => (hour < 11 || kw < 6 ? 3 + (3 * random.NextDouble()) : kw, null, 0));

        Assert.Equal(AlertKind.Battery, Assert.Single(plant.Engine.Alerts).Kind);
        Assert.Equal(1, plant.MedianShare(8), 0.15);
    }

    [Fact]
    public void A_meter_whose_clock_is_an_hour_late_is_set_aside()
    {
        SimulatedPlant plant = CapacityTests.Learned(pyranometer: true);
        Queue<double> late = new([0, 0]);
        plant.Live(9, (_, kw) =>
        {
            late.Enqueue(kw);
            return (late.Dequeue(), null, 0);
        });

        Assert.Contains(plant.Engine.Alerts, alert => alert is { Kind: AlertKind.Clock, IsSetAside: true });
        Assert.Equal(1, plant.MedianShare(8), 0.08);
    }

    [Fact]
    public void The_real_meter_that_sticks_for_weeks_has_an_alert()
    {
        var plant = new Plant([new("i", 1.15)], [new("a", "i", 1.15, 20, 180)], []);
        var site = new Site("trondheim", new(63.3, 10.6, 10), TimeZoneInfo.Utc, plant);

        var review = Forecasting.Quality.QualityReview.Of(site, RealSeries.Case("roof-trondheim-faulty"));

        Assert.Contains(review.Alerts, entry => entry.Alert.Kind == AlertKind.Stuck
            && entry.Cleared - entry.Alert.Since > TimeSpan.FromDays(40));
    }

    [Theory]
    [InlineData(0, 0, AlertKind.Dark)]
    [InlineData(0.001, 0, AlertKind.Scale)]
    [InlineData(0.4, 0, AlertKind.Scale)]
    [InlineData(1.7, 0, AlertKind.Scale)]
    [InlineData(1, 2, AlertKind.Clock)]
    public void A_weather_source_that_goes_wrong_is_set_aside_and_taken_back(float scale, int lateHours, AlertKind kind)
    {
        SimulatedPlant plant = CapacityTests.Learned(pyranometer: true);
        plant.Provider = ghi => [.. new float[lateHours], .. ghi[..^lateHours].Select(value => scale * value)];
        plant.Live(6);

        Alert alert = Assert.Single(plant.Engine.Alerts);
        Assert.Equal((kind, "model", AlertSubject.WeatherSource), (alert.Kind, alert.Sensor, alert.Subject));
        Assert.Equal([HealthReason.NoWeather, HealthReason.WeatherSetAside], plant.Health);
        Assert.InRange(plant.MeanShare(12), 0.65, 1.05);

        plant.Provider = ghi => ghi;
        plant.Live(2);
        Assert.Empty(plant.Health);
    }

    [Fact]
    public void A_satellite_source_that_repeats_its_map_is_set_aside_and_taken_back()
    {
        var engine = new Engine(Sites.Paris, new());
        IReadOnlyList<string> HealthAfter(int minutes, double driftKm)
        {
            DateTimeOffset time = Maps.Noon.AddMinutes(minutes);
            Assert.Null(engine.Accept(Maps.Of(time, Maps.Grid(21), (north, east) => Maps.Clouds(north, east + driftKm))));
            return engine.Issue(time.AddMinutes(5), time, 1).HealthReasons!;
        }

        Assert.DoesNotContain(HealthReason.SatelliteSetAside, HealthAfter(0, 0));
        Assert.Contains(HealthReason.SatelliteSetAside, HealthAfter(15, 0));
        Assert.DoesNotContain(HealthReason.SatelliteSetAside, HealthAfter(30, 8));
    }
}
