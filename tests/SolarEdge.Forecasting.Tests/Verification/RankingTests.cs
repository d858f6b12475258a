using SolarEdge.Forecasting.Model;
using SolarEdge.Forecasting.Verification;
using SolarEdge.Forecasting.Verification.Ranking;
using static SolarEdge.Forecasting.Tests.Verification.Bench;

namespace SolarEdge.Forecasting.Tests.Verification;

public sealed class RankingTests
{
    private static readonly Observations Observed =
        Measured((Hours(10), 800), (Hours(11), 800), (Hours(12), 100), (Hours(13), 100));

    [Fact]
    public void Sources_and_members_are_ranked_overall_and_by_sky()
    {
        var ranking = Report(
            Product("bright", 0, 1, [0, 0, 0, 0]),
            Product("bright", 1, 1, [800, 800, 300, 300]),
            Product("dull", 1, 1, [600, 600, 100, 100], [800, 800, float.NaN, 100]),
            Product("brief", 1, 1, [800])).Ranking!;

        Assert.Equal([("dull", 1, -50), ("bright", 2, 100)],
            ranking.Sources.Select(source => (source.Source, source.Rank, source.Bias)));
        Assert.Equal([new("clear", 2, 100), new SkyRank("overcast", 1, 0)], ranking.Sources[0].BySky);
        Assert.Equal([(1, 0), (0, 100)], ranking.Members.Select(member => (member.Member!.Value, member.Mae)));
        Assert.Equal(["brief"], ranking.LeftOut);
        Assert.Equal(Math.Sqrt((2500 + 10000) / 2.0), ranking.EqualWeightsRmse, 1e-6);
        Assert.Equal([-1 / 13.0, 16 / 13.0],
            ranking.BestWeights.Select(source => source.Weight), (a, b) => Math.Abs(a - b) < 1e-9);
    }

    [Fact]
    public void Finer_sources_are_averaged_onto_the_coarsest()
    {
        var ranking = Report(Product("fine", 0, 1, [700, 900, 0, 200]), Product("coarse", 0, 2, [810, 110])).Ranking!;

        Assert.Equal(2, ranking.Steps);
        Assert.Equal([("fine", 0), ("coarse", 10)], ranking.Sources.Select(source => (source.Source, source.Rmse)));
    }

    [Fact]
    public void A_source_that_changes_its_members_is_reported_for_each_size()
    {
        var report = Report(Product("eps", 0, 1, [900], [700]), Product("eps", 1, 1, [700], [800], [900]));

        Assert.Equal([2, 3], report.Forecasts.Select(forecast => forecast.Levels.Count));
        Assert.Equal(50, report.Forecasts[0].Overall!.Probabilistic!.Crps.Value, 1e-9);
    }

    [Fact]
    public void Principal_components_come_strongest_first()
    {
        var fit = FixedWeights.Fit([[0, 3], [1, 0], [0, 0]], [6, 4, 1]);

        Assert.Equal([4, 2], fit.Weights, (a, b) => Math.Abs(a - b) < 1e-9);
        Assert.Equal(0.9, fit.Modes[0].Explained, 1e-9);
        Assert.Equal(Math.Sqrt(17 / 3.0), fit.Modes[0].Rmse, 1e-9);
        Assert.Equal(Math.Sqrt(1 / 3.0), fit.Rmse, 1e-9);
    }

    [Fact]
    public void Identical_sources_share_their_weight() =>
        Assert.Equal([1, 1], FixedWeights.Fit([[1, 1], [2, 2]], [2, 4]).Weights, (a, b) => Math.Abs(a - b) < 1e-9);

    private static WeatherProduct Product(string source, int hour, int stepHours, params float[][] members) => new(
        source, At(hour), At(hour), At(10), TimeSpan.FromHours(stepHours),
        new Dictionary<string, float[][]> { ["ghi"] = members });

    private static VerificationReport Report(params Product[] products)
    {
        var verifier = new Verifier(Observed, new ClimatologyReference(Observed), new());
        Assert.All(products, product => Assert.Null(verifier.Add(product)));
        return verifier.Report();
    }
}
