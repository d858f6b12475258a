using SolarEdge.Forecasting.Model;
using SolarEdge.Views.Terminal;

namespace SolarEdge.Tests.Views.Terminal;

public class ForecastViewTests
{
    private static readonly DateTimeOffset Start = new(2020, 6, 1, 0, 0, 0, TimeSpan.Zero);

    /// <summary>Constant light from 08:00 to 16:00 UTC.</summary>
    internal static Forecast TwoDays { get; } = new(
        "north-field", Start.AddMinutes(3), Start, TimeSpan.FromMinutes(15), [0.1, 0.25, 0.5, 0.75, 0.9], Series(500), Series(2),
        [new("gefs", TimeSpan.FromMinutes(363), InputState.Stale), new("[red]mast\u001b", null, InputState.Missing)]);

    [Fact]
    public void Tables_are_in_local_time_and_leave_out_the_night()
    {
        string text = Show(TwoDays, Start.AddMinutes(5));

        Assert.Matches(@"Mon 10:00 \W+ 100 \W+ 500 \W+ 900 \W+ 0.40 \W+ 2.00 \W+ 3.60 ", text);
        Assert.Matches(@"Mon 1 Jun from 02:00 \W+ 4000 \W+ 16.00 ", text);
        Assert.Matches(@"Tue 2 Jun \W+ 4000 \W+ 16.00 ", text);
        Assert.DoesNotContain("Mon 09:00", text);
        Assert.DoesNotContain("Mon 18:00", text);
    }

    [Fact]
    public void Names_of_inputs_stay_text() =>
        Assert.Contains("gefs stale (6h3m old), [red]mast\\u001b missing", Show(TwoDays, Start));

    [Theory, InlineData(5, "2m ago\nInputs"), InlineData(60, "overdue"), InlineData(3000, "has run out"),
        InlineData(-60, "clock")]
    public void Says_how_old_it_is(int minutes, string expected) =>
        Assert.Contains(expected, Show(TwoDays, Start.AddMinutes(minutes)));

    [Fact]
    public void The_chart_draws_the_median_within_its_bands()
    {
        string[] rows =
            [.. Show(TwoDays, Start).Split('\n').SkipWhile(line => !line.StartsWith("Power (kW)", StringComparison.Ordinal))];

        // The axis reaches 4 kW, so a row is 0.4 kW; the column is at noon on the first day.
        Assert.StartsWith("      4 ", rows[1]);
        Assert.Equal(" ░▒▒▒█▒▒░░", string.Concat(rows[1..11].Select(row => row[9 + 91 / 4])));
    }

    [Fact]
    public void Shows_a_polar_night_without_a_plant() =>
        Assert.Contains("No daylight in the next 24h", Show(TwoDays with { Ghi = Series(0), PowerKw = null }, Start));

    private static ForecastSeries Series(float median)
    {
        return new ForecastSeries(Day(median), [.. new[] { 0.2f, 0.6f, 1, 1.6f, 1.8f }.Select(share => Day(share * median))]);

        static float[] Day(float value) => [.. Enumerable.Range(0, 192).Select(step => step % 96 is >= 32 and < 64 ? value : 0)];
    }

    private static string Show(Forecast forecast, DateTimeOffset now)
    {
        using var text = new StringWriter();
        var console = Consoles.For(text);
        console.Profile.Capabilities.Unicode = true;
        ForecastView.Write(console, forecast, TimeZoneInfo.FindSystemTimeZoneById("Europe/Paris"), now);
        return text.ToString();
    }
}
