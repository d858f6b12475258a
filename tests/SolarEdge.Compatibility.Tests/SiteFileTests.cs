namespace SolarEdge.Compatibility.Tests;

/// <summary>`forecast` checks the whole site file, but opens no device, secret or connection.</summary>
public sealed class SiteFileTests
{
    public static TheoryData<string, string> Files { get; } = new(
        from version in Release.Versions
        from file in Directory.GetFiles(new Release(version).PathOf("sites"))
        select (version, Path.GetFileName(file)));

    [Theory, MemberData(nameof(Files))]
    public async Task A_released_site_file_is_accepted(string version, string name)
    {
        var release = new Release(version);
        using var site = Installation.Upgraded(release);
        Directory.Move(site.StoreDirectory, site.Folder.PathOf("state"));
        File.Copy(release.PathOf($"sites/{name}"), site.SiteFile, overwrite: true);

        string[] printed = await Executable.RunAsync("forecast", "--site", site.SiteFile, "--json");

        Assert.Contains(printed, line => line.Contains("\"site\":\"simulated\"", StringComparison.Ordinal));
    }

    [Fact]
    public async Task A_key_that_is_not_known_would_be_noticed()
    {
        using var folder = new ScratchFolder();
        string site = folder.Write("site.toml", "[site]\nid = 'a'\nlatitude = 45\nlongitude = 0\n[modbus]\nwithdrawn = 1\n");

        using var command = ChildProcess.Start(Executable.Location, "forecast", "--site", site, "--json");

        Assert.Equal(2, await command.WaitForExitAsync());
        Assert.Contains("modbus.withdrawn", command.Output);
    }
}
