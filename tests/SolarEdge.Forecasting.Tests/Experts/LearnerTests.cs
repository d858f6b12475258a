using SolarEdge.Forecasting.Distributions;
using SolarEdge.Forecasting.Experts;
using SolarEdge.Forecasting.Experts.Forests;
using SolarEdge.Forecasting.Experts.Networks;
using SolarEdge.Forecasting.Numerics;
using SolarEdge.Forecasting.Predictors;

namespace SolarEdge.Forecasting.Tests.Experts;

public class LearnerTests
{
    private readonly SplitMix _random = new(7);

    [Theory]
    [InlineData("forest")]
    [InlineData("network")]
    public void It_finds_the_predictor_that_sets_the_centre_and_the_one_that_sets_the_spread(string method)
    {
        var rows = new TrainingSet();
        IExpert expert = method == "forest"
            ? new QuantileForest(rows.Weather, weatherOnly: false)
            : new TunedNetwork(Prior.Shipped, rows);
        for (int day = 0; day < 300; day++)
        {
            for (int i = 0; i < 100; i++)
            {
                bool bright = _random.Next(2) == 0, unsure = _random.Next(2) == 0;
                double outcome = (bright ? 0.9 : 0.4) + ((unsure ? 0.5 : 0.1) * (_random.NextDouble() - 0.5));
                rows.Weather.Add(Row(bright, unsure).Codes, (float)outcome);
            }
            expert.Refit(day);
        }

        // P10 and P90 of a uniform distribution lie 0.4 of its width from its centre.
        foreach (var (bright, unsure, low, high) in new[] { (true, false, 0.86, 0.94), (false, true, 0.2, 0.6) })
        {
            var quantiles = new float[Levels.Count];
            Assert.True(expert.TryPredict(new() { Row = Row(bright, unsure) }, [], quantiles));
            Assert.Equal(low, Levels.At(quantiles, 0.1f), 0.04);
            Assert.Equal(high, Levels.At(quantiles, 0.9f), 0.04);
        }
    }

    [Fact]
    public void The_networks_gradient_is_that_of_its_loss()
    {
        var network = new Network(32, 32);
        network.Randomise(_random);
        byte[] codes = [.. Enumerable.Range(0, PredictorRow.Width).Select(_ => (byte)_random.Next(256))];
        float[] gradient = new float[network.Weights.Length], unused = new float[network.Weights.Length];
        // An outcome beyond every quantile keeps the differences away from the loss's kinks.
        const float Outcome = 4, Nudge = 0.003f;
        network.AddGradient(codes, Outcome, gradient);

        int[] steep = [.. Enumerable.Range(0, gradient.Length).Where(i => Math.Abs(gradient[i]) > 0.003)];
        Assert.True(steep.Length > 500);
        foreach (int i in steep.Where((_, rank) => rank % 11 == 0))
        {
            network.Weights[i] += Nudge;
            float above = network.AddGradient(codes, Outcome, unused);
            network.Weights[i] -= 2 * Nudge;
            float below = network.AddGradient(codes, Outcome, unused);
            network.Weights[i] += Nudge;
            Assert.Equal(gradient[i], (above - below) / (2 * Nudge), 0.0003 + (0.02 * Math.Abs(gradient[i])));
        }
    }

    [Fact]
    public void A_prior_that_is_written_and_read_forecasts_the_same()
    {
        using var file = new MemoryStream();
        Prior.Shipped.Write(file);
        file.Position = 0;

        Assert.Equal(Prior.Shipped.Networks.Select(n => n.Weights), Prior.Read(file).Networks.Select(n => n.Weights));
    }

    [Fact]
    public void A_prior_that_is_cut_short_anywhere_is_refused()
    {
        using var file = new MemoryStream();
        Prior.Shipped.Write(file);

        for (int length = 0; length < file.Length; length += 1 + (length / 3))
            Assert.Throws<InvalidDataException>(() => Prior.Read(new MemoryStream(file.GetBuffer(), 0, length)));
    }

    [Fact]
    public void A_full_store_stays_full_and_keeps_old_rows_among_new_ones()
    {
        var store = new RowStore(1000);
        for (int i = 0; i < 2000; i++)
            store.Add(Row(true, true).Codes, i < 1000 ? 0 : 1);

        Assert.Equal(1000, store.Count);
        Assert.Equal(1000 / Math.E, Enumerable.Range(0, 1000).Count(row => store.Label(row).Outcome == 0), 50.0);
    }

    /// <summary>Two of the site's own columns that matter, among ten that do not.</summary>
    private PredictorRow Row(bool bright, bool unsure)
    {
        var row = PredictorRow.Empty();
        row.Set(Predictor.ClearShare, 1);
        row.Set(PredictorRow.NamedCount, bright ? 2 : -2);
        row.Set(PredictorRow.NamedCount + 1, unsure ? 2 : -2);
        for (int i = 2; i < 12; i++)
            row.Set(PredictorRow.NamedCount + i, (2 * _random.NextDouble()) - 1);
        return row;
    }
}
