using SolarEdge.Forecasting.Blending;
using SolarEdge.Forecasting.Inputs;
using SolarEdge.Forecasting.Model;
using SolarEdge.Forecasting.Sky;
using SolarEdge.Forecasting.Tests.Support;
using static SolarEdge.Forecasting.Tests.Support.Sites;

namespace SolarEdge.Forecasting.Tests.Inputs;

public sealed class ArchiveSizeTests
{
    [Theory]
    [InlineData(256, 7, 408, 60, 256, 7, 408)]
    [InlineData(51, 7, 1536, 15, 51, 7, 1536)]
    [InlineData(51, 31, 408, 60, 51, 5, 408)]
    [InlineData(256, 32, 1536, 15, 64, 6, 1536)]
    [InlineData(256, 1, 4096, 1, 64, 1, 3689)]
    public void Only_a_vast_run_is_cut_down(
        int members, int side, int steps, int minutes, int keptMembers, int keptSide, int keptSteps)
    {
        var run = new WeatherRun(Run("a", June, members, side, steps, minutes), new SiteSky(Paris));

        Assert.Equal(
            (keptMembers, keptSide, keptSteps), (run.Ghi!.MemberCount, run.Cells!.Rows, run.Covered.Seconds / 60 / minutes));
        Assert.InRange(run.Bytes, 1, RunSize.MaxBytes);
    }

    [Fact]
    public void The_cells_that_are_kept_are_those_around_the_site() => Assert.Equal(
        [.. Enumerable.Range(13, 5).SelectMany(row => Enumerable.Range((31 * row) + 13, 5))],
        RunSize.Fit(Run("a", June, 1, 31, 408, 60), 408).Product.Cells!.Ghi.Select(cell => (int)cell[0]));

    [Fact]
    public void A_heavy_source_loses_its_oldest_runs_and_a_light_one_none()
    {
        var sky = new SiteSky(Paris);
        var archive = new WeatherArchive(sky);
        for (int hour = 0; hour < 48; hour++)
        {
            var now = June.AddHours(hour);
            archive.Add("light", new(Run("light", now, 1, 1, 48, 60), sky));
            // Its gaps keep every run in use.
            archive.Add("heavy", new(Run("heavy", now, 256, 19, 408, 60, float.NaN), sky));
        }

        Assert.Equal([16, 8], archive.Sources.Select(source => source.Runs.Count));
        Assert.Equal(June.AddHours(47), archive.Sources[0].Runs[0].StatedRun);
        Assert.InRange(archive.Sources.Sum(source => source.Bytes), 1, WeatherArchive.MaxBytes);
    }

    [Fact]
    public void Samples_that_wait_for_their_outcome_keep_no_run_alive()
    {
        var site = new SimulatedSite(Paris, SimulatedSite.Hourly());
        void Live(DateTimeOffset from) => site.Live(from, 1, time =>
        {
            site.MeasureGhi(time, 0.5);
            WeatherProduct run = site.Product(time.AddHours(1), (_, _) => 0.5, members: 3);
            var cells = Run("model", run.Start, 3, 3, run.Variables[Variables.Ghi][0].Length, 60).Cells;
            Assert.Null(site.Engine.Accept(run with { Cells = cells }));
        });
        Live(June);
        Live(June.AddDays(1));

        object[] reachable = [.. ObjectGraph.Reachable(site.Engine)];

        Assert.InRange(reachable.OfType<ExpertForecast?[]>().Count(), 20, int.MaxValue);
        Assert.Equal(reachable.OfType<WeatherSource>().Single().Runs.Count, reachable.OfType<WeatherRun>().Count());
    }

    private static WeatherProduct Run(
        string source, DateTimeOffset at, int members, int side, int steps, int minutes, float ghi = 1)
    {
        float[] Series(float value) => [.. Enumerable.Repeat(value, steps)];
        return new(
            source, at, at, at, TimeSpan.FromMinutes(minutes),
            new Dictionary<string, float[][]> { [Variables.Ghi] = [.. Enumerable.Repeat(Series(ghi), members)] },
            new(side, side, 0.1, [.. Enumerable.Range(0, side * side).Select(cell => Series(cell))]));
    }
}
