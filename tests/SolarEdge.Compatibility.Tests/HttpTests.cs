using System.Text.Json.Nodes;
using System.Text.RegularExpressions;

namespace SolarEdge.Compatibility.Tests;

[Collection(nameof(Services))]
public sealed partial class HttpTests(Services services)
{
    /// <summary>Labels whose values are fixed names that alert rules match.</summary>
    private static readonly string[] NamedLabels = ["state", "check", "result", "severity"];

    [Theory, EveryRelease]
    public Task Routes_keep_their_status_type_and_keys(string version)
    {
        var release = new Release(version);
        return release.AssertKeptAsync("routes.txt", async () =>
        {
            List<string> seen = [];
            foreach (string route in File.ReadAllLines(release.PathOf("requests.txt")))
            {
                using var reply = await services[version].GetAsync(route);
                string type = reply.Content.Headers.ContentType?.MediaType ?? "";
                seen.Add($"{route} {(int)reply.StatusCode} {type}");
                // The schemas and the OpenAPI file describe the rest, and may be laid out anew.
                if (type.EndsWith("json", StringComparison.Ordinal) && !route.EndsWith(".json", StringComparison.Ordinal))
                    seen.AddRange(JsonOutline.Types(route, await reply.Content.ReadAsStringAsync()));
            }
            return seen;
        });
    }

    [Theory, EveryRelease]
    public Task Metrics_keep_their_names_types_and_labels(string version) =>
        new Release(version).AssertKeptAsync(
            "metrics.txt", async () => [.. (await services[version].TextAsync("/metrics")).Split('\n').SelectMany(Describe)]);

    [Theory, EveryRelease]
    public async Task Evcc_and_emhass_get_the_mean_power_in_watts(string version)
    {
        var service = services[version];

        var (forecast, evcc, emhass) = await service.OfOneForecastAsync(async () =>
            (await service.JsonAsync("forecast"), await service.JsonAsync("evcc"), await service.JsonAsync("emhass")));

        double[] watts = [.. forecast["power_kw"]!["mean"]!.AsArray().Select(kw => 1000 * (double)kw!)];
        Assert.Contains(watts, value => value > 10_000);
        Assert.Equal((string?)forecast["start"], (string?)evcc[0]!["start"]);
        Assert.Equal(watts, Numbers(evcc.AsArray().Select(slot => slot!["value"])), AreClose);
        Assert.Equal([.. watts, 0], Numbers(emhass.AsObject().Select(step => step.Value)), AreClose);

        // The forecast message has five digits.
        static bool AreClose(double one, double other) => Math.Abs(one - other) <= 11;

        static IEnumerable<double> Numbers(IEnumerable<JsonNode?> nodes) => nodes.Select(node => (double)node!);
    }

    private static IEnumerable<string> Describe(string line) => line.Split(' ', '{') switch
    {
        ["#", "TYPE", var name, var type] => [$"{name} is a {type}"],
        ["#" or "", ..] or [] => [],
        [var name, ..] => Label().Matches(line)
            .Select(label => $"{name} has {(NamedLabels.Contains(label.Groups[1].Value) ? label.Value : label.Groups[1].Value)}")
            .Append($"{name} has a sample"),
    };

    [GeneratedRegex("""(\w+)="[^"]*" """, RegexOptions.IgnorePatternWhitespace)]
    private static partial Regex Label();
}
