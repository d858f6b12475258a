using Xunit;

namespace SolarEdge.Testing;

/// <summary>Checks messages against api/schemas with python3-jsonschema.</summary>
public static class JsonSchemas
{
    public static async Task AssertValidAsync(params IEnumerable<(string Schema, string Json)> messages) =>
        Assert.Empty(await FaultsAsync(messages));

    /// <returns>For each fault, the schema's name, the place and the reason.</returns>
    public static async Task<string[]> FaultsAsync(params IEnumerable<(string Schema, string Json)> messages)
    {
        using var folder = new ScratchFolder();
        string list = string.Join(',', messages.Select(message => $"[\"{message.Schema}\",{message.Json}]"));
        using var python = ChildProcess.Start(
            "/usr/bin/python3", "-W", "ignore::DeprecationWarning", Path.Combine(AppContext.BaseDirectory, "validate_json.py"),
            folder.Write("messages.json", $"[{list}]"));
        Assert.True(await python.WaitForExitAsync() == 0, python.Output);
        return python.Output.Split('\n', StringSplitOptions.RemoveEmptyEntries);
    }
}
