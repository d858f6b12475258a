using SolarEdge.Forecasting.Model;
using SolarEdge.Forecasting.Tests.Support;
using SolarEdge.Formats;
using SolarEdge.Physics;

namespace SolarEdge.Forecasting.Tests;

public sealed class InvariantTests
{
    [Fact]
    public void Forecasts_are_finite_ordered_within_the_limit_and_zero_at_night() => Story.Check(24, story =>
    {
        var engine = new Engine(story.Site, story.Options);
        foreach (var (place, (now, tell)) in story.Events().Index())
        {
            tell(engine);
            if (place % 30 == 29)
                AssertSound(story, Ask(engine, story, now));
            Assert.Empty(engine.ReportFaults());
        }
    });

    /// <summary>The busy engine is asked at every turn, and then told the rest; the other is told only the first part.</summary>
    [Fact]
    public void The_same_inputs_give_the_same_bytes_whatever_was_asked_before_or_is_told_after() => Story.Check(12, story =>
    {
        var events = story.Events();
        int known = new Random(story.Seed).Next(events.Count / 2, events.Count - 10);
        Engine quiet = new(story.Site, story.Options), busy = new(story.Site, story.Options);
        foreach (var (now, tell) in story.Events()[..known])
        {
            Tick(quiet, now);
            tell(quiet);
        }
        foreach (var (place, (now, tell)) in events[..known].Index())
        {
            Tick(busy, now);
            tell(busy);
            // A forecast judges the latest power by the evidence so far, so it is asked for once all of an instant is told.
            if (events[place + 1].Now > now)
                busy.Issue(now, now, 2);
            _ = (busy.ReportPlant(), busy.ReportSatellite(), busy.ReportWeights(Variables.Ghi), busy.ReportSources(now));
        }
        Forecast earlier = Ask(busy, story, events[known - 1].Now);
        events[known..].ForEach(later => later.Tell(busy));
        Ask(busy, story, events[^1].Now);

        Assert.Equal(ForecastJson.Write(Ask(quiet, story, events[known - 1].Now)), ForecastJson.Write(earlier));

        // A late measurement does not say when it came, so without this only the questions would tell of the time.
        static void Tick(Engine engine, DateTimeOffset now) =>
            engine.Observe(new("barometer", Variables.Pressure, new(now.AddMinutes(-1), now), 1000));
    });

    private static Forecast Ask(Engine engine, Story story, DateTimeOffset now) =>
        engine.Issue(now, now, 24 * 60 / story.StepMinutes);

    private static void AssertSound(Story story, Forecast forecast)
    {
        Location place = story.Site.Location;
        for (int step = 0; step < forecast.Ghi!.Mean.Length; step++)
        {
            bool night = Enumerable.Range(0, 5).All(
                part => SolarPosition.At(place, forecast.Start + (forecast.Step * (step + (part / 4.0)))).ZenithDeg > 92);
            foreach (var (series, limit) in new[] { (forecast.Ghi, 2300), (forecast.PowerKw!, story.AcKw) })
            {
                double[] quantiles = [.. series.Quantiles.Select(level => level[step])];
                Assert.Equal(quantiles.Order(), quantiles);
                Assert.All(quantiles.Append(series.Mean[step]), value => Assert.InRange(value, 0, night ? 0 : limit));
            }
        }
    }
}
