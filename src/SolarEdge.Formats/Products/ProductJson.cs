using System.Text;
using System.Text.Json;

namespace SolarEdge.Formats;

/// <summary>Weather and satellite products as JSON. Their shape is checked here, and their physics by the engine.</summary>
public static class ProductJson
{
    /// <summary>The largest message, both as sent and after gzip is undone.</summary>
    public const int MaxBytes = 8 * 1024 * 1024;
    public const int MaxMembers = 256;
    public const int MaxSteps = 4096;
    public const int MaxVariables = 128;
    public const int MaxCellsPerSide = 32;
    public const int MaxPixelsPerSide = 512;
    public const int MaxDepth = 16;

    internal const int Schema = 1;

    /// <summary>The spellings of <see cref="SatelliteQuantity"/>, in its order.</summary>
    internal static readonly string[] Quantities = ["ghi", "cloud_index", "reflectance"];

    /// <param name="message">UTF-8, plain or gzipped.</param>
    /// <param name="arrival">When a live message came in. It replaces "available", which may then be absent.</param>
    /// <exception cref="InputException">The message is malformed or over a limit.</exception>
    public static Product Parse(ReadOnlySpan<byte> message, DateTimeOffset? arrival = null)
    {
        if (message is [0x1f, 0x8b, ..] && message.Length <= MaxBytes)
            message = Expand(message);
        if (message.Length > MaxBytes)
            throw TooLarge();
        try
        {
            return ProductFields.Read(WithoutByteOrderMark(message)).ToProduct(arrival);
        }
        catch (JsonException problem)
        {
            throw JsonValues.Malformed(problem);
        }
    }

    /// <summary>One line of plain JSON, from which <see cref="Parse"/> gives back the same values and times.</summary>
    public static byte[] Write(Product product) => JsonText.Message(Schema, json =>
    {
        json.WriteString("kind", product is WeatherProduct ? "weather" : "satellite");
        json.WriteString("source", product.Source);
        json.WriteString("available", product.Available.UtcDateTime);
        if (product is WeatherProduct weather)
            WriteWeather(json, weather);
        else
            WriteSatellite(json, (SatelliteProduct)product);
    });

    internal static ReadOnlySpan<byte> WithoutByteOrderMark(ReadOnlySpan<byte> text) =>
        text.StartsWith(Encoding.UTF8.Preamble) ? text[Encoding.UTF8.Preamble.Length..] : text;

    private static InputException TooLarge() => new(
        $"The product is larger than {MaxBytes / (1024 * 1024)} MiB.",
        "Cut it down to the site, or send fewer members or digits.");

    private static ReadOnlySpan<byte> Expand(ReadOnlySpan<byte> message)
    {
        try
        {
            return Gzip.Unpack(message.ToArray(), MaxBytes).Span;
        }
        catch (InvalidDataException)
        {
            throw new InputException("The product's gzip data is damaged.", "Send it again, or send plain JSON.");
        }
    }

    private static void WriteWeather(Utf8JsonWriter json, WeatherProduct weather)
    {
        json.WriteString("run", weather.Run.UtcDateTime);
        json.WriteString("start", weather.Start.UtcDateTime);
        json.WriteNumber("step_minutes", weather.Step.TotalMinutes);
        json.WriteStartObject("variables");
        foreach (var (name, members) in weather.Variables)
            WriteTable(json, name, members);
        json.WriteEndObject();
        if (weather.Cells is not { } cells)
            return;
        json.WriteStartObject("cells");
        json.WriteNumber("rows", cells.Rows);
        json.WriteNumber("columns", cells.Columns);
        json.WriteNumber("step_deg", cells.StepDeg);
        WriteTable(json, "ghi", cells.Ghi);
        json.WriteEndObject();
    }

    private static void WriteSatellite(Utf8JsonWriter json, SatelliteProduct map)
    {
        json.WriteString("time", map.Time.UtcDateTime);
        json.WriteString("quantity", Quantities[(int)map.Quantity]);
        if (map.SatelliteLongitudeDeg is { } longitudeDeg)
            json.WriteNumber("satellite_longitude", longitudeDeg);
        json.WriteStartObject("grid");
        json.WriteNumber("south", map.Grid.SouthDeg);
        json.WriteNumber("west", map.Grid.WestDeg);
        json.WriteNumber("step_deg", map.Grid.StepDeg);
        json.WriteNumber("rows", map.Grid.Rows);
        json.WriteNumber("columns", map.Grid.Columns);
        json.WriteEndObject();
        json.WritePropertyName("values");
        json.WriteSeries(map.Values);
    }

    private static void WriteTable(Utf8JsonWriter json, string name, float[][] rows)
    {
        json.WriteStartArray(name);
        foreach (float[] row in rows)
            json.WriteSeries(row);
        json.WriteEndArray();
    }
}
