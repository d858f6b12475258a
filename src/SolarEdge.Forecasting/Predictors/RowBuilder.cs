using SolarEdge.Forecasting.Inputs;

namespace SolarEdge.Forecasting.Predictors;

/// <summary>Describes samples as rows, and keeps the running statistics that some predictors need.</summary>
internal sealed class RowBuilder(VariableInputs inputs) : IPersistent
{
    private readonly ExtraPredictors _extras = new(inputs.Target.Sky.ClearGhi);
    private (IssueInputs? Issue, PredictorRow Row) _cached;

    public SiteRecord Record { get; } = new();

    public PredictorRow Describe(StepInputs step)
    {
        (Sample sample, IssueInputs issue, WeatherOutlook? weather) = step;
        var row = PredictorRow.Empty();
        DescribeStep(sample, row);
        Record.Describe(sample, row);
        if (weather is not null)
        {
            WeatherPredictors.Describe(sample.Step, weather, inputs.Target, row);
            _extras.Describe(sample, weather, row);
        }
        if (!ReferenceEquals(_cached.Issue, issue))
        {
            _cached = (issue, SensorPredictors.Describe(issue, inputs));
            SatellitePredictors.Describe(issue, _cached.Row);
        }
        row.Merge(_cached.Row);
        SatellitePredictors.Describe(issue, sample.Step, row);
        return row;
    }

    public void Learn(Sample sample, float outcome) => Record.Learn(sample, outcome);

    /// <inheritdoc cref="ExtraPredictors.FreeColumns"/>
    public int[] FreeColumns() => _extras.FreeColumns();

    public void Persist(StateStream state) => state.Parts(Record, _extras);

    private void DescribeStep(Sample sample, PredictorRow row)
    {
        Target target = inputs.Target;
        Period step = sample.Step;
        double share = sample.Clear / target.Nominal, clearGhiShare = target.Sky.ClearGhi.Mean(step) / 1000;
        (double sin, double cos) = Math.SinCos(target.Sky.Sun.SeasonRad(step.Centre));
        row.Set(Predictor.ClearShare, (share - 0.5) * 4);
        row.Set(Predictor.SunHeight, 1.3 + Math.Log(clearGhiShare));
        row.Set(Predictor.DayPhase, 2 * sample.DayPhase);
        row.Set(Predictor.SeasonCos, 1.5 * cos);
        row.Set(Predictor.SeasonSin, 1.5 * sin);
        row.Set(Predictor.StepLength, Math.Log((double)step.Seconds / Period.Hour));
        row.Set(Predictor.Lead, Math.Log(sample.LeadHours + 0.02) - 1);
        row.Set(Predictor.Nearness, 4 / (1 + (2 * sample.LeadHours)));
        row.Set(Predictor.ClearLevel, PredictorRow.Squash(8 * Math.Log(sample.ClearLevel)));
        row.Set(Predictor.IsPower, target.IsPower ? 2 : 0);
        if (target.IsPower)
        {
            row.Set(Predictor.PlantGain, 2 * Math.Log(share / clearGhiShare));
            row.Set(Predictor.Headroom, 10 * Math.Max(1.3 - (target.Limit(step) / sample.Clear), 0));
        }
    }
}
