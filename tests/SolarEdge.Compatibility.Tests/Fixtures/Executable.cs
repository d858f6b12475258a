namespace SolarEdge.Compatibility.Tests.Fixtures;

/// <summary>The native executable that SOLAREDGE_BINARY names, or else the one built beside the tests.</summary>
internal static class Executable
{
    public static string Location { get; } = Environment.GetEnvironmentVariable("SOLAREDGE_BINARY") is { Length: > 0 } native
        ? native
        : Path.Combine(AppContext.BaseDirectory, "solaredge");

    /// <summary>Runs a command that must succeed, and returns the lines that it printed.</summary>
    public static async Task<string[]> RunAsync(params string[] arguments)
    {
        using var command = ChildProcess.Start(Location, arguments);
        Assert.True(await command.WaitForExitAsync() == 0, $"solaredge {string.Join(' ', arguments)} failed:\n{command.Output}");
        return command.Output.Split('\n', StringSplitOptions.RemoveEmptyEntries);
    }
}
