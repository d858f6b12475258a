namespace SolarEdge.Formats.Controllers;

/// <summary>
/// EMHASS's pv_power_forecast in its object form: watts by the start of each step. The list form would depend on the user's
/// time step, on the moment of posting and on daylight saving.
/// </summary>
public static class EmhassJson
{
    /// <param name="powerKw">One value for each of the forecast's steps.</param>
    public static byte[] Write(Forecast forecast, float[] powerKw) => JsonText.Write(json =>
    {
        json.WriteStartObject();
        // EMHASS holds the last value to the end of its own horizon, so a zero follows the last step.
        for (int step = 0; step <= powerKw.Length; step++)
        {
            string start = Timestamp.Format(forecast.Start + step * forecast.Step).TrimEnd('Z') + "+00:00";
            json.WriteNumber(JsonMessage.Verbatim(start), step < powerKw.Length ? JsonMessage.Watts(powerKw[step]) : 0);
        }
        json.WriteEndObject();
    });
}
