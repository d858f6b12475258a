using System.Runtime.CompilerServices;
using SolarEdge.Forecasting.Learning;
using SolarEdge.Forecasting.Satellite.Analogs;
using SolarEdge.Forecasting.Sky;

namespace SolarEdge.Forecasting.Experts.Analogs;

/// <summary>
/// `analog`: the method of Ayet and Tandeo 2018. The analogs of the latest map forecast the site's pixel and, by what the
/// sensor read after them, the sensor. A correction learned for each lead joins the two.
/// </summary>
internal sealed class SatelliteAnalogs(ExpertContext context) : IExpert
{
    /// <summary>The map's lead, which is the step's plus the map's age.</summary>
    private const long MaxLeadSeconds = 8 * Period.Hour;

    private const long LeastReadingSeconds = 15 * Period.Minute;

    private readonly AnalogArchive _archive = context.Satellite.Archive;
    private readonly GroundRecord _ground = new(context.Target.Sky.Sun);
    private readonly LeadCorrection _withSensor = new(), _withoutSensor = new();

    /// <summary>A practice forecast's map is gone when its outcome comes, so its draft lives as long as its situation.</summary>
    private readonly ConditionalWeakTable<Situation, Draft> _practised = [];

    public bool TryPredict(Situation situation, Span<float> quantiles)
    {
        if (DraftFor(situation) is not { } draft)
            return false;
        if (situation.Practice != Practice.None)
            _practised.AddOrUpdate(situation, draft);
        CorrectionOf(draft).Apply(draft, quantiles);
        return true;
    }

    public void Learn(Situation situation, float outcome)
    {
        if (situation.Practice == Practice.Minutes && _archive.FrameCount > 0)
            _ground.Set(situation.Step, outcome);
        if (_practised.Remove(situation, out Draft? draft))
            CorrectionOf(draft).Learn(draft, outcome, situation.ClearShare);
    }

    public void Refit(long now)
    {
        _withSensor.Refit();
        _withoutSensor.Refit();
        _ground.KeepOnly(_archive.Days.Select(day => day.Number).ToHashSet().Contains);
    }

    private LeadCorrection CorrectionOf(Draft draft) => draft.SensorNow is null ? _withoutSensor : _withSensor;

    private Draft? DraftFor(Situation situation)
    {
        (Moment moment, Period step) = (situation.Moment, situation.Step);
        if (PixelForecast.Observed(_archive, moment) is not { } observed || step.Centre - observed.Time > MaxLeadSeconds
            || _archive.Analogs is not { } analogs || analogs.Forecast(step) is not { } pixel)
            return null;
        Span<float> indices = [pixel.Mean, observed.IndexAt(Frame.Centre), Frame.Decode(observed.Mean)];
        PixelForecast.ToVariable(context.Target, situation, indices);
        float leadHours = (float)(step.Centre - observed.Time) / Period.Hour;
        var draft = new Draft(leadHours, situation.ClearShare, pixel with { Mean = indices[0] }, indices[1], indices[2]);

        var latest = Period.Before(moment.Issued, Math.Clamp(step.Seconds, LeastReadingSeconds, Period.Hour));
        return moment.UsesSensor && context.Target.MeasuredIndex(latest) is >= 0 and var index
            ? draft with { SensorNow = index, Downscaled = analogs.Downscale(step, latest, index, _ground) }
            : draft;
    }
}
