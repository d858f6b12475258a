using SolarEdge.Forecasting.Model;
using SolarEdge.Forecasting.Numerics;
using SolarEdge.Forecasting.Sky;

namespace SolarEdge.Forecasting.Tests.Support;

/// <summary>Feeds an engine simulated hourly data, stated as clear-sky indices.</summary>
internal sealed class SimulatedSite(Site site, EngineOptions options)
{
    public static readonly TimeSpan Hour = TimeSpan.FromHours(1);

    public Engine Engine { get; } = new(site, options);

    public SiteSky Sky { get; } = new(site);

    public static EngineOptions Hourly(string method = EngineOptions.AutoMethod) =>
        new() { Step = Hour, Horizon = TimeSpan.FromHours(48), Method = method };

    /// <summary>An index from 0.15 to 1 that holds for a UTC day and cannot be told from the days before.</summary>
    public static double DailyIndex(DateTimeOffset time) =>
        0.15 + (0.85 * new SplitMix((ulong)(time.ToUnixTimeSeconds() / Period.Day)).NextDouble());

    public double ClearWm2(DateTimeOffset start, TimeSpan length) => Sky.ClearGhi.Mean(Period.Of(new(start, start + length)));

    /// <summary>The power of the plant as described, over an hour with a given index of GHI.</summary>
    public double PowerKw(DateTimeOffset start, double index)
    {
        Span<float> value = [(float)index];
        Sky.Plant!.ToPowerKw(
            Period.Of(new(start, start + Hour)), value, PlantResponse.TypicalTempAirC, PlantResponse.TypicalWindSpeedMs);
        return value[0];
    }

    public WeatherProduct Product(
        DateTimeOffset run, Func<DateTimeOffset, int, double> indexOf, int members = 1, int steps = 48, int stepHours =
            1, string source = "model")
    {
        TimeSpan step = stepHours * Hour;
        float[] Member(int member) =>
            [.. Enumerable.Range(0, steps).Select(i => run + (i * step)).Select(time =>
                (float)(indexOf(time, member) * ClearWm2(time, step)))];
        return new(source, run, run, run, step, new Dictionary<string,
            float[][]>
        { [Variables.Ghi] = [.. Enumerable.Range(0, members).Select(Member)] });
    }

    public void MeasureGhi(DateTimeOffset start, double index) =>
        Engine.Observe(new("mast", Variables.Ghi, new(start, start + Hour), index * ClearWm2(start, Hour)));

    /// <summary>Lives through whole days with a run at each midnight, and returns the midnight that ends them.</summary>
    public DateTimeOffset Live(
        DateTimeOffset from, int days, Action<DateTimeOffset> measure, Func<DateTimeOffset, Product>? runAt = null)
    {
        for (int hour = 0; hour <= 24 * days; hour++)
        {
            DateTimeOffset now = from.AddHours(hour);
            if (hour > 0)
                measure(now - Hour);
            if (hour % 24 == 0 && runAt is not null)
                Assert.Null(Engine.Accept(runAt(now)));
        }
        return from.AddDays(days);
    }

    /// <summary>The mean, P10 and P90 of the GHI index, for the hour that begins some hours after the issue.</summary>
    public (double Mean, double Low, double High) GhiIndexAt(DateTimeOffset issued, int hoursAhead)
    {
        ForecastSeries ghi = Engine.Issue(issued, issued, hoursAhead + 1).Ghi!;
        double clearWm2 = ClearWm2(issued.AddHours(hoursAhead), Hour);
        return (ghi.Mean[^1] / clearWm2, ghi.Quantiles[1][^1] / clearWm2, ghi.Quantiles[17][^1] / clearWm2);
    }
}
