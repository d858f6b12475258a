using SolarEdge.Forecasting.Model;
using static SolarEdge.Forecasting.Tests.Plants.SimulatedPlant;

namespace SolarEdge.Forecasting.Tests.Plants;

/// <summary>A simulated house, whose plant follows the load once the battery is full.</summary>
public sealed class ExportLimitTests
{
    private const double BatteryKwh = 100, ChargeKw = 50;

    [Theory]
    [InlineData(0, Variables.BatterySoc, false)]
    [InlineData(0, Variables.BatterySoc, true)]
    [InlineData(0, Variables.Curtailed, false)]
    [InlineData(40, Variables.BatterySoc, false)]
    public void The_forecast_is_of_what_the_plant_could_give(double limitKw, string evidence, bool pyranometer)
    {
        var plant = new SimulatedPlant(April, site: Stated with { ExportLimit = new(limitKw, BatteryKwh, ChargeKw) })
        {
            HasPyranometer = pyranometer,
            Provider = ghi => ghi,
        };
        plant.Live(60, House(limitKw, evidence));

        Assert.Equal(1, plant.MedianShare(12), 0.12);
        Assert.True(plant.Report.Hours.FullBattery + plant.Report.Hours.Curtailed > 150);
        Assert.Empty(plant.History.Alerts);
    }

    [Fact]
    public void A_limit_that_the_site_file_does_not_state_is_found_from_the_battery()
    {
        var plant = new SimulatedPlant(April) { HasPyranometer = false, Provider = ghi => ghi };
        plant.Live(60, House(limitKw: 0, Variables.BatterySoc));

        Assert.InRange(plant.MedianShare(12), 0.7, 1.1);
    }

    private static Func<int, double, (double, string?, double)> House(double limitKw, string evidence)
    {
        var random = new Random(1);
        double storedKwh = 50;
        return (hour, sunKw) =>
        {
            double loadKw = (hour is >= 17 and < 22 ? 14 : 4) * (0.7 + (0.8 * random.NextDouble()));
            double chargeKw = Math.Clamp(sunKw - loadKw, -2 * storedKwh, Math.Min(ChargeKw, 2 * (BatteryKwh - storedKwh)));
            storedKwh += chargeKw / 2;
            double takenKw = Math.Min(sunKw, loadKw + Math.Max(chargeKw, 0) + limitKw);
            return (takenKw, evidence, evidence == Variables.BatterySoc ? storedKwh : takenKw < sunKw - 1e-6 ? 1 : 0);
        };
    }
}
