using SolarEdge.Forecasting.Scenarios;

namespace SolarEdge.Formats.Controllers;

/// <summary>Answers to a scheduler's questions. Each repeats the question, with its defaults filled in.</summary>
public static class CommitmentJson
{
    public static byte[] FirmPower(Forecast forecast, Interval window, double confidence, double powerKw) =>
        JsonMessage.About(forecast, json =>
        {
            json.WriteInterval(window);
            json.WriteNumber("confidence", confidence);
            json.WriteNumber("power_kw", JsonMessage.Watts((float)powerKw) / 1000.0);
        });

    public static byte[] Ramp(Forecast forecast, Interval window, double sizeKw, TimeSpan within, RampRisk risk) =>
        JsonMessage.About(forecast, json =>
        {
            json.WriteInterval(window);
            json.WriteNumber("size_kw", sizeKw);
            json.WriteNumber("within_minutes", within.TotalMinutes);
            json.WriteRounded("up", risk.Up);
            json.WriteRounded("down", risk.Down);
            json.WriteRounded("either", risk.Either);
        });

    public static byte[] BestWindow(Forecast forecast, Interval searched, double loadKw, double baseLoadKw, LoadWindow best) =>
        JsonMessage.About(forecast, json =>
        {
            json.WriteInterval(searched);
            json.WriteNumber("load_kw", loadKw);
            json.WriteNumber("base_load_kw", baseLoadKw);
            json.WriteStartObject("best");
            json.WriteInterval(best.Window);
            json.WriteRounded("solar_share", best.SolarShare);
            json.WriteRounded("full_cover_probability", best.FullCoverProbability);
            json.WriteEndObject();
        });
}
