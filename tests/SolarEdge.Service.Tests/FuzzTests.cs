using System.Text;
using System.Text.RegularExpressions;
using Microsoft.AspNetCore.Http;
using Microsoft.Extensions.DependencyInjection;
using SolarEdge.Configuration;
using SolarEdge.Formats;
using SolarEdge.Service.Http;
using SolarEdge.Service.Sensors;
using SolarEdge.Service.Tests.Controllers;

namespace SolarEdge.Service.Tests;

/// <summary>The files are only read: nothing that a mutation names is connected to.</summary>
public sealed class FuzzTests : IDisposable
{
    private readonly ScratchFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Fact]
    public void Site_files()
    {
        string[] seeds = [.. Examples().SelectMany(text => new[] { text, ControllerSite.Toml(text) }).Where(Passes(Read))];
        Assert.True(seeds.Length >= 10, $"Only {seeds.Length} examples in the docs are site files.");
        Fuzzer.Run<InputException>(seeds, Read);

        void Read(byte[] input) => SiteFileReader.Parse(Encoding.UTF8.GetString(input), _folder.PathOf("site.toml"), false);
    }

    [Theory]
    [InlineData("a = ", "[")]
    [InlineData("a = ", "{b=")]
    [InlineData("a", ".a")]
    public void A_site_file_nested_without_end_is_refused(string start, string level) => Assert.Throws<InputException>(
        () => SiteFileReader.Parse(start + string.Concat(Enumerable.Repeat(level, 100_000)) + " = 1", "site.toml"));

    [Fact]
    public void Text_that_trips_the_TOML_parser_is_refused() => Assert.Contains(
        "Not valid TOML",
        Assert.Throws<InputException>(() => SiteFileReader.Parse("[site]\ni\\u0000ield\"\n\\", "site.toml")).Message);

    [Fact]
    public void Feed_files()
    {
        const string Site = "[[site]]\nid = \"field\"\nlatitude = 48.7\nlongitude = 2.2\n";
        string[] seeds = [.. Examples().SelectMany(text => new[] { text, Site + text }).Where(Passes(Read))];
        Assert.True(seeds.Length >= 2, $"Only {seeds.Length} examples in the docs are feed files.");
        Fuzzer.Run<InputException>(seeds, Read, rounds: 500);

        void Read(byte[] input)
        {
            File.WriteAllBytes(_folder.PathOf("feed.toml"), input);
            FeedFileReader.Read(_folder.PathOf("feed.toml"), TimeProvider.System, openCredentials: false);
        }
    }

    [Fact]
    public void Topic_payloads() => Fuzzer.Run(["812.5", "\"on\"", """{"a":{"b":[1,"2.5"]},"c":null}"""], input =>
    {
        foreach (string? field in new[] { null, "a.b.1" })
        {
            var (value, fault, _) = TopicPayload.Parse(input, field);
            Assert.True(fault is not null || double.IsFinite(value));
        }
    });

    [Fact]
    public void Price_slots() => Fuzzer.Run<FormatException>(
        [
            """
            [{"start":"2020-06-01T12:00:00Z","end":"2020-06-01T13:00:00Z","value":0.25},
             {"start":"2020-06-01T15:00:00+02:00","end":"2020-06-01T14:00:00Z","price":-0.1}]
            """,
        ],
        input =>
        {
            if (TopicPayload.FindList(input, field: null) is { } list)
                PriceSlots.None.UpdatedBy(PriceSlots.Parse(list, price => price), TestGateway.Noon).At(TestGateway.Noon);
        });

    [Fact]
    public async Task HTTP_queries_are_answered_or_refused()
    {
        await using var gateway = new TestGateway();
        await gateway.StartWithAsync(ControllerSite.Toml());
        var api = gateway.Host.Services.GetRequiredService<HttpApi>();

        Fuzzer.Run<RefusalException>(
            [
                "energy?variable=ghi&from=90m&to=2020-06-02T14:00:00+02:00", "scenarios?count=2", "evcc?quantile=0.2",
                "firm-power?confidence=0.9&from=1h&to=2h", "ramp-probability?size_kw=2&within=30m&from=1h",
                "best-window?load_kw=2&duration=1h&base_load_kw=0.5&to=6h", "measurements?from=-3h&to=2020-06-01T12:00:00Z",
            ],
            input =>
            {
                string[] parts = Encoding.UTF8.GetString(input).Split('?', 2);
                var context = new DefaultHttpContext();
                context.Request.Path = new PathString("/api/v1/" + parts[0]);
                context.Request.QueryString = new("?" + parts.ElementAtOrDefault(1));
                api.AnswerAsync(context).GetAwaiter().GetResult();
                Assert.Contains(context.Response.StatusCode, (int[])[200, 400, 404]);
            });
    }

    private static IEnumerable<string> Examples() =>
        Directory.GetFiles(Path.Combine(AppContext.BaseDirectory, "docs")).Order(StringComparer.Ordinal)
            .SelectMany(page => Regex.Matches(File.ReadAllText(page), "```toml\n(.*?)```", RegexOptions.Singleline))
            .Select(example => example.Groups[1].Value);

    private static Func<string, bool> Passes(Action<byte[]> read) =>
        text => Record.Exception(() => read(Encoding.UTF8.GetBytes(text))) is null;
}
