using SolarEdge.Forecasting.Distributions;
using SolarEdge.Forecasting.Inputs;
using SolarEdge.Forecasting.Predictors;
using SolarEdge.Forecasting.Training;

namespace SolarEdge.Forecasting;

/// <summary>Turns indices into the published series: in the variable's unit, ordered, and within its limits.</summary>
internal sealed class SeriesBuilder(Target target, CorrelationTrainer correlation, IReadOnlyList<double> levels, int stepCount)
{
    private readonly float[] _mean = new float[stepCount];
    private readonly float[][] _quantiles = [.. levels.Select(_ => new float[stepCount])];
    private readonly StepDetail?[] _details = new StepDetail[stepCount];
    private int _abstentions;

    /// <summary>Sets one daylight step. The others stay zero.</summary>
    public void Set(int position, Period step, StepForecast forecast, double acLimitKw = double.PositiveInfinity)
    {
        float clear = (float)target.Modelled.Mean(step);
        float limit = RoundedDown(Math.Min(target.IsPower ? acLimitKw : target.Limit(step), target.CapKw));
        float[] Values(float[] indices)
        {
            float[] values = Array.ConvertAll(indices, index => Math.Clamp(index * clear, 0, limit));
            Levels.Rearrange(values);
            return values;
        }
        float[] values = Values(forecast.Indices), toCome = forecast.RestIndices is { } rest ? Values(rest) : values;

        _mean[position] = Math.Clamp(Levels.Mean(values), values[0], values[^1]);
        float floor = 0;
        for (int i = 0; i < _quantiles.Length; i++)
            floor = _quantiles[i][position] = Math.Clamp(Levels.At(values, (float)levels[i]), floor, limit);
        Sample sample = forecast.Inputs.Sample;
        _details[position] = new(toCome, correlation.CorrelationFor(sample), sample.LatestIndex is not null);
        _abstentions += forecast.Pool.Abstained ? 1 : 0;
    }

    public ForecastSeries Build() => new(_mean, _quantiles) { Abstentions = _abstentions, Details = _details };

    private static float RoundedDown(double limit) => (float)limit > limit ? MathF.BitDecrement((float)limit) : (float)limit;
}
