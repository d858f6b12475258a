using SolarEdge.Storage;

namespace SolarEdge.Compatibility.Tests;

/// <summary>A store that a release wrote reads now as that release read it.</summary>
public sealed class StoreTests
{
    private const string Rows = "rows.txt.gz";

    [Theory, EveryRelease]
    public void The_library_reads_every_row_and_value(string version)
    {
        var release = new Release(version);
        using var site = new Installation(release);

        string[] rows = StoreRows.Read(site.StoreDirectory);

        Assert.Equal(release.Recorded(Rows, rows), rows);
        Assert.Equal(
            ["forecast", "measurement", "satellite", "weather"], rows.Select(row => row.Split(' ')[0]).Distinct().Order());
        Assert.Contains(rows, row => row.Contains("PhysicalLimit", StringComparison.Ordinal));
    }

    [Theory, EveryRelease]
    public async Task Export_writes_the_same_measurements_and_forecasts(string version)
    {
        var release = new Release(version);
        using var site = Installation.Upgraded(release);

        string[] measurements = await ExportAsync(site);
        string[] ghi = await ExportAsync(site, "--what", "forecasts");
        string[] power = await ExportAsync(site, "--what", "forecasts", "--variable", "power_kw");

        Assert.Equal(release.Recorded("export-measurements.csv.gz", measurements), measurements);
        Assert.Equal(release.Recorded("export-ghi.csv.gz", ghi), ghi);
        Assert.Equal(release.Recorded("export-power.csv.gz", power), power);
    }

    [Theory, EveryRelease]
    public async Task Export_writes_the_same_products(string version)
    {
        var release = new Release(version);
        using var site = Installation.Upgraded(release);

        string[] products = await ExportAsync(site, "--what", "products");

        release.AssertKept(
            "export-products.txt.gz", [.. products.SelectMany((product, line) => JsonOutline.Values($"{line + 1}", product))]);
    }

    [Theory, EveryRelease]
    public async Task Forecast_shows_the_last_one_stored(string version)
    {
        var release = new Release(version);
        using var site = Installation.Upgraded(release);

        string[] printed = await Executable.RunAsync("forecast", "--site", site.SiteFile, "--json");

        // A warning tells of its age.
        release.AssertKept("forecast.txt.gz", [.. JsonOutline.Values("forecast", printed.Single(line => line[0] == '{'))]);
    }

    [Theory, EveryRelease]
    public async Task A_backup_holds_every_row(string version)
    {
        var release = new Release(version);
        using var site = Installation.Upgraded(release);
        using var copy = new ScratchFolder();

        await Executable.RunAsync("backup", "--site", site.SiteFile, "--out", copy.PathOf(Store.FileName));

        Assert.Equal(RecordedRows(release), StoreRows.Read(copy.Root));
    }

    [Theory, EveryRelease]
    public async Task The_service_forecasts_from_it_and_leaves_its_rows_intact(string version)
    {
        var release = new Release(version);
        string[] before = RecordedRows(release);
        using var service = new RunningService(release);

        await service.StartAsync();
        var inputs = (await service.JsonAsync("forecast"))["inputs"]!.AsArray();
        await service.StopAsync();

        var fresh = inputs.Where(input => (string?)input!["state"] == "fresh").Select(input => (string)input!["source"]!);
        Assert.Superset(new HashSet<string> { "mast", "simulated-ensemble", "simulated-ghi" }, fresh.ToHashSet());
        string[] after = StoreRows.Read(service.Installation.StoreDirectory);
        Assert.Equal(before, after.Take(before.Length));
        Assert.StartsWith("forecast ", after.ElementAtOrDefault(before.Length));
    }

    private static string[] RecordedRows(Release release)
    {
        using var site = new Installation(release);
        return release.Recorded(Rows, StoreRows.Read(site.StoreDirectory));
    }

    private static async Task<string[]> ExportAsync(Installation site, params string[] options)
    {
        string file = site.Folder.PathOf("exported");
        await Executable.RunAsync(["export", "--site", site.SiteFile, "--out", file, .. options]);
        return File.ReadAllLines(file);
    }
}
