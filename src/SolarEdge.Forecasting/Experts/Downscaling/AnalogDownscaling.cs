using SolarEdge.Forecasting.Fitting;
using SolarEdge.Forecasting.Inputs;
using SolarEdge.Forecasting.Learning;
using SolarEdge.Forecasting.Sky;

namespace SolarEdge.Forecasting.Experts.Downscaling;

/// <summary>
/// Analog downscaling (Zorita and von Storch 1999) from a model's coarse step to the engine's. Analogs are past coarse steps
/// with a like index and a like contrast with the steps on either side. What the site measured inside them, in steps of
/// the engine's length at a like time of day, gives the quantiles, so they carry the variability that the model averages out.
/// </summary>
internal sealed class AnalogDownscaling(Target target) : IExpert
{
    private readonly AnalogTable _analogs = new(AnalogTable.IndexAxis, [-0.12f, 0, 0.12f], [-0.8f, -0.3f, 0.3f, 0.8f]);

    public bool TryPredict(Situation situation, Span<float> quantiles)
    {
        if (situation.Weather is not { } weather)
            return false;
        (float index, float contrast) = CoarseSky(weather, situation.Step);
        _analogs.Predict([index, contrast, situation.DayPhase], weather.Mean, quantiles);
        return true;
    }

    public void Learn(Situation situation, float outcome)
    {
        if (situation is not { Practice: Practice.Weather, Weather: { } weather })
            return;
        (float index, float contrast) = CoarseSky(weather, situation.Step);
        _analogs.Learn([index, contrast, situation.DayPhase], outcome - weather.Mean, OutcomeWeight.SunHours(situation));
    }

    public void Refit(long now) => _analogs.Refit();

    /// <summary>
    /// The sources' mean index over their own steps around a fine one, and how much clearer three such steps are.
    /// </summary>
    private (float Index, float Contrast) CoarseSky(WeatherOutlook weather, Period step)
    {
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
        return (index / weather.Sources.Count, contrast / weather.Sources.Count);
    }
}
