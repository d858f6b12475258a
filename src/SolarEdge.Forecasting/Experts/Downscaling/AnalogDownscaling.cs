using SolarEdge.Forecasting.Fitting;
using SolarEdge.Forecasting.Inputs;
using SolarEdge.Forecasting.Predictors;

namespace SolarEdge.Forecasting.Experts.Downscaling;

/// <summary>
/// Analog downscaling (Zorita and von Storch 1999) from a model's coarse step to the engine's. Analogs are past coarse steps
/// with a like index and a like contrast with the steps on either side. What the site measured inside them, in steps of
/// the engine's length at a like time of day, gives the quantiles, so they carry the variability that the model averages out.
/// </summary>
internal sealed class AnalogDownscaling(Target target) : IExpert
{
    private readonly AnalogTable _analogs = new(AnalogTable.IndexAxis, [-0.12f, 0, 0.12f], [-0.8f, -0.3f, 0.3f, 0.8f]);

    public SampleKind? LearnsFrom => SampleKind.Weather;

    public bool TryPredict(Sample sample, float[] predictors, Span<float> quantiles)
    {
        if (sample.Weather is not { } weather)
            return false;
        _analogs.Predict(predictors, weather.Mean, quantiles);
        return true;
    }

    public void Learn(Sample sample, float[] predictors, float outcome)
    {
        if (sample.Weather is { } weather)
            _analogs.Learn(predictors, outcome - weather.Mean, OutcomeWeight.SunHours(sample));
    }

    public void Refit(long now) => _analogs.Refit();

    /// <summary>
    /// The sources' mean index over their own steps around a fine one, how much clearer three such steps are, and the phase
    /// of the day.
    /// </summary>
    public float[] PredictorsOf(StepInputs inputs)
    {
        if (inputs is not { Weather: { } weather, Step: var step })
            return [];
        float index = 0, contrast = 0;
        for (int s = 0; s < weather.Sources.Count; s++)
        {
            WeatherRun run = weather.Sources[s].Run;
            IndexSeries series = target.SeriesOf(run)!;
            long start = run.Covered.Start + (Period.Floor(step.Centre - run.Covered.Start, run.StepSeconds) * run.StepSeconds);
            Period coarse = run.StepSeconds > step.Seconds ? new(start, start + run.StepSeconds) : step;
            float own = series.Mean(coarse) is >= 0 and var whole ? whole : series.Mean(step);
            float wider = series.Mean(Period.Around(coarse.Centre, 3 * coarse.Seconds).Overlap(run.Covered));
            index += own;
            contrast += wider >= 0 ? wider - own : 0;
        }
        return [index / weather.Sources.Count, contrast / weather.Sources.Count, inputs.Sample.DayPhase];
    }

    public void Persist(StateStream state) => state.Parts(_analogs);
}
