using System.Text.Json;

namespace SolarEdge.Service.Status;

/// <summary>What the operator's replies have in common. Whatever is unknown or not finite is written as null.</summary>
internal static class JsonParts
{
    private const int Schema = 1;

    public static byte[] About(string site, Action<Utf8JsonWriter> writeMembers) => JsonText.Message(Schema, json =>
    {
        json.WriteString("site", site);
        writeMembers(json);
    });

    public static void Time(this Utf8JsonWriter json, string name, DateTimeOffset? time) =>
        json.WriteString(name, time is { } known ? Timestamp.Format(Schedule.Floor(known, TimeSpan.FromSeconds(1))) : null);

    public static void Number(this Utf8JsonWriter json, string name, double? value, int decimals = 3)
    {
        json.WritePropertyName(name);
        json.Value(value ?? double.NaN, decimals);
    }

    public static void Numbers(this Utf8JsonWriter json, string name, IEnumerable<float> values, int decimals = 3)
    {
        json.WriteStartArray(name);
        foreach (float value in values)
            json.Value(value, decimals);
        json.WriteEndArray();
    }

    public static void Texts(this Utf8JsonWriter json, string name, IEnumerable<string> texts)
    {
        json.WriteStartArray(name);
        foreach (string text in texts)
            json.WriteStringValue(text);
        json.WriteEndArray();
    }

    public static void Object<T>(this Utf8JsonWriter json, string name, T? value, Action<T> writeMembers) where T : class
    {
        if (value is null)
        {
            json.WriteNull(name);
            return;
        }
        json.WriteStartObject(name);
        writeMembers(value);
        json.WriteEndObject();
    }

    public static void Objects<T>(this Utf8JsonWriter json, string name, IEnumerable<T> items, Action<T> writeMembers)
    {
        json.WriteStartArray(name);
        foreach (var item in items)
        {
            json.WriteStartObject();
            writeMembers(item);
            json.WriteEndObject();
        }
        json.WriteEndArray();
    }

    private static void Value(this Utf8JsonWriter json, double value, int decimals)
    {
        // Adding zero turns -0 into 0.
        if (double.IsFinite(value))
            json.WriteNumberValue(Math.Round(value, decimals) + 0.0);
        else
            json.WriteNullValue();
    }
}
