using SolarEdge.Forecasting.Experts;
using SolarEdge.Forecasting.Inputs;
using SolarEdge.Forecasting.Learning;
using SolarEdge.Forecasting.Sky;

namespace SolarEdge.Forecasting.Predictors;

/// <summary>Describes situations as rows, and keeps the running statistics that some predictors need.</summary>
internal sealed class RowBuilder(ExpertContext context)
{
    private readonly SiteRecord _record = new();
    private readonly ExtraPredictors _extras = new(context.Target.Sky.ClearGhi);
    private (Moment? Moment, PredictorRow Row) _live;

    public PredictorRow Describe(Situation situation)
    {
        var row = PredictorRow.Empty();
        DescribeStep(situation, row);
        _record.Describe(situation, row);
        if (situation.Weather is { } weather)
        {
            WeatherPredictors.Describe(situation, weather, context.Target, row);
            _extras.Describe(situation, weather, row);
        }
        if (!ReferenceEquals(_live.Moment, situation.Moment))
        {
            _live = (situation.Moment, SensorPredictors.Describe(situation.Moment, context));
            SatellitePredictors.Describe(situation.Moment, _live.Row);
        }
        row.Merge(_live.Row);
        SatellitePredictors.Describe(situation, row);
        return row;
    }

    public void Learn(Situation situation, float outcome)
    {
        _record.Learn(situation, outcome);
        if (situation is { Practice: Practice.Weather, Weather: { } weather })
            _extras.Learn(situation, weather);
    }

    private void DescribeStep(Situation situation, PredictorRow row)
    {
        Target target = context.Target;
        Period step = situation.Step;
        double share = situation.Clear / target.Nominal, clearGhiShare = target.Sky.ClearGhi.Mean(step) / 1000;
        (double sin, double cos) = Math.SinCos(target.Sky.Sun.SeasonRad(step.Centre));
        row.Set(Predictor.ClearShare, (share - 0.5) * 4);
        row.Set(Predictor.SunHeight, 1.3 + Math.Log(clearGhiShare));
        row.Set(Predictor.DayPhase, 2 * situation.DayPhase);
        row.Set(Predictor.SeasonCos, 1.5 * cos);
        row.Set(Predictor.SeasonSin, 1.5 * sin);
        row.Set(Predictor.StepLength, Math.Log((double)step.Seconds / Period.Hour));
        row.Set(Predictor.Lead, Math.Log(situation.LeadHours + 0.02) - 1);
        row.Set(Predictor.Nearness, 4 / (1 + (2 * situation.LeadHours)));
        row.Set(Predictor.ClearLevel, PredictorRow.Squash(8 * Math.Log(situation.ClearLevel)));
        row.Set(Predictor.IsPower, target.IsPower ? 2 : 0);
        if (target.IsPower)
        {
            row.Set(Predictor.PlantGain, 2 * Math.Log(share / clearGhiShare));
            row.Set(Predictor.Headroom, 10 * Math.Max(1.3 - (target.Limit(step) / situation.Clear), 0));
        }
    }
}
