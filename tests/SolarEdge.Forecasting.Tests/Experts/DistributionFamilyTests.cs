using MathNet.Numerics.Distributions;
using SolarEdge.Forecasting.Distributions;
using SolarEdge.Forecasting.Experts.Calibration;

namespace SolarEdge.Forecasting.Tests.Experts;

public class DistributionFamilyTests
{
    public static TheoryData<double, double, double> Cases => new() { { 0.8, 0.1, 0.73 }, { 0.1, 0.3, 0 }, { -0.4, 0.2, 0.5 } };

    [Theory]
    [MemberData(nameof(Cases))]
    public void The_truncated_gaussian_agrees_with_its_definition(double location, double scale, double outcome)
    {
        double Cdf(double x) => 1 - (Normal.CDF(0, scale, location - x) / Normal.CDF(0, scale, location));
        double integral = Enumerable.Range(0, 30_000).Select(i => (i + 0.5) * 1e-4)
            .Sum(x => Math.Pow(Cdf(x) - (x > outcome ? 1 : 0), 2) * 1e-4);
        var quantiles = new float[Levels.Count];
        var family = new TruncatedGaussian();

        family.Quantiles(location, scale, quantiles);

        Assert.Equal(integral, family.Score(location, scale, outcome).Crps, 1e-6);
        for (int i = 0; i < Levels.Count; i++)
            Assert.Equal(Levels.All[i], Cdf(quantiles[i]), 1e-5);
    }

    [Fact]
    public void The_extreme_value_distribution_with_no_shape_is_gumbels()
    {
        var family = new ExtremeValue();
        var quantiles = new float[Levels.Count];

        family.SetShape(Math.Atanh(1 / 3.0));
        family.Quantiles(1, 0.1, quantiles);

        // Gumbel's P10, median and P90 are -0.8340, 0.3665 and 2.2504, and its mean is 0.5772.
        Assert.Equal(0.1 * (2.2504 + 0.8340), Levels.At(quantiles, 0.9f) - Levels.At(quantiles, 0.1f), 1e-4);
        Assert.Equal(1 + (0.1 * (0.3665 - 0.5772)), quantiles[Levels.Median], 1e-3);
    }

    [Theory]
    [MemberData(nameof(Cases))]
    [InlineData(-3, 0.1, 0.2)]
    public void Slopes_are_those_of_the_score(double location, double scale, double outcome)
    {
        const double Nudge = 1e-7;
        foreach (IDistributionFamily family in new IDistributionFamily[] { new TruncatedGaussian(), new ExtremeValue() })
        {
            family.SetShape(-0.3);
            CrpsSlopes at = family.Score(location, scale, outcome);
            Assert.Equal((family.Score(location + Nudge, scale, outcome).Crps - at.Crps) / Nudge, at.ByLocation, 1e-4);
            Assert.Equal((family.Score(location, scale + Nudge, outcome).Crps - at.Crps) / Nudge, at.ByScale, 1e-4);
            family.SetShape(-0.3 + Nudge);
            Assert.Equal((family.Score(location, scale, outcome).Crps - at.Crps) / Nudge, at.ByShape, 1e-4);
        }
    }
}
