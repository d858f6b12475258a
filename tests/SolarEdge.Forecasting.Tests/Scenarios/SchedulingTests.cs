using SolarEdge.Forecasting.Model;
using SolarEdge.Forecasting.Scenarios;
using static SolarEdge.Forecasting.Tests.Support.Sites;

namespace SolarEdge.Forecasting.Tests.Scenarios;

public class SchedulingTests
{
    private static readonly TimeSpan Hour = TimeSpan.FromHours(1);

    private static readonly ScenarioSet Four = new(June, Hour,
    [
        [0, 10, 40, 40, 10],
        [0, 20, 20, 30, 20],
        [0, 30, 60, 10, 30],
        [0, 40, 80, 80, 40],
    ]);

    [Fact]
    public void Part_of_a_step_counts_in_proportion()
    {
        // The sums are 25, 20, 45 and 60.
        var energy = Energy.Over(Four, Hours(1.5, 2.5), [0.125, 0.5, 0.99]);

        Assert.Equal(37.5, energy.Mean);
        Assert.Equal([20, 35, 60], energy.Quantiles);
        Assert.Equal(0, Energy.Over(Four, Hours(7, 9), [0.5]).Mean);
    }

    [Theory]
    [InlineData("Europe/Paris", "2026-03-28T11:00:00Z", new[] { 12, 23, 24.0 })]
    [InlineData("Europe/Paris", "2026-10-24T10:00:00Z", new[] { 12, 25, 24.0 })]
    [InlineData("America/Santiago", "2026-09-05T16:00:00Z", new[] { 12, 23, 24.0 })]
    [InlineData("America/Havana", "2026-10-31T16:00:00Z", new[] { 12, 25, 24.0 })]
    [InlineData("Asia/Kathmandu", "2026-06-01T06:00:00Z", new[] { 12.25, 24, 24 })]
    public void Days_are_the_sites_own(string zone, string now, double[] hours)
    {
        var start = DateTimeOffset.Parse(now, System.Globalization.CultureInfo.InvariantCulture);
        var oneKw = new ScenarioSet(start, Hour, [[.. Enumerable.Repeat(1f, 72)]]);

        var days = Energy.ByDay(oneKw, start, TimeZoneInfo.FindSystemTimeZoneById(zone), []);

        Assert.Equal(hours, days.Select(day => day.Energy.Mean));
        Assert.Equal(DateOnly.FromDateTime(start.UtcDateTime), days[0].Date);
    }

    [Fact]
    public void Firm_power_is_the_lowest_of_a_path_and_not_of_the_quantiles()
    {
        // The paths' lowest values are 10, 20, 10 and 40; the medians of the steps are 25, 50 and 35.
        Assert.Equal(15, Commitments.FirmPower(Four, Hours(1, 4), confidence: 0.5));
        Assert.Equal(10, Commitments.FirmPower(Four, Hours(1, 4), confidence: 0.9));
        Assert.Equal(0, Commitments.FirmPower(Four, Hours(0.5, 4), confidence: 0.5));
        Assert.Equal(0, Commitments.FirmPower(Four, Hours(2, 6), confidence: 0.5));
    }

    [Fact]
    public void A_ramp_may_take_several_steps()
    {
        Assert.Equal(new(0.25, 0.25, 0.5), Commitments.RampProbability(Four, Hours(1, 4), size: 40, Hour));
        Assert.Equal(new(0.5, 0.25, 0.5), Commitments.RampProbability(Four, Hours(0, 4), size: 50, 2 * Hour));
        Assert.Equal(new(0, 0, 0), Commitments.RampProbability(Four, Hours(2, 3), size: 1, Hour));
    }

    [Fact]
    public void The_best_window_has_most_of_the_load_supplied()
    {
        Assert.Equal(new(Hours(2, 4), 0.8125, 0.5), Commitments.BestWindow(Four, Hours(0, 5), 2 * Hour, load: 40));
        Assert.Equal(Hours(2, 3), Commitments.BestWindow(Four, Hours(0, 5), Hour, load: 5)!.Window);
        Assert.Equal(Hours(2.5, 3.5), Commitments.BestWindow(Four, Hours(2.5, 9), Hour, load: 30, baseLoad: 10)!.Window);
        Assert.Null(Commitments.BestWindow(Four, Hours(4, 9), 2 * Hour, load: 40));
    }

    private static Interval Hours(double from, double to) => new(June.AddHours(from), June.AddHours(to));
}
