using System.Globalization;
using System.Text;
using System.Text.Json;
using SolarEdge.Devices;

namespace SolarEdge.Service.Sensors;

/// <summary>Finds the number in a logger's MQTT message.</summary>
internal static class TopicPayload
{
    public const int MaxBytes = 64 * 1024;

    /// <param name="field">Names and list positions, joined by dots; null if the message is the number.</param>
    public static SensorReading Parse(ReadOnlySpan<byte> payload, string? field)
    {
        string text = TextOf(payload);
        if (field is null && text is ['{' or '[', ..])
            return SensorReading.Faulty("the message is JSON; name its number with field");
        if (field is null)
            return Number(text);
        try
        {
            using var message = JsonDocument.Parse(text);
            return Find(message.RootElement, field) is { } value
                ? Number(value.GetRawText())
                : SensorReading.Faulty($"the message {UserText.Quote(text)} has no field {UserText.Quote(field)}");
        }
        catch (Exception error) when (error is JsonException or InvalidOperationException)
        {
            return SensorReading.Faulty($"the message {UserText.Quote(text)} is not JSON; for a plain number, remove field");
        }
    }

    /// <returns>Null unless the message, or its field, is a JSON list.</returns>
    public static JsonElement? FindList(ReadOnlySpan<byte> payload, string? field)
    {
        try
        {
            using var message = JsonDocument.Parse(TextOf(payload));
            var found = field is null ? message.RootElement : Find(message.RootElement, field);
            return found is { ValueKind: JsonValueKind.Array } list ? list.Clone() : null;
        }
        catch (Exception error) when (error is JsonException or InvalidOperationException)
        {
            return null;
        }
    }

    private static string TextOf(ReadOnlySpan<byte> payload) => Encoding.UTF8.GetString(payload).TrimStart('\ufeff').Trim();

    private static JsonElement? Find(JsonElement parent, string path)
    {
        // A name may itself hold a dot.
        if (Child(parent, path) is { } whole)
            return whole;
        return path.Split('.', 2) is [var first, var rest] && Child(parent, first) is { } child ? Find(child, rest) : null;
    }

    private static JsonElement? Child(JsonElement parent, string name) => parent.ValueKind switch
    {
        JsonValueKind.Object when parent.TryGetProperty(name, out var child) => child,
        JsonValueKind.Array when int.TryParse(name, NumberStyles.None, CultureInfo.InvariantCulture, out int index)
            && index < parent.GetArrayLength() => parent[index],
        _ => null,
    };

    private static SensorReading Number(string text) => text.Trim('"').ToLowerInvariant() switch
    {
        "true" or "on" => new(1, null),
        "false" or "off" => new(0, null),
        var digits when double.TryParse(digits, NumberStyles.Float, CultureInfo.InvariantCulture, out double value)
            && double.IsFinite(value) => new(value, null),
        _ => SensorReading.Faulty($"{UserText.Quote(text)} is not a number; send one with a decimal point and no unit"),
    };
}
