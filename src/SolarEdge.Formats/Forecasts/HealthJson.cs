using System.Text.Json;
using static SolarEdge.Formats.JsonValues;

namespace SolarEdge.Formats;

/// <summary>The object "health" of the forecast message and of the status.</summary>
internal static class HealthJson
{
    public const string Key = "health";

    private const int MaxKeys = 64, MaxReasons = 64;
    private const string StateKey = "health.state", ReasonsKey = "health.reasons";

    /// <summary>Writes its keys into an object that is open.</summary>
    public static void WriteHealth(this Utf8JsonWriter json, IReadOnlyList<string> reasons)
    {
        json.WriteString("state", HealthTable.StateOf(reasons));
        json.WriteStartArray("reasons");
        foreach (string reason in reasons)
            json.WriteStringValue(reason);
        json.WriteEndArray();
    }

    public static List<string> ReadHealth(this ref Utf8JsonReader json)
    {
        json.Expect(JsonTokenType.StartObject, Key, "an object with state and reasons");
        string? state = null;
        List<string> reasons = [];
        for (HashSet<string> seen = []; json.NextKey(seen, MaxKeys, out string key);)
        {
            switch (key)
            {
                case "state": state = json.Text(StateKey); break;
                case "reasons": ReadReasons(ref json, reasons); break;
                default: json.Skip(); break;
            }
        }
        // Only the reasons are kept, so "degraded" without one would turn into "good".
        return (state ?? throw Missing(StateKey)) == HealthTable.StateOf(reasons) ? reasons : throw new InputException(
            $"\"{StateKey}\" is {UserText.Quote(state)}, which does not fit the reasons.",
            $"Give {HealthTable.Good} with no reason, or {HealthTable.Degraded} with at least one.");
    }

    private static void ReadReasons(ref Utf8JsonReader json, List<string> reasons)
    {
        json.Expect(JsonTokenType.StartArray, ReasonsKey, "a list of names");
        while (json.Read() && json.TokenType != JsonTokenType.EndArray)
        {
            if (reasons.Count == MaxReasons)
                throw new InputException($"\"{ReasonsKey}\" has more than {MaxReasons} names.", "Send fewer.");
            reasons.Add(json.Text(ReasonsKey));
        }
    }
}
