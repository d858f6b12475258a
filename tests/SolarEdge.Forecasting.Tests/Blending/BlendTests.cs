using MathNet.Numerics.Distributions;
using SolarEdge.Forecasting.Blending;
using SolarEdge.Forecasting.Distributions;
using SolarEdge.Forecasting.Numerics;
using SolarEdge.Forecasting.Predictors;
using SolarEdge.Forecasting.Sky;

namespace SolarEdge.Forecasting.Tests.Blending;

public class BlendTests
{
    private readonly SplitMix _random = new(1);

    [Fact]
    public void The_reported_weights_give_the_blends_median()
    {
        var blend = new OnlineBlend([lead => 1 / lead, _ => 1, _ => 5]);
        ExpertForecast?[] forecasts = [new(Gaussian(0.3, 0.1)), new(Gaussian(0.9, 0.1), Confidence: 0.5f), null];
        float[] weights = new float[3];

        blend.AddWeights(AtLead(3), forecasts, weights);

        Assert.Equal(blend.Combine(AtLead(3), forecasts)[Levels.Median], (0.3 * weights[0]) + (0.9 * weights[1]), 1e-4);
        Assert.Equal(0, weights[2]);
    }

    [Fact]
    public void Weight_goes_to_the_expert_that_is_right_at_each_lead()
    {
        var blend = new OnlineBlend([_ => 1, _ => 1]);
        ExpertForecast?[] forecasts = [new(Gaussian(0.3, 0.1)), new(Gaussian(0.9, 0.1))];
        for (int day = 0; day < 200; day++)
        {
            foreach (var (sample, mean) in new[] { (AtLead(0), 0.3), (AtLead(32), 0.9) })
                blend.Learn(sample, forecasts, blend.Combine(sample, forecasts), Draw(mean, 0.1));
            blend.Refit();
        }

        Assert.Equal(0.3, blend.Combine(AtLead(0), forecasts)[Levels.Median], 0.05);
        Assert.Equal(0.9, blend.Combine(AtLead(32), forecasts)[Levels.Median], 0.05);
    }

    [Fact]
    public void An_expert_that_abstains_has_no_weight_now_and_keeps_its_weight()
    {
        var blend = new OnlineBlend([_ => 1, _ => 3]);
        ExpertForecast?[] alone = [new(Gaussian(0.2, 0.1)), null];
        for (int day = 0; day < 50; day++)
        {
            blend.Learn(AtLead(2), alone, blend.Combine(AtLead(2), alone), Draw(0.2, 0.1));
            blend.Refit();
        }

        Assert.Equal(0.2, blend.Combine(AtLead(2), alone)[Levels.Median], 1e-5);
        Assert.Equal(0.8, blend.Combine(AtLead(2), [new(Gaussian(0.2, 0.1)), new(Gaussian(1, 0.1))])[Levels.Median], 0.2);
    }

    [Fact]
    public void An_expert_that_fades_loses_its_weight_by_degrees()
    {
        float Median(float confidence) =>
            new OnlineBlend([_ => 1, _ =>
                1]).Combine(AtLead(2), [new(Gaussian(0.2, 0.1)), new(Gaussian(0.8, 0.1), confidence)])[Levels.Median];

        Assert.Equal(0.5, Median(1), 1e-5);
        Assert.Equal(0.4, Median(0.5f), 1e-5);
        Assert.Equal(0.2, Median(0), 1e-5);
    }

    [Fact]
    public void Bands_that_are_too_narrow_are_widened_until_they_hold()
    {
        var correction = new CoverageCorrection();
        float[] narrow = Gaussian(0.6, 0.07);
        for (int day = 0; day < 400; day++)
        {
            for (int step = 0; step < 80; step++)
                correction.Learn(AtLead(8), narrow, Draw(0.6, 0.1));
            correction.Refit();
        }

        float[] corrected = correction.Apply(AtLead(8), narrow);

        Assert.Equal(
            0.8, Normal.CDF(0.6, 0.1, Levels.At(corrected, 0.9f)) - Normal.CDF(0.6, 0.1, Levels.At(corrected, 0.1f)), 0.025);
    }

    private static Sample AtLead(int hours) => new(
        SampleKind.Minutes, 0, new(hours * Period.Hour, (hours * Period.Hour) + 900), 500, ClearLevel: 1, ClearShare: 0.5f);

    private static float[] Gaussian(double mean, double deviation) =>
        [.. Levels.All.ToArray().Select(level => (float)Normal.InvCDF(mean, deviation, level))];

    private float Draw(double mean, double deviation) => (float)Normal.InvCDF(mean, deviation, _random.NextDouble());
}
