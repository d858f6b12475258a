using SolarEdge.Forecasting.Model;
using SolarEdge.Forecasting.Quality;
using SolarEdge.Physics.Plants;

namespace SolarEdge.Forecasting.Tests.Quality;

/// <summary>
/// Normalised power, labelled by the pvanalytics authors. The files name no site and hold local time, so a 1 kW plant at
/// 35° N on the prime meridian stands in.
/// </summary>
public class LabelledFileTests(ITestOutputHelper output)
{
    [Theory]
    [InlineData("ac_power_inv_2173_stale_data.csv", 0.95, 0.95)]
    [InlineData("ac_power_inv_2173_interpolated_data.csv", 0.95, 0.9)]
    [InlineData("ac_power_inv_7539_outliers.csv", 0.8, 0.8)]
    public void Labelled_faults_are_found(string file, double precision, double recall)
    {
        var rows = Review(file, file.Contains("7539") ? -15 : 0);

        double hits = rows.Count(row => row.IsLabelled && row.Failed != FailedChecks.None);
        int flagged = rows.Count(row => row.Failed != FailedChecks.None), labelled = rows.Count(row => row.IsLabelled);
        output.WriteLine($"{file}: {hits} hits, {flagged} flagged, {labelled} labelled");
        Assert.InRange(hits / flagged, precision, 1);
        Assert.InRange(hits / labelled, recall, 1);
    }

    [Fact]
    public void Labelled_clipping_is_not_a_fault()
    {
        var clipped = Review("ac_power_inv_7539.csv", -15).Where(row => row.IsLabelled).ToList();

        output.WriteLine($"{clipped.Count} clipped");
        Assert.NotEmpty(clipped);
        Assert.All(clipped, row => Assert.Equal(FailedChecks.None, row.Failed));
    }

    /// <param name="longitudeDeg">-15 for a file in summer time.</param>
    private static List<(bool IsLabelled, FailedChecks Failed)> Review(string file, double longitudeDeg)
    {
        var site = RealSeries.At(35, longitudeDeg, 100) with
        {
            Plant = new Plant([new("main", 1)], [new("field", "main", 1.1, 25, 180)], []),
        };
        var cells = RealSeries.Cells(file).Where(row => row[1].Length > 0).ToList();
        var rows =
            from row in cells
            let start = RealSeries.Time(row[0])
            select new Measurement("meter", Variables.PowerKw, new(start, start.AddMinutes(15)), RealSeries.Number(row[1]));
        return [.. cells.Select(row => bool.Parse(row[2])).Zip(QualityReview.Of(site, rows).Flags)];
    }
}
