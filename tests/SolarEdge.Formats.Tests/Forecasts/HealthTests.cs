using System.Text;
using SolarEdge.Forecasting.Model;
using static SolarEdge.Formats.Tests.Samples;

namespace SolarEdge.Formats.Tests;

public class HealthTests
{
    private static readonly Forecast Plain =
        new("field", Noon, Noon, TimeSpan.FromMinutes(15), [0.5], new ForecastSeries([1], [[1]]), null, []);

    [Fact]
    public void Every_reason_has_its_own_bit_and_the_docs_have_the_table()
    {
        var documented = File.ReadLines(Path.Combine(AppContext.BaseDirectory, "messages.md"))
            .SkipWhile(line => !line.StartsWith("| Reason | Bit", StringComparison.Ordinal)).Skip(2)
            .TakeWhile(line => line.Length > 0);

        Assert.Equal(
            typeof(HealthReason).GetFields().Select(field => (string)field.GetRawConstantValue()!).Order(),
            HealthTable.Entries.Select(entry => entry.Reason).Order());
        Assert.Distinct(HealthTable.Entries.Select(entry => entry.Bit));
        Assert.All(HealthTable.Entries, entry => Assert.InRange(entry.Bit, 0, HealthTable.OtherBit - 1));
        Assert.Equal(
            HealthTable.Entries.Select(entry => $"| {entry.Reason} | {entry.Bit} | {entry.Cause} | {entry.Remedy} |")
                .Select(row => row.Replace("`", "")),
            documented.Select(row => row.Replace("`", "")));
    }

    [Theory]
    [InlineData(null, "[]}")]
    [InlineData("", """[],"health":{"state":"good","reasons":[]}}""")]
    [InlineData("no_weather locusts", """[],"health":{"state":"degraded","reasons":["no_weather","locusts"]}}""")]
    public void It_is_written_and_read(string? reasons, string end)
    {
        string[]? names = reasons?.Split(' ', StringSplitOptions.RemoveEmptyEntries);
        byte[] message = ForecastJson.Write(Plain with { HealthReasons = names });

        Assert.EndsWith(end, Encoding.UTF8.GetString(message));
        Assert.Equal(names, ForecastJson.Parse(message).HealthReasons);
    }

    [Theory]
    [InlineData("\"good\"", "an object with state and reasons")]
    [InlineData("""{"reasons":[]}""", "health.state")]
    [InlineData("""{"state":"degraded","reasons":[]}""", "does not fit")]
    [InlineData("""{"state":"good","reasons":["snow"]}""", "does not fit")]
    [InlineData("""{"state":"degraded","reasons":[1]}""", "text in quotes")]
    public void A_wrong_one_is_refused(string health, string complaint)
    {
        string message = $"{Encoding.UTF8.GetString(ForecastJson.Write(Plain))[..^1]},\"health\":{health}}}";

        Assert.Contains(complaint, Assert.Throws<InputException>(() => ForecastJson.Parse(Utf8(message))).Message);
    }
}
