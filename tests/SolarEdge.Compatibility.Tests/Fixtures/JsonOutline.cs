using System.Text.Json;
using System.Text.Json.Nodes;
using System.Text.RegularExpressions;

namespace SolarEdge.Compatibility.Tests.Fixtures;

/// <summary>JSON as a line for each key, so that one can be added but none removed or changed.</summary>
internal static partial class JsonOutline
{
    /// <summary>Keys whose values say what the others mean, and do not depend on how good the forecast is.</summary>
    private static readonly HashSet<string> Constants =
    [
        "schema", "site", "variable", "unit", "time_zone", "step_minutes", "levels", "currency", "parameter",
        "unique_id", "state_topic", "availability_topic", "json_attributes_topic", "unit_of_measurement", "device_class",
    ];

    /// <summary>Each key with its type. A null has none, so any may take its place.</summary>
    public static IEnumerable<string> Types(string name, string json) => Types($"{name} $", "", JsonNode.Parse(json));

    /// <summary>Each key with its value.</summary>
    public static IEnumerable<string> Values(string name, string json) => Values($"{name} $", JsonNode.Parse(json));

    private static IEnumerable<string> Types(string path, string key, JsonNode? node) => node switch
    {
        null => [path],
        JsonObject members => members.SelectMany(pair => Types($"{path}.{Name(pair.Key)}", pair.Key, pair.Value)),
        _ when Constants.Contains(key) => [$"{path} = {node.ToJsonString()}"],
        JsonArray items => items.SelectMany(item => Types($"{path}[]", key, item)).Append($"{path} list"),
        _ => [$"{path} {TypeOf(node)}"],
    };

    private static IEnumerable<string> Values(string path, JsonNode? node) => node switch
    {
        JsonObject members => members.SelectMany(pair => Values($"{path}.{pair.Key}", pair.Value)),
        JsonArray and [JsonObject, ..] => node.AsArray().SelectMany((item, place) => Values($"{path}[{place}]", item)),
        _ => [$"{path} = {node?.ToJsonString() ?? "null"}"],
    };

    private static string Name(string key) => Time().IsMatch(key) ? Digit().Replace(key, "0") : key;

    private static string TypeOf(JsonNode value) => value.GetValueKind() switch
    {
        JsonValueKind.Number => "number",
        JsonValueKind.String => Time().IsMatch((string)value!) ? "string time" : "string",
        _ => "boolean",
    };

    [GeneratedRegex(@"^\d{4}-\d\d-\d\dT\d\d:\d\d:\d\d(Z|\+00:00)$")]
    private static partial Regex Time();

    [GeneratedRegex(@"\d")]
    private static partial Regex Digit();
}
