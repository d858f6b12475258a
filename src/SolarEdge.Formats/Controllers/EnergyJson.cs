using System.Globalization;
using System.Text.Json;
using SolarEdge.Forecasting.Scenarios;

namespace SolarEdge.Formats.Controllers;

/// <summary>Energy quantiles by local day, as they are published on MQTT and HTTP.</summary>
public static class EnergyJson
{
    /// <param name="variable">Whose <paramref name="scenarios"/> these are.</param>
    /// <param name="measuredToday">From local midnight to the issue time; null if it is not known.</param>
    /// <param name="window">A further stretch to report, within the scenarios.</param>
    public static byte[] Write(
        Forecast forecast, string variable, ScenarioSet scenarios, TimeZoneInfo zone, double? measuredToday,
        Interval? window = null) => JsonMessage.About(forecast, json =>
    {
        var days = Energy.ByDay(scenarios, forecast.Issued, zone, forecast.Levels);
        json.WriteString("variable", variable);
        json.WriteString("unit", variable == Variables.PowerKw ? "kWh" : "Wh/m2");
        json.WriteString("time_zone", zone.Id);
        json.WriteRounded("levels", forecast.Levels, decimals: 6);

        json.WritePropertyName("today");
        if (measuredToday is { } measured)
            WriteToday(json, days[0], measured);
        else
            json.WriteNullValue();
        json.WritePropertyName("rest_of_today");
        WriteStretch(json, days[0].Energy, days[0].Date);
        json.WriteStartArray("days");
        foreach (var day in days.Skip(1))
            WriteStretch(json, day.Energy, day.Date);
        json.WriteEndArray();

        if (window is { } asked)
        {
            json.WritePropertyName("window");
            WriteStretch(json, Energy.Over(scenarios, asked, forecast.Levels), date: null);
        }
    });

    private static void WriteToday(Utf8JsonWriter json, DayEnergy rest, double measured)
    {
        json.WriteStartObject();
        WriteDate(json, rest.Date);
        json.WriteRounded("measured", measured);
        json.WriteRounded("mean", measured + rest.Energy.Mean);
        json.WriteRounded("quantiles", rest.Energy.Quantiles.Select(energy => measured + energy));
        json.WriteEndObject();
    }

    private static void WriteStretch(Utf8JsonWriter json, EnergyQuantiles energy, DateOnly? date)
    {
        json.WriteStartObject();
        if (date is { } day)
            WriteDate(json, day);
        json.WriteInterval(energy.Window);
        json.WriteRounded("mean", energy.Mean);
        json.WriteRounded("quantiles", energy.Quantiles);
        json.WriteEndObject();
    }

    private static void WriteDate(Utf8JsonWriter json, DateOnly date) =>
        json.WriteString("date", date.ToString("O", CultureInfo.InvariantCulture));
}
