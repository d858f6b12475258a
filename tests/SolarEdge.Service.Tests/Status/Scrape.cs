using System.Globalization;

namespace SolarEdge.Service.Tests.Status;

/// <summary>Reads metrics with the parser of python3-prometheus-client.</summary>
internal static class Scrape
{
    private const string Script = """
        import sys
        from prometheus_client.parser import text_string_to_metric_families as parse
        for family in parse(open(sys.argv[1], encoding="utf-8").read()):
            assert family.type != "unknown" and family.documentation, family.name
            for sample in family.samples:
                print(" ".join([sample.name, *map(lambda label: ascii(label)[1:-1], sample.labels.values())]), sample.value)
        """;

    public static async Task<string> TextAsync(TestGateway gateway)
    {
        using var http = gateway.CreateHttpClient();
        using var reply = await http.GetAsync("/metrics");
        Assert.Equal("text/plain; version=0.0.4; charset=utf-8", $"{reply.Content.Headers.ContentType}");
        return await reply.Content.ReadAsStringAsync();
    }

    public static async Task<Dictionary<string, double>> OfAsync(TestGateway gateway) =>
        await ParseAsync(await TextAsync(gateway));

    /// <returns>By the name and the labels' values, parted by spaces. A repeated series fails.</returns>
    public static async Task<Dictionary<string, double>> ParseAsync(string text)
    {
        using var folder = new ScratchFolder();
        using var python = ChildProcess.Start("/usr/bin/python3", "-c", Script, folder.Write("metrics", text));
        Assert.True(await python.WaitForExitAsync() == 0, python.Output);
        return python.Output.Split('\n', StringSplitOptions.RemoveEmptyEntries).ToDictionary(
            line => line[..line.LastIndexOf(' ')],
            line => double.Parse(line[line.LastIndexOf(' ')..], CultureInfo.InvariantCulture));
    }
}
