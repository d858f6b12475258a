using System.Globalization;
using SolarEdge.Forecasting.Scenarios;

namespace SolarEdge.Formats.Controllers;

/// <param name="Key">Its name in topics and ids.</param>
/// <param name="IsEnergy">In kWh; otherwise it is a power in W.</param>
public sealed record HomeAssistantSensor(string Key, string Name, bool IsEnergy);

/// <summary>The sensors shown in Home Assistant. Each state is a bare value on its own topic, which needs no template.</summary>
public static class HomeAssistantSensors
{
    /// <summary>Home Assistant's spelling of an unknown state.</summary>
    public const string Unknown = "None";

    /// <summary>Two days at 15 minutes. That fits in the recorder's 16,384 bytes of attributes for a plant of any size.</summary>
    private const int CurveSteps = 192;

    private static readonly double[] Band = [0.1, 0.9];

    /// <summary>Each quantity's mean, P10 and P90, in the order of <see cref="States"/>.</summary>
    public static IReadOnlyList<HomeAssistantSensor> OfForecast { get; } =
    [
        .. WithBand(new("power_now", "Power now", IsEnergy: false)),
        .. WithBand(new("power_next_hour", "Power next hour", IsEnergy: false)),
        .. WithBand(new("energy_today", "Energy today", IsEnergy: true)),
        .. WithBand(new("energy_rest_of_today", "Energy rest of today", IsEnergy: true)),
        .. WithBand(new("energy_tomorrow", "Energy tomorrow", IsEnergy: true)),
    ];

    /// <summary>The sensor whose attributes hold the <see cref="Curve"/>.</summary>
    public static HomeAssistantSensor PowerNow => OfForecast[0];

    public static HomeAssistantSensor BatterySetPoint { get; } = new("battery_set_point", "Battery set-point", IsEnergy: false);

    /// <summary>Its state is a word, and its attributes are the <see cref="HealthReasons"/>.</summary>
    internal static HomeAssistantSensor Health { get; } = new("health", "Forecast health", IsEnergy: false);

    /// <summary>The state of each of <see cref="OfForecast"/> at the issue time, which lies in the first step.</summary>
    public static string[] States(Forecast forecast, ScenarioSet powerScenarios, TimeZoneInfo zone, double? measuredTodayKwh)
    {
        var days = Energy.ByDay(powerScenarios, forecast.Issued, zone, Band);
        // An hour's energy in kWh is its mean power in kW.
        var nextHour = Energy.Over(powerScenarios, new Interval(forecast.Issued, forecast.Issued.AddHours(1)), Band);
        return
        [
            .. PowerBand(forecast).Select(powerKw => PowerState(powerKw[0])),
            .. Values(nextHour).Select(PowerState),
            .. Values(days[0].Energy).Select(restKwh => EnergyState(measuredTodayKwh + restKwh)),
            .. Values(days[0].Energy).Select(restKwh => EnergyState(restKwh)),
            .. Values(days[1].Energy).Select(dayKwh => EnergyState(dayKwh)),
        ];

        static double[] Values(EnergyQuantiles energy) => [energy.Mean, .. energy.Quantiles];
    }

    public static string PowerState(double powerKw) => JsonMessage.Watts((float)powerKw).ToString(CultureInfo.InvariantCulture);

    /// <summary>The coming steps in watts, for a chart.</summary>
    public static byte[] Curve(Forecast forecast) => JsonText.Write(json =>
    {
        json.WriteStartObject();
        json.WriteString("issued", Timestamp.Format(forecast.Issued));
        json.WriteString("start", Timestamp.Format(forecast.Start));
        json.WriteNumber("step_minutes", forecast.Step.TotalMinutes);
        foreach (var (name, powerKw) in ((string[])["mean", "p10", "p90"]).Zip(PowerBand(forecast)))
        {
            json.WriteStartArray(name);
            foreach (float value in powerKw.Take(CurveSteps))
                json.WriteNumberValue(JsonMessage.Watts(value));
            json.WriteEndArray();
        }
        json.WriteEndObject();
    });

    /// <summary>The names for an automation, and the sentences for its notification.</summary>
    internal static byte[] HealthReasons(IReadOnlyList<string> reasons) => JsonText.Write(json =>
    {
        json.WriteStartObject();
        json.WriteStartArray("reasons");
        foreach (string reason in reasons)
            json.WriteStringValue(reason);
        json.WriteEndArray();
        json.WriteString("explanation", HealthTable.Explain(reasons));
        json.WriteEndObject();
    });

    private static string EnergyState(double? energyKwh) =>
        energyKwh is { } known ? JsonMessage.Round(known).ToString(CultureInfo.InvariantCulture) : Unknown;

    private static float[][] PowerBand(Forecast forecast) =>
        [forecast.PowerKw!.Mean, .. Band.Select(level => PowerSeries.At(forecast, level))];

    private static HomeAssistantSensor[] WithBand(HomeAssistantSensor mean) =>
    [
        mean,
        mean with { Key = mean.Key + "_p10", Name = mean.Name + " P10" },
        mean with { Key = mean.Key + "_p90", Name = mean.Name + " P90" },
    ];
}
