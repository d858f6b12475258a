using SolarEdge.Forecasting.Distributions;
using SolarEdge.Forecasting.Fitting;
using SolarEdge.Forecasting.Predictors;

namespace SolarEdge.Forecasting.Experts.Calibration;

/// <summary>
/// Linear quantile regression at each level, with rearrangement (Le Gal La Salle et al. 2020, section 2.1.1). Rows are
/// weighted by their clear-sky value, so the loss is the pinball loss in the variable's own unit.
/// </summary>
internal sealed class LinearQuantiles(Func<WeatherSummary, (float Index, float Variance)> predictorsOf) : IExpert
{
    private const int Width = 3;

    private readonly Reservoir<(float Index, float Variance)> _reservoir = new(capacity: 12_000);
    private double[]? _coefficients;

    public static LinearQuantiles OfControl() => new(weather => (weather.Control, 0));

    public static LinearQuantiles OfMean() => new(weather => (weather.Mean, 0));

    public static LinearQuantiles OfMeanAndSpread() => new(weather => (weather.Mean, weather.Variance));

    public SampleKind? LearnsFrom => SampleKind.Weather;

    public bool TryPredict(Sample sample, float[] predictors, Span<float> quantiles)
    {
        if (sample.Weather is not { } weather || _coefficients is null)
            return false;
        (float index, float variance) = predictorsOf(weather);
        ReadOnlySpan<double> row = [1, index, variance];
        for (int i = 0; i < Levels.Count; i++)
            quantiles[i] = (float)Vectors.Dot(row, _coefficients.AsSpan(i * Width, Width));
        Levels.Rearrange(quantiles);
        return true;
    }

    public void Learn(Sample sample, float[] predictors, float outcome)
    {
        if (sample.Weather is { } weather)
            _reservoir.Add(predictorsOf(weather), outcome, sample.ClearShare);
    }

    public void Refit(long now)
    {
        if (!_reservoir.TryBeginRefit())
            return;
        int count = _reservoir.Rows.Length;
        double[] predictors = new double[count * Width], outcomes = new double[count], weights = new double[count];
        for (int i = 0; i < count; i++)
        {
            predictors[i * Width] = 1;
            ((predictors[(i * Width) + 1], predictors[(i * Width) + 2]), outcomes[i], weights[i]) = _reservoir.Rows[i];
        }
        var regression = new QuantileRegression(predictors, outcomes, weights);
        _coefficients ??= new double[Levels.Count * Width];
        for (int i = 0; i < Levels.Count; i++)
            regression.Solve(Levels.All[i], _coefficients.AsSpan(i * Width, Width));
    }

    public void Persist(StateStream state) => _coefficients = state.Parts(_reservoir).Array(_coefficients);
}
