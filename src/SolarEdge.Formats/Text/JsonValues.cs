using System.Globalization;
using System.Text;
using System.Text.Json;

namespace SolarEdge.Formats;

/// <summary>Reads the value on which a JSON reader stands, or says what the key should have held.</summary>
internal static class JsonValues
{
    /// <summary>Moves to the value of an object's next key. False at the object's end.</summary>
    public static bool NextKey(this ref Utf8JsonReader json, HashSet<string> seen, int maxKeys, out string key)
    {
        json.Read();
        key = "";
        if (json.TokenType == JsonTokenType.EndObject)
            return false;
        key = json.Decode();
        if (!seen.Add(key))
            throw new InputException($"The key {UserText.Quote(key)} appears twice.", "Give it once.");
        if (seen.Count > maxKeys)
            throw new InputException($"An object has more than {maxKeys} keys.", "Leave out those that are not needed.");
        return json.Read();
    }

    public static void Expect(this ref Utf8JsonReader json, JsonTokenType token, string key, string expected)
    {
        if (json.TokenType != token)
            throw json.Wrong(key, expected);
    }

    public static string Text(this ref Utf8JsonReader json, string key)
    {
        json.Expect(JsonTokenType.String, key, "text in quotes");
        return json.Decode();
    }

    public static DateTimeOffset Time(this ref Utf8JsonReader json, string key) =>
        json.TokenType == JsonTokenType.String && Timestamp.TryParse(json.Decode(), out var time)
            ? time
            : throw json.Wrong(key, Timestamp.Rule);

    public static double Number(this ref Utf8JsonReader json, string key, double min, double max) =>
        json.TokenType == JsonTokenType.Number && json.TryGetDouble(out double value) && value >= min && value <= max
            ? value
            : throw json.Wrong(key, string.Create(CultureInfo.InvariantCulture, $"a number from {min} to {max}"));

    public static int Integer(this ref Utf8JsonReader json, string key, int min, int max) =>
        json.TokenType == JsonTokenType.Number && json.TryGetDouble(out double value)
        && double.IsInteger(value) && value >= min && value <= max
            ? (int)value
            : throw json.Wrong(key, $"a whole number from {min} to {max}");

    /// <summary>A list of numbers, in which null becomes NaN.</summary>
    public static float[] Series(this ref Utf8JsonReader json, string key, int maxLength, List<float> buffer)
    {
        json.Expect(JsonTokenType.StartArray, key, "a list of numbers");
        buffer.Clear();
        while (json.Read() && json.TokenType != JsonTokenType.EndArray)
        {
            if (buffer.Count == maxLength)
                throw new InputException($"\"{key}\" has a list of more than {maxLength} values.", "Send fewer.");
            if (json.TokenType == JsonTokenType.Null)
                buffer.Add(float.NaN);
            else if (json.TokenType == JsonTokenType.Number && json.TryGetSingle(out float value) && float.IsFinite(value))
                buffer.Add(value);
            else
                throw json.Wrong(key, "finite numbers, with null for a missing value");
        }
        return [.. buffer];
    }

    /// <summary>One or more series of the same length, one for each <paramref name="rowName"/>.</summary>
    public static float[][] Table(
        this ref Utf8JsonReader json, string key, string rowName, int maxRows, int maxSteps, List<float> buffer)
    {
        string expected = $"a list of steps for each {rowName}, such as [[310,420]]";
        json.Expect(JsonTokenType.StartArray, key, expected);
        var rows = new List<float[]>();
        while (json.Read() && json.TokenType != JsonTokenType.EndArray)
        {
            if (rows.Count == maxRows)
                throw new InputException($"\"{key}\" has more than {maxRows} {rowName}s.", "Send fewer.");
            json.Expect(JsonTokenType.StartArray, key, expected);
            rows.Add(json.Series(key, maxSteps, buffer));
            if (rows[^1].Length != rows[0].Length)
            {
                throw new InputException(
                    $"\"{key}\" has {rows[0].Length} steps in {rowName} 0 but {rows[^1].Length} in {rowName} {rows.Count - 1}.",
                    "Give them all the same length, with null for a missing value.");
            }
        }
        return rows.Count > 0 && rows[0].Length > 0
            ? [.. rows]
            : throw new InputException($"\"{key}\" is empty.", $"Give {expected}.");
    }

    public static void WriteSeries(this Utf8JsonWriter json, float[] values)
    {
        json.WriteStartArray();
        foreach (float value in values)
        {
            if (float.IsFinite(value))
                json.WriteNumberValue(value);
            else
                json.WriteNullValue();
        }
        json.WriteEndArray();
    }

    public static InputException Wrong(this ref Utf8JsonReader json, string key, string expected)
    {
        string found = json.TokenType switch
        {
            JsonTokenType.StartArray => "a list",
            JsonTokenType.StartObject => "an object",
            JsonTokenType.String => "the text " + UserText.Quote(json.Decode()),
            _ => Encoding.UTF8.GetString(json.ValueSpan[..Math.Min(json.ValueSpan.Length, 40)]),
        };
        return new InputException($"\"{key}\" holds {found}.", $"Give {expected}.");
    }

    public static InputException Missing(string key) =>
        new($"The key \"{key}\" is missing.", "Add it, in lower case; docs/messages.md lists the keys.");

    public static InputException Malformed(JsonException problem) => new(
        $"The message is not valid JSON at byte {problem.BytePositionInLine + 1}"
        + (problem.LineNumber > 0 ? $" of its line {problem.LineNumber + 1}." : "."),
        "Give one complete JSON object, with null (not NaN) for a missing value.");

    private static string Decode(this ref Utf8JsonReader json)
    {
        try
        {
            return json.GetString()!;
        }
        catch (InvalidOperationException)
        {
            throw new InputException("The message holds text that is not valid UTF-8.", "Encode it as UTF-8.");
        }
    }
}
