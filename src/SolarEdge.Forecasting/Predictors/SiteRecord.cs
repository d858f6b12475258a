namespace SolarEdge.Forecasting.Predictors;

/// <summary>
/// How bright the site has been lately, and how wrong its products: what shows snow, smoke, soiling and a model's
/// bias. Each figure fades to its neutral value when measurements stop.
/// </summary>
internal sealed class SiteRecord : IPersistent
{
    private const int Phases = 9;
    private const double NeutralIndex = 0.7;
    private const double NeutralErrorSize = 0.16;

    private readonly FadingMean _index = new(days: 60);
    private readonly FadingMean _errorDay = new(days: 0.7);
    private readonly FadingMean _errorWeek = new(days: 5);
    private readonly FadingMean _errorMonth = new(days: 40);
    private readonly FadingMean _errorWhenClear = new(days: 10);
    private readonly FadingMean _errorSize = new(days: 40);
    private readonly FadingMean[] _indexAtPhase = [.. Enumerable.Range(0, Phases).Select(_ => new FadingMean(days: 15))];
    private readonly FadingMean[] _errorAtPhase = [.. Enumerable.Range(0, Phases).Select(_ => new FadingMean(days: 25))];

    public void Describe(Sample sample, PredictorRow row)
    {
        long now = sample.Issued;
        (int node, float share) = NodeOf(sample);
        double AtPhase(FadingMean[] means) => ((1 - share) * means[node].At(now)) + (share * means[node + 1].At(now));

        row.Set(Predictor.UsualIndex, 8 * _index.At(now));
        row.Set(Predictor.UsualIndexAtPhase, 6 * AtPhase(_indexAtPhase));
        if (sample.Weather is null)
            return;
        row.SetDifference(Predictor.ErrorDay, _errorDay.At(now));
        row.SetDifference(Predictor.ErrorWeek, _errorWeek.At(now));
        row.SetDifference(Predictor.ErrorMonth, _errorMonth.At(now));
        row.SetDifference(Predictor.ErrorAtPhase, AtPhase(_errorAtPhase));
        row.SetDifference(Predictor.ErrorWhenClear, _errorWhenClear.At(now));
        row.Set(Predictor.ErrorSize, 20 * _errorSize.At(now));
    }

    public void Learn(Sample sample, float outcome)
    {
        long time = sample.Step.End;
        double hours = (double)sample.Step.Seconds / Period.Hour, sunHours = hours * sample.ClearShare;
        (int node, float share) = NodeOf(sample);
        void AddAtPhase(FadingMean[] means, double value)
        {
            means[node].Add(time, value, (1 - share) * hours * 0.4);
            means[node + 1].Add(time, value, share * hours * 0.4);
        }

        if (sample.Kind == SampleKind.Minutes)
        {
            _index.Add(time, outcome - NeutralIndex, sunHours * 0.1);
            AddAtPhase(_indexAtPhase, outcome - NeutralIndex);
        }
        else if (sample is { Kind: SampleKind.Weather, Weather: { } weather })
        {
            double error = outcome - weather.Mean;
            _errorDay.Add(time, error, sunHours * 2);
            _errorWeek.Add(time, error, sunHours * 0.5);
            _errorMonth.Add(time, error, sunHours * 0.1);
            _errorSize.Add(time, Math.Abs(error) - NeutralErrorSize, sunHours * 0.1);
            AddAtPhase(_errorAtPhase, error);
            if (weather.Mean > 0.85 && outcome > 0.85)
                _errorWhenClear.Add(time, error, sunHours);
        }
    }

    public void Persist(StateStream state) => state.Parts(
        [_index, _errorDay, _errorWeek, _errorMonth, _errorWhenClear, _errorSize, .. _indexAtPhase, .. _errorAtPhase]);

    private static Bracket NodeOf(Sample sample) => Bracket.At((sample.DayPhase + 1) / 2 * (Phases - 1), Phases);

    /// <summary>A weighted mean that forgets, drawn toward zero by a lasting weight of one.</summary>
    private sealed class FadingMean(double days) : IPersistent
    {
        private double _sum;
        private double _weight;
        private long _time;

        public double At(long time)
        {
            double kept = Kept(time);
            return kept * _sum / (1 + (kept * _weight));
        }

        public void Add(long time, double value, double weight)
        {
            double kept = Kept(time);
            (_sum, _weight, _time) = ((kept * _sum) + (weight * value), (kept * _weight) + weight, time);
        }

        public void Persist(StateStream state) => state.Value(ref _sum).Value(ref _weight).Value(ref _time);

        private double Kept(long time) => Math.Exp(-Math.Max(time - _time, 0) / (days * Period.Day));
    }
}
