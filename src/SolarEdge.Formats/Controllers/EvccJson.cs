namespace SolarEdge.Formats.Controllers;

/// <summary>evcc's solar forecast: a bare list of slots in watts, nights included.</summary>
public static class EvccJson
{
    /// <param name="powerKw">One value for each of the forecast's steps.</param>
    public static byte[] Write(Forecast forecast, float[] powerKw) => JsonText.Write(json =>
    {
        json.WriteStartArray();
        for (int step = 0; step < powerKw.Length; step++)
        {
            var start = forecast.Start + step * forecast.Step;
            json.WriteStartObject();
            json.WriteInterval(new Interval(start, start + forecast.Step));
            json.WriteNumber("value", JsonMessage.Watts(powerKw[step]));
            json.WriteEndObject();
        }
        json.WriteEndArray();
    });
}
