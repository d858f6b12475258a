using System.Text.Encodings.Web;
using System.Text.Json;

namespace SolarEdge.Formats.Controllers;

/// <summary>What the messages for controllers have in common.</summary>
internal static class JsonMessage
{
    private const int Schema = 1;
    private const int Decimals = 3;

    /// <summary>An object that says which forecast it derives from.</summary>
    public static byte[] About(Forecast forecast, Action<Utf8JsonWriter> writeMembers) => JsonText.Write(json =>
    {
        json.WriteStartObject();
        json.WriteOrigin(forecast);
        writeMembers(json);
        json.WriteEndObject();
    });

    public static void WriteOrigin(this Utf8JsonWriter json, Forecast forecast)
    {
        json.WriteNumber("schema", Schema);
        json.WriteString("site", forecast.Site);
        json.WriteString("issued", Timestamp.Format(forecast.Issued));
    }

    public static void WriteInterval(this Utf8JsonWriter json, Interval interval)
    {
        json.WriteString("start", Timestamp.Format(interval.Start));
        json.WriteString("end", Timestamp.Format(interval.End));
    }

    public static void WriteRounded(this Utf8JsonWriter json, string name, double value) => json.WriteNumber(name, Round(value));

    public static void WriteRounded(this Utf8JsonWriter json, string name, IEnumerable<double> values, int decimals = Decimals)
    {
        json.WriteStartArray(name);
        foreach (double value in values)
            json.WriteNumberValue(Math.Round(value, decimals));
        json.WriteEndArray();
    }

    public static double Round(double value) => Math.Round(value, Decimals);

    /// <summary>Whole watts, never rounded up over the inverters' limit.</summary>
    public static long Watts(float powerKw) => new Precision(3).Units(powerKw);

    /// <summary>Text as it stands. Only for ASCII of our own making, such as a time whose + would become \u002B.</summary>
    public static JsonEncodedText Verbatim(string text) =>
        JsonEncodedText.Encode(text, JavaScriptEncoder.UnsafeRelaxedJsonEscaping);
}
