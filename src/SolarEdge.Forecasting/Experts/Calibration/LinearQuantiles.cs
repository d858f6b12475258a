using SolarEdge.Forecasting.Distributions;
using SolarEdge.Forecasting.Fitting;
using SolarEdge.Forecasting.Inputs;
using SolarEdge.Forecasting.Learning;

namespace SolarEdge.Forecasting.Experts.Calibration;

/// <summary>
/// Linear quantile regression at each level, with rearrangement (Le Gal La Salle et al. 2020, section 2.1.1). Rows are
/// weighted by their clear-sky value, so the loss is the pinball loss in the variable's own unit.
/// </summary>
internal sealed class LinearQuantiles(Func<WeatherOutlook, (float Index, float Variance)> predictorsOf) : IExpert
{
    private const int Width = 3;

    private readonly LessonSample<(float Index, float Variance)> _sample = new(capacity: 12_000);
    private double[]? _coefficients;

    public static LinearQuantiles OfControl() => new(weather => (weather.Control, 0));

    public static LinearQuantiles OfMean() => new(weather => (weather.Mean, 0));

    public static LinearQuantiles OfMeanAndSpread() => new(weather => (weather.Mean, weather.Variance));

    public bool TryPredict(Situation situation, Span<float> quantiles)
    {
        if (situation.Weather is not { } weather || _coefficients is null)
            return false;
        (float index, float variance) = predictorsOf(weather);
        ReadOnlySpan<double> row = [1, index, variance];
        for (int i = 0; i < Levels.Count; i++)
            quantiles[i] = (float)LinearSystem.Dot(row, _coefficients.AsSpan(i * Width, Width));
        Levels.Rearrange(quantiles);
        return true;
    }

    public void Learn(Situation situation, float outcome)
    {
        if (situation is { Practice: Practice.Weather, Weather: { } weather })
            _sample.Add(predictorsOf(weather), outcome, situation.ClearShare);
    }

    public void Refit(long now)
    {
        if (!_sample.TryBeginRefit())
            return;
        int count = _sample.Rows.Length;
        double[] predictors = new double[count * Width], outcomes = new double[count], weights = new double[count];
        for (int i = 0; i < count; i++)
        {
            predictors[i * Width] = 1;
            ((predictors[(i * Width) + 1], predictors[(i * Width) + 2]), outcomes[i], weights[i]) = _sample.Rows[i];
        }
        var regression = new QuantileRegression(predictors, outcomes, weights);
        _coefficients ??= new double[Levels.Count * Width];
        for (int i = 0; i < Levels.Count; i++)
            regression.Solve(Levels.All[i], _coefficients.AsSpan(i * Width, Width));
    }
}
