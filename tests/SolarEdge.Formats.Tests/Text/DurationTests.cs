namespace SolarEdge.Formats.Tests;

public class DurationTests
{
    [Theory]
    [InlineData("10s", 10, "10s"), InlineData("15m", 900, "15m"), InlineData("36h", 129_600, "36h")]
    [InlineData("2d", 172_800, "48h"), InlineData("90m", 5400, "1h30m"), InlineData("1h30m", 5400, "1h30m")]
    public void Reads_and_writes(string text, int seconds, string written)
    {
        Assert.True(Duration.TryParse(text, out var duration));
        Assert.Equal((TimeSpan.FromSeconds(seconds), written), (duration, Duration.Format(duration)));
    }

    [Theory]
    [InlineData(""), InlineData("15"), InlineData("h"), InlineData("-1h"), InlineData("1.5h"), InlineData("1M")]
    [InlineData("30m1h"), InlineData("1h30"), InlineData("99999999999d")]
    public void Refuses(string text) => Assert.False(Duration.TryParse(text, out _));
}
