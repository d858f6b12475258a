using SolarEdge.Forecasting.Predictors;
using SolarEdge.Forecasting.Satellite.Analogs;

namespace SolarEdge.Forecasting.Experts.Analogs;

/// <summary>
/// `analog`: the method of Ayet and Tandeo 2018. The analogs of the latest map forecast the site's pixel and, by what the
/// sensor read after them, the sensor. A correction learned for each lead joins the two.
/// </summary>
internal sealed class SatelliteAnalogs(VariableInputs site) : IExpert
{
    /// <summary>The map's lead, which is the step's plus the map's age.</summary>
    private const float MaxLeadHours = 8;

    private const long LeastReadingSeconds = 15 * Period.Minute;

    private readonly AnalogArchive _archive = site.Satellite.Archive;
    private readonly GroundRecord _ground = new(site.Target.Sky.Sun);
    private readonly LeadCorrection _withSensor = new(), _withoutSensor = new();

    /// <summary>See <see cref="AnalogForecast"/>.</summary>
    public float[] PredictorsOf(StepInputs inputs)
    {
        (IssueInputs issue, Period step) = (inputs.Issue, inputs.Step);
        if (PixelForecast.Observed(_archive, issue) is not { } observed
            || (float)(step.Centre - observed.Time) / Period.Hour is not (<= MaxLeadHours and var leadHours)
            || _archive.Analogs is not { } analogs || analogs.Forecast(step) is not { } pixel)
            return [];
        Span<float> indices = [pixel.Mean, observed.IndexAt(Frame.Centre), Frame.Decode(observed.Mean)];
        PixelForecast.ToVariable(site.Target, inputs, indices);

        var latest = Period.Before(issue.Issued, Math.Clamp(step.Seconds, LeastReadingSeconds, Period.Hour));
        float sensorNow = issue.UsesSensor ? site.Target.MeasuredIndex(latest) : float.NaN;
        Gaussian? downscaled = sensorNow >= 0 ? analogs.Downscale(step, latest, sensorNow, _ground) : null;
        float deviation = (pixel.Deviation + (downscaled ?? pixel).Deviation) / 2;
        return [leadHours, deviation, .. indices, sensorNow, downscaled?.Mean ?? indices[0]];
    }

    public bool TryPredict(Sample sample, float[] predictors, Span<float> quantiles)
    {
        if (AnalogForecast.Of(sample, predictors) is not { } forecast)
            return false;
        CorrectionOf(forecast).Apply(forecast, quantiles);
        return true;
    }

    public float Confidence(float[] predictors) => Math.Clamp(4 * (1 - (predictors[0] / MaxLeadHours)), 0, 1);

    public void Learn(Sample sample, float[] predictors, float outcome)
    {
        if (sample.Kind == SampleKind.Minutes && _archive.FrameCount > 0)
            _ground.Set(sample.Step, outcome);
        if (AnalogForecast.Of(sample, predictors) is { } forecast)
            CorrectionOf(forecast).Learn(forecast, outcome, sample.ClearShare);
    }

    public void Refit(long now)
    {
        _withSensor.Refit();
        _withoutSensor.Refit();
        _ground.KeepOnly(_archive.Days.Select(day => day.Number).ToHashSet().Contains);
    }

    public void Persist(StateStream state) => state.Parts(_ground, _withSensor, _withoutSensor);

    private LeadCorrection CorrectionOf(AnalogForecast forecast) => forecast.SensorNow >= 0 ? _withSensor : _withoutSensor;
}
