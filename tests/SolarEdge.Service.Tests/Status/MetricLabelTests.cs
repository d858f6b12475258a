using SolarEdge.Service.Status;
using static SolarEdge.Service.Tests.Controllers.ControllerSite;
using static SolarEdge.Service.Tests.TestGateway;

namespace SolarEdge.Service.Tests.Status;

public sealed class MetricLabelTests : StatusTestBase
{
    [Fact]
    public async Task Refusals_are_bounded_stay_text_and_clear()
    {
        const string Odd = "a\"} 1\n\\<b>";
        await Running.StartAsync();
        foreach (string source in Enumerable.Range(0, 40).Select(i => $"s{i}").Append("gefs").Append(Odd))
            await DeliverAsync(source, "{");

        var metrics = await Scrape.OfAsync(Running);
        Assert.Equal(42, metrics["solaredge_products_total refused"]);
        Assert.Equal(
            16, metrics.Keys.Count(key => key.StartsWith("solaredge_problem product_refused", StringComparison.Ordinal)));
        Assert.Equal(1, metrics["""solaredge_problem product_refused a"} 1\\u000a\\<b> warning"""]);
        Assert.Contains("gefs was refused", await Running.GetTextAsync("status"));

        await DeliverAsync("gefs", Message(Weather(500)));
        Assert.DoesNotContain("gefs was refused", await Running.GetTextAsync("status"));
        Running.Clock.Advance(TimeSpan.FromHours(25));
        Assert.DoesNotContain("product_refused", Kinds(await Running.GetAsync("status")));
    }

    [Fact]
    public async Task Names_that_are_cut_within_a_character_do_not_repeat_a_series()
    {
        string stem = new('a', 63);
        await Running.StartAsync();
        await DeliverAsync(stem + "\U0001F600", "{");
        await DeliverAsync(stem + "\U00010000", "{");

        string[] lines = (await Scrape.TextAsync(Running)).Split('\n');
        Assert.Contains($"subject=\"{stem}\"", Assert.Single(lines, line => line.Contains(stem, StringComparison.Ordinal)));
    }

    [Fact]
    public async Task A_label_comes_through_the_parser_as_it_was()
    {
        string page = new Exposition().Gauge("a", "Help.").Add(1.5e21, ("b", "\\n\n\"é")).Add(double.NaN).ToString();

        Assert.Equal(KeyValuePair.Create("""a \\n\n"\xe9""", 1.5e21), Assert.Single(await Scrape.ParseAsync(page)));
    }
}
