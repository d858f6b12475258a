using System.Text.Json.Nodes;

namespace SolarEdge.Tests.Commands;

public sealed class BatteryCommandTests : IDisposable
{
    private const string Place = "[site]\nid = \"s\"\nlatitude = 48.7\nlongitude = 0\n";
    private const string Plant = "[[inverter]]\nid = \"i\"\nac_kw = 10\n"
        + "[[array]]\nid = \"a\"\ninverter = \"i\"\ndc_kw = 10\ntilt_deg = 30\nazimuth_deg = 180\n";
    private const string Battery = "[battery]\ncapacity_kwh = 12\npower_kw = 5\n[grid]\nexport_limit_kw = 2\n"
        + "[load]\npower_kw = 1\n[tariff]\nimport_price = 0.3\nexport_price = 0.1\ncurrency = \"[EUR]\"\n";

    private static readonly DateTimeOffset Start = new(2021, 6, 1, 0, 0, 0, TimeSpan.Zero);

    private readonly ScratchFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    /// <summary>Simulated hourly power for five days.</summary>
    private string Measurements(Func<int, bool>? keep = null, double laterFactor = 1) => _folder.Write(
        "power.csv",
        "start,end,power_kw\n" + string.Concat(Enumerable.Range(0, 120).Where(keep ?? (_ => true)).Select(hour =>
        {
            double kw = Math.Max(0, -Math.Cos((hour + 0.5) * Math.PI / 12)) * (8 - hour / 24 % 2 * 4);
            kw *= hour < 84 ? 1 : laterFactor;
            return FormattableString.Invariant($"{Start.AddHours(hour):s}Z,{Start.AddHours(hour + 1):s}Z,{kw:0.000}\n");
        })));

    private Task<Invocation> Run(string site, string measurements, string to, params string[] more) => Invocation.Of(
    [
        "battery", "--site", _folder.Write("site.toml", site), "--measurements", measurements,
        "--from", "2021-06-03", "--to", to, "--horizon", "24h", .. more,
    ]);

    [Fact]
    public async Task The_table_prices_every_policy_and_a_gap_is_told_of()
    {
        string gappy = Measurements(hour => hour is not (48 or 58 or 59));
        var run = await Run(Place + Plant + Battery, gappy, "2021-06-04", "--every", "6h");

        Assert.Equal(0, run.Status);
        Assert.Contains("left out for every policy: 2.", run.Error);
        Assert.Contains("No product was available", run.Error);
        Assert.Matches(@"(?s)cost in \[EUR\].*no-forecast.*climatology.*raw.*plan.*perfect.*of 4 fixed rules", run.Output);
    }

    [Fact]
    public async Task Later_measurements_change_nothing()
    {
        var bright = await Run(Place + Plant + Battery, Measurements(), "2021-06-04T12:00:00Z", "--json");
        var dull = await Run(Place + Plant + Battery, Measurements(laterFactor: 0.1), "2021-06-04T12:00:00Z", "--json");

        Assert.Equal((0, bright.Output), (dull.Status, dull.Output));
        var policies = JsonNode.Parse(bright.Output)!["policies"]!.AsArray();
        Assert.Equal(["no-forecast", "climatology", "raw", "plan", "perfect"], policies.Select(one => (string)one!["name"]!));
        Assert.Equal(policies.Min(policy => (double)policy!["cost"]!), (double)policies[^1]!["cost"]!);
    }

    [Fact]
    public async Task What_is_missing_is_named()
    {
        const string Site = Place + Plant + Battery;

        (await Run(Place + Battery, Measurements(), "2021-06-04")).AssertRefused("describes no plant");
        (await Run(Place + Plant, Measurements(), "2021-06-04")).AssertRefused("describes no battery");
        (await Run(Site, Measurements(), "2021-06-02")).AssertRefused("after --from");
        (await Run(Site, Measurements(), "2021-06-04", "--every", "20m")).AssertRefused("multiple of 15m");
        (await Run(Site, Measurements(hour => hour < 40), "2021-06-04")).AssertRefused("no power_kw above zero");
    }
}
