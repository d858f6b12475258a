using System.Numerics;
using MathNet.Numerics.LinearAlgebra;
using SolarEdge.Forecasting.Numerics;
using SolarEdge.Forecasting.Satellite.Analogs;
using SolarEdge.Forecasting.Satellite.Diagnostics;
using SolarEdge.Forecasting.Sky;

namespace SolarEdge.Forecasting.Tests.Satellite;

public sealed class AnalogPartsTests
{
    private static readonly int[] Everywhere = [.. Enumerable.Range(0, Frame.CellCount)];

    [Fact]
    public void Otsu_splits_where_the_variance_within_the_classes_is_least()
    {
        // Within-class variances, for upper classes from bins 1 to 5: 1.527, 0.556, 0.491, 0.978 and 2.249.
        Assert.Equal(3, CloudFeatures.OtsuThreshold([8, 7, 2, 6, 9, 4]));
        Assert.Equal(0, CloudFeatures.OtsuThreshold([0, 5, 0]));
    }

    [Fact]
    public void The_hull_holds_the_cells_that_no_line_separates_from_the_chosen_ones()
    {
        const int Side = 7;
        var normals = Enumerable.Range(0, 225).Select(i => (North: (i / 15) - 7, East: (i % 15) - 7));
        var random = new SplitMix(1);
        for (int trial = 0; trial < 100; trial++)
        {
            int[] points = [.. Enumerable.Range(0, 1 + (trial % 6)).Select(_ => random.Next(Side * Side))];
            bool[] chosen = [.. Enumerable.Range(0, Side * Side).Select(points.Contains)], inside = new bool[Side * Side];

            ConvexHull.Fill(chosen, Side, inside);

            bool IsCutOff(int cell) => normals.Any(normal => points.All(p =>
                (((p / Side) - (cell / Side)) * normal.North) + (((p % Side) - (cell % Side)) * normal.East) > 0));
            Assert.Equal(Enumerable.Range(0, Side * Side).Select(cell => !IsCutOff(cell)), inside);
        }
    }

    [Fact]
    public void Features_tell_one_cloud_from_scattered_ones_and_from_none()
    {
        var one = CloudFeatures.Of(
            FrameOf((north, east) => Math.Abs(north) <= 1 && Math.Abs(east) <= 1 ? 0.25f : 0.95f), Everywhere);
        var four = CloudFeatures.Of(
            FrameOf((north, east) => Math.Abs(north) == 2 && Math.Abs(east) == 2 ? 0.25f : 1), Everywhere);

        Assert.Equal(0, one.SquaredDistance(new(9 / 225f, 1, 0.05f, 0.75f)), 1e-8);
        Assert.Equal(0, four.SquaredDistance(new(4 / 225f, 4 / 25f, 0, 0.75f)), 1e-8);
        Assert.Equal(0, CloudFeatures.Of(FrameOf((north, _) => north > 0 ? 1 : 0.96f), Everywhere).Fraction);
        Assert.False(CloudFeatures.Of(FrameOf((north, _) => north > 0 ? 1 : float.NaN), Everywhere).IsKnown);
    }

    [Fact]
    public void The_mask_is_connected_and_has_a_least_size()
    {
        float[] walled = [.. Everywhere.Select(cell => cell % Frame.Side == 10 ? 0.5f : 0.95f)];
        float[] weak = [.. Everywhere.Select(cell => cell % Frame.Side == Frame.Reach ? float.NaN : 0.5f)];

        Assert.Equal(Everywhere.Where(cell => cell % Frame.Side < 10), CorrelationMask.Flood(walled));
        Assert.Equal(CorrelationMask.LeastCells, CorrelationMask.Flood(weak).Count(cell => weak[cell] > 0));
        Assert.Empty(CorrelationMask.Flood([.. Everywhere.Select(_ => float.NaN)]));
    }

    [Fact]
    public void Translation_finds_a_displaced_cloud_but_not_outside_the_mask()
    {
        static Frame CloudAt(int row, int column) => FrameOf((north, east) =>
            1 - (0.8f * MathF.Exp(-(((north - row) * (north - row)) + ((east - column) * (east - column))) / 6f)));
        int moved = Frame.Centre + Frame.Side - 2;

        var match = new Translation(CloudAt(0, 0), Everywhere).Match(CloudAt(1, -2));

        Assert.Equal(moved, match.SiteCell);
        Assert.InRange(match.Correlation, 0.999, 1.001);
        Assert.InRange(match.Unmoved, 0.5, 0.9);
        Assert.NotEqual(moved, new Translation(CloudAt(0, 0), [.. Everywhere.Except([moved])]).Match(CloudAt(1, -2)).SiteCell);
    }

    [Fact]
    public void Components_carry_the_variances_of_a_singular_value_decomposition()
    {
        const int Rows = 60, Width = 9;
        var random = new SplitMix(2);
        double[] data = [.. Enumerable.Range(0, Rows * Width).Select(i => random.NextDouble() / Math.Pow(2, i % Width))];
        var matrix = Matrix<double>.Build.DenseOfRowMajor(Rows, Width, data);
        var singular = matrix.MapIndexed((_, column, value) => value - matrix.Column(column).Average()).Svd().S;

        var components = new PrincipalComponents(Array.ConvertAll(data, value => (float)value), Width, 3);

        float[] scores = new float[3], squares = new float[3];
        foreach (double[] row in data.Chunk(Width))
        {
            components.Project(Array.ConvertAll(row, value => (float)value), scores);
            squares = [.. squares.Zip(scores, (sum, score) => sum + (Width * score * score))];
        }
        Assert.All(Enumerable.Range(0, 3), i => Assert.Equal(1, Math.Sqrt(squares[i]) / singular[i], 0.01));
    }

    [Fact]
    public void The_local_regression_follows_a_trend_and_weighs_its_residuals()
    {
        float[] offsets = [.. Enumerable.Range(1, 80).Select(n => n / 20f)];
        float[] successors = [.. offsets.Select((offset, n) => n == 5 ? float.NaN : 0.3f + (0.1f * offset))];

        Assert.Equal(0.3, LocalRegression.Fit(offsets, successors, [.. offsets.Select(_ => 1f)])!.Value.Mean, 0.002);
        // Weights of 1/6, 1/6, 1/6 and 1/2: a mean of 0.5, and equation 9 gives 0.25 / (1 - 1/3).
        var flat = LocalRegression.Fit([0, 0, 0, 0], [0, 0, 0, 1], [1, 1, 1, 3])!.Value;
        Assert.Equal(0.5, flat.Mean, 1e-6);
        Assert.Equal(Math.Sqrt(0.375), flat.Deviation, 1e-6);
        Assert.Null(LocalRegression.Fit([0, 0, 0, 0], [0, 0, 0, float.NaN], [1, 1, 1, 1]));
    }

    [Theory]
    [InlineData(200, 80)]
    [InlineData(60, 30)]
    public void Analogs_lie_near_the_hour_and_a_day_apart(int dayCount, int expected)
    {
        var random = new SplitMix(3);
        ArchivedDay[] days = [.. Enumerable.Range(0, dayCount + 1).Select(day => new ArchivedDay(day))];
        Frame At(long day, int hour) =>
            new() { Time = (day * Period.Day) + (hour * Period.Hour), Features = new((float)random.NextDouble(), 0, 0, 0) };
        foreach (var (day, hour) in from day in days from hour in Enumerable.Range(5, 14) select (day, hour))
            day.TryAdd(At(day.Number, hour));
        Frame observed = At(dayCount, 12);

        long[] times =
            [.. AnalogSearch.Nearest(observed, days).Select(analog => analog.Day.Frames[analog.Position].Time).Order()];

        Assert.Equal(expected, times.Length);
        Assert.All(times, time => Assert.InRange(time % Period.Day / Period.Hour, 9, 15));
        Assert.All(times.Zip([.. times[1..], observed.Time]), pair => Assert.True(pair.Second - pair.First >= Period.Day));
    }

    [Fact]
    public void Clusters_and_their_silhouette_match_a_worked_example()
    {
        Vector4[] points = [.. new[] { 0f, 1, 10, 11 }.Select(x => new Vector4(x, 0, 0, 0))];

        Vector4[] centres = KMeans.Centres(points, 2);

        Assert.Equal([0.5f, 10.5f], centres.Select(centre => centre.X).Order());
        Assert.Equal(((9.5 / 10.5) + (8.5 / 9.5)) / 2, KMeans.Silhouette(points, centres), 1e-6);
        Assert.Single(KMeans.Centres([Vector4.One, Vector4.One], 3));
    }

    [Fact]
    public void Transitions_count_the_likeliest_successor_of_each_cluster()
    {
        var hourly = new[] { 0, 0, 0, 1, 1, 1, 1 }.Index().ToDictionary(map => 2L * map.Index, map => map.Item);

        Transitions after = CloudRegimes.After(1, hourly, 2)!;

        Assert.Equal((6, 5 / 6.0, 4 / 6.0), (after.Pairs, after.LikeliestShare, after.ChanceShare));
        Assert.Equal([2 / 3.0, 1 / 3.0], after.Probabilities[0]);
    }

    [Fact]
    public void Daily_indices_follow_their_definitions_and_need_most_of_the_day()
    {
        Assert.Equal(new DayIndices(0.9, 0.5625, 0.375), DailyIndices.Of([(0, 0), (400, 400), (200, 800), (300, 400)]));
        Assert.Null(DailyIndices.Of([(400, 400), (double.NaN, 800), (300, 400)]));
    }

    private static Frame FrameOf(Func<int, int, float> indexAt)
    {
        var frame = new Frame { Mean = Frame.Encode(1) };
        foreach (int cell in Everywhere)
            frame.Cells[cell] = Frame.Encode(indexAt((cell / Frame.Side) - Frame.Reach, (cell % Frame.Side) - Frame.Reach));
        return frame;
    }
}
