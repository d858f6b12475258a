using SolarEdge.Forecasting.Model;
using SolarEdge.Forecasting.Tests.Quality;
using SolarEdge.Forecasting.Tests.Support;
using static SolarEdge.Forecasting.Tests.Support.Sites;

namespace SolarEdge.Forecasting.Tests.Training;

public sealed class BegunStepTests(ITestOutputHelper output)
{
    private static readonly TimeSpan Step = TimeSpan.FromMinutes(15);
    private static readonly DateTimeOffset Noon = June.AddHours(12);

    /// <summary>Ten dark minutes and then five of a clear sky cannot average to much more than 0.5 of it.</summary>
    [Theory]
    [InlineData(Variables.Ghi, Variables.Ghi)]
    [InlineData(Variables.PowerKw, Variables.PowerKw)]
    [InlineData(Variables.Ghi, Variables.PowerKw)]
    public void What_is_measured_of_a_step_is_in_every_quantile(string measured, string forecast)
    {
        var site = new SimulatedSite(Paris, new());
        double Clear(string variable, DateTimeOffset start, TimeSpan length) =>
            (variable == Variables.Ghi ? site.Sky.ClearGhi : site.Sky.Plant!.ClearPower).Mean(
                Sky.Period.Of(new(start, start + length)));
        for (int minute = -120; minute < 10; minute++)
        {
            var row = new Interval(Noon.AddMinutes(minute), Noon.AddMinutes(minute + 1));
            double index = (minute is >= 0 and < 9 ? 0.2 : 0.9) + (0.01 * Math.Sin(minute));
            site.Engine.Observe(new("sensor", measured, row, index * Clear(measured, row.Start, row.Length)));
        }

        Forecast issued = site.Engine.Issue(Noon.AddSeconds(605), Noon, 2);

        float[][] quantiles = (forecast == Variables.Ghi ? issued.Ghi : issued.PowerKw)!.Quantiles;
        Assert.InRange(quantiles[0][0] / Clear(forecast, Noon, Step), 0.16, 0.5);
        Assert.InRange(quantiles[^1][0] / Clear(forecast, Noon, Step), 0.3, 0.62);
        Assert.InRange(quantiles[^1][1] / Clear(forecast, Noon + Step, Step), 0.8, 1.5);
        // Scenarios, and so what controllers are told, are of the five minutes that are left.
        float[] toCome = new float[9];
        (forecast == Variables.Ghi ? issued.Ghi : issued.PowerKw)!.EvenQuantiles(issued.Levels, 0, toCome);
        Assert.InRange(toCome[4] / Clear(forecast, Noon, Step), 0.7, 1.1);
    }

    [Fact]
    public void A_step_of_which_little_was_measured_keeps_its_whole_range()
    {
        var site = new SimulatedSite(Paris, new());
        site.Engine.Observe(new("mast", Variables.Ghi, new(Noon.AddMinutes(9), Noon.AddMinutes(10)), 400));

        float[][] quantiles = site.Engine.Issue(Noon.AddSeconds(605), Noon, 2).Ghi!.Quantiles;

        Assert.True(quantiles[^1][0] - quantiles[0][0] > 0.5 * (quantiles[^1][1] - quantiles[0][1]));
    }

    [Theory]
    [InlineData("dtu")]
    [InlineData("bon")]
    [InlineData("tbl")]
    public void On_real_data_the_error_falls_as_the_step_goes_by_and_the_bands_hold(string name)
    {
        var (site, all) = RealSeries.Ghi(name);
        Measurement[] rows = [.. all.Where(row => row.Interval.End > all[^1].Interval.End.AddDays(name == "dtu" ? -61 : -180))];
        var outcomes = rows.GroupBy(row => StepOf(row.Interval.Start))
            .Where(step => step.Sum(row => row.Interval.Length.Ticks) == Step.Ticks)
            .ToDictionary(step => step.Key, step => step.Average(row => row.Value));
        var engine = new Engine(site, new() { Horizon = TimeSpan.FromHours(1) });
        var scores = new (double Crps, double Held, int Count)[3];
        foreach (Measurement row in rows)
        {
            engine.Observe(row);
            DateTimeOffset now = row.Interval.End, start = StepOf(now);
            if (now.Minute % 5 != 0 || now < rows[0].Interval.End.AddDays(14)
                || outcomes.GetValueOrDefault(start) is not (> 30 and var seen))
                continue;
            double[] quantiles = [.. engine.Issue(now.AddSeconds(5), start, 1).Ghi!.Quantiles.Select(level => (double)level[0])];
            ref var score = ref scores[now.Minute / 5 % 3];
            score.Crps +=
                2 * quantiles.Select((value, i) => (seen - value) * (((i + 1) / 20.0) - (seen < value ? 1 : 0))).Average();
            score.Held += quantiles[1] <= seen && seen <= quantiles[17] ? 1 : 0;
            score.Count++;
        }

        double[] crps = [.. scores.Select(score => score.Crps / score.Count)];
        output.WriteLine(string.Join("; ", scores.Select(it => $"{it.Crps / it.Count:0.00} W/m², {it.Held / it.Count:P0}")));
        Assert.InRange(crps[1] / crps[0], 0, 0.7);
        Assert.InRange(crps[2] / crps[0], 0, 0.35);
        Assert.All(scores, score => Assert.InRange(score.Held / score.Count, 0.74, 0.88));
    }

    private static DateTimeOffset StepOf(DateTimeOffset time) => time.AddTicks(-(time.UtcTicks % Step.Ticks));
}
