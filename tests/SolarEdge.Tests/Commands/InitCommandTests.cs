using System.Text.RegularExpressions;
using SolarEdge.Configuration;
using SolarEdge.Physics;
using SolarEdge.Physics.Plants;

namespace SolarEdge.Tests.Commands;

public sealed class InitCommandTests : IDisposable
{
    private readonly ScratchFolder _folder = new();

    private string SitePath => _folder.PathOf("site.toml");

    public void Dispose() => _folder.Dispose();

    [Fact]
    public async Task Writes_the_given_plant_facing_the_equator()
    {
        await Init(
            "--id cape --latitude -33.9 --longitude 18.4 --altitude-m 40 --time-zone Africa/Johannesburg --dc-kw 6 --ac-kw 4.6");

        var site = SiteFileReader.Read(SitePath).Site;
        Assert.Equal(("cape", new Location(-33.9, 18.4, 40), "Africa/Johannesburg"), (site.Id, site.Location, site.TimeZone.Id));
        Assert.Equal([new PvArray("field", "main", 6, 25, 0)], site.Plant!.Arrays);
        Assert.Equal(4.6, site.Plant.AcLimitKw);
    }

    [Fact]
    public async Task The_example_is_valid_as_it_is_and_with_its_tables_switched_on()
    {
        Assert.Contains("are an example", (await Init("")).Error);
        Assert.Null(SiteFileReader.Read(SitePath).Site.Plant);

        string everything = Regex.Replace(File.ReadAllText(SitePath), "(?m)^#(?!tilt_deg|azimuth_deg = 180| )", "");
        var file = SiteFileReader.Parse(everything, SitePath);
        Assert.Contains("\n[forecast]\nmethod", everything);
        Assert.Equal(new ForecastSettings(), file.Forecast);
        Assert.NotNull(file.Site.Plant!.Arrays[0].Tracker);
        Assert.Equal((4, 1, 1883), (file.Site.Plant.Horizon.Count, file.Sensors.Count, file.Uplink!.Port));
    }

    [Fact]
    public async Task Never_replaces_a_file()
    {
        _folder.Write("site.toml", "mine");

        (await Init("")).AssertRefused("exists already");
        Assert.Equal("mine", File.ReadAllText(SitePath));
    }

    [Theory]
    [InlineData("--latitude 48", "Give both")]
    [InlineData("--latitude 48,7 --longitude 2", "with a point")]
    [InlineData("--id a\"b", "--id is")]
    [InlineData("--time-zone Paris", "Did you mean \"Europe/Paris\"?")]
    [InlineData("--tilt-deg 20", "Give --dc-kw")]
    [InlineData("--dc-kw 6000 --ac-kw 5", "give both in kW")]
    public async Task Writes_nothing_for_a_bad_option(string options, string expected)
    {
        (await Init(options)).AssertRefused(expected);
        Assert.False(File.Exists(SitePath));
    }

    private Task<Invocation> Init(string options) =>
        Invocation.Of(["init", "--out", SitePath, .. options.Split(' ', StringSplitOptions.RemoveEmptyEntries)]);
}
