using System.Globalization;
using System.Text.Json;
using Spectre.Console;

namespace SolarEdge.Views.Terminal;

/// <summary>The reply of the status route, for a person: the verdict, the inputs, and last what to do.</summary>
internal static class StatusView
{
    private static readonly Style Good = new(Color.Green), Poor = new(Color.Yellow), Bad = new(Color.Red);

    public static void Write(IAnsiConsole console, JsonElement status, TimeZoneInfo zone)
    {
        WriteVerdict(console, status, zone);
        WriteTable(console, ["Sensor", "Variable", "Value", "Age", "State"], status.GetProperty("sensors"), sensor =>
        [
            Text(sensor, "id"), Text(sensor, "variable"),
            Number(sensor, "value") is { } value
                ? string.Create(CultureInfo.InvariantCulture, $"{value:0.##} {Text(sensor, "unit")}")
                : "-",
            Age(sensor), $"{Text(sensor, "state")} {string.Join(", ", sensor.GetProperty("flags").EnumerateArray())}".TrimEnd(),
        ]);
        WriteTable(console, ["Source", "Kind", "Age", "State"], status.GetProperty("sources"), source =>
            [Text(source, "source"), Text(source, "kind"), Age(source), Text(source, "state")]);

        console.WriteLine();
        var problems = status.GetProperty("problems");
        if (problems.GetArrayLength() == 0)
            console.WriteLine("No problems.", Good);
        foreach (var problem in problems.EnumerateArray())
        {
            string severity = Text(problem, "severity");
            console.WriteLine($"{severity}: {Text(problem, "message")}", severity == "error" ? Bad : Poor);
            console.WriteLine($"  {Text(problem, "remedy")}");
        }
    }

    private static void WriteVerdict(IAnsiConsole console, JsonElement status, TimeZoneInfo zone)
    {
        bool isHealthy = status.GetProperty("healthy").GetBoolean();
        string[]? reasons = HealthReasons(status);
        bool isDegraded = reasons is [_, ..];
        var now = Time(status, "now")!.Value;
        string When(DateTimeOffset time) => string.Create(
            CultureInfo.InvariantCulture,
            $"{TimeZoneInfo.ConvertTime(time, zone):ddd d MMM HH:mm} ({zone.Id}), {Duration.InWords(now - time)} ago");

        console.WriteLine(
            $"{Text(status, "site")} is {(isHealthy ? "forecasting" : "NOT forecasting")}.",
            !isHealthy ? Bad : isDegraded ? Poor : Good);
        Line("Forecast", Time(status, "issued") is { } issued ? When(issued) : "none");
        Line("Started", $"{When(Time(status, "started")!.Value)}; version {Text(status, "version")}");
        if (reasons is not null)
            Line("Health", $"{HealthTable.StateOf(reasons)}{(isDegraded ? ": " : "")}{string.Join(", ", reasons)}");
        if (status.GetProperty("uplink") is { ValueKind: JsonValueKind.Object } uplink)
        {
            string state = uplink.GetProperty("connected").GetBoolean() ? "connected"
                : Text(uplink, "error") == "" ? "connecting" : "down";
            Line("Uplink", $"{state}, {Text(uplink, "address")}");
        }
        Line("Store", status.GetProperty("store").GetProperty("ok").GetBoolean() ? "ok" : "failing");
        Line("Queue", $"{Text(status.GetProperty("queue"), "depth")} of {Text(status.GetProperty("queue"), "capacity")}");

        void Line(string name, string text) => console.WriteLine($"  {name,-10}{text}");
    }

    /// <summary>Null before the first forecast, and from a service that has not been restarted since an upgrade.</summary>
    private static string[]? HealthReasons(JsonElement status) =>
        status.TryGetProperty(HealthJson.Key, out var health) && health.ValueKind == JsonValueKind.Object
            ? [.. health.GetProperty("reasons").EnumerateArray().Select(reason => UserText.Printable(reason.ToString()))]
            : null;

    private static void WriteTable(IAnsiConsole console, string[] titles, JsonElement rows, Func<JsonElement, string[]> cellsOf)
    {
        if (rows.GetArrayLength() == 0)
            return;
        var table = new Table().AddColumns(titles);
        foreach (var row in rows.EnumerateArray())
            table.AddRow(cellsOf(row).Select(cell => new Text(cell)));
        console.WriteLine();
        console.Write(table);
    }

    private static string Text(JsonElement parent, string key) => UserText.Printable(parent.GetProperty(key).ToString());

    private static double? Number(JsonElement parent, string key) =>
        parent.GetProperty(key) is { ValueKind: JsonValueKind.Number } number ? number.GetDouble() : null;

    private static DateTimeOffset? Time(JsonElement parent, string key) =>
        Timestamp.TryParse(Text(parent, key), out var time) ? time : null;

    private static string Age(JsonElement parent) =>
        Number(parent, "age_seconds") is { } seconds ? Duration.InWords(TimeSpan.FromSeconds(seconds)) : "-";
}
