using SolarEdge.Forecasting.Inputs;

namespace SolarEdge.Forecasting.Predictors;

/// <summary>
/// The columns that differ from site to site: each source's own view, and any variable that has no named predictor.
/// Columns are given out as they are first met, until the row is full, and scaled by their own running statistics.
/// </summary>
internal sealed class ExtraPredictors(SkyCurve clearGhi) : IPersistent
{
    private const string OwnIndex = "";

    /// <summary>Longer than any sample waits for its outcome, and than most outages of one source.</summary>
    private const long UnusedSeconds = 30 * Period.Day;

    private static readonly string[] Named =
    [
        Variables.TempAir, Variables.TempDew, Variables.RelativeHumidity, Variables.Pressure,
        Variables.CloudCover, Variables.Precipitation, Variables.WindSpeed,
    ];

    /// <summary>Named variables whose hours around the step tell of clouds, as any unnamed one may.</summary>
    private static readonly string[] Cloudy = [Variables.CloudCover, Variables.Precipitation, Variables.RelativeHumidity];

    /// <summary>By position in the row; null where one is free.</summary>
    private readonly Column?[] _columns = new Column?[PredictorRow.Width - PredictorRow.NamedCount];

    /// <summary>When a key last found no column.</summary>
    private long _crowdedAt;

    /// <summary>A sample of the kind <see cref="SampleKind.Weather"/> also takes columns, and adds to their statistics.</summary>
    public void Describe(Sample sample, WeatherOutlook weather, PredictorRow row)
    {
        bool learns = sample.Kind == SampleKind.Weather;
        if (learns)
            TakeColumns(weather, sample.Issued);
        for (int i = 0; i < _columns.Length; i++)
        {
            if (_columns[i] is not { } column)
                continue;
            (double value, double clearWm2) = Read(column.Key, sample.Step, weather);
            row.Set(PredictorRow.NamedCount + i, column.Score(value, clearWm2));
            if (learns && double.IsFinite(value))
                column.Add(value, clearWm2, sample.Issued);
        }
    }

    /// <summary>If another predictor needs the room, gives up the columns that have long been empty, and lists them.</summary>
    public int[] FreeColumns()
    {
        int[] unused = [.. Enumerable.Range(0, _columns.Length).Where(i => _columns[i]?.LastSeen < _crowdedAt - UnusedSeconds)];
        foreach (int i in unused)
            _columns[i] = null;
        return Array.ConvertAll(unused, i => PredictorRow.NamedCount + i);
    }

    public void Persist(StateStream state)
    {
        state.Value(ref _crowdedAt);
        foreach (ref Column? column in _columns.AsSpan())
        {
            if (!state.Pass(column is not null))
                continue;
            (string? source, string variable, int reachHours) = column?.Key ?? default;
            Key key = new(state.Pass(source is null) ? null : state.Text(source), state.Text(variable), state.Pass(reachHours));
            state.Parts(column ??= new(key));
        }
    }

    private void TakeColumns(WeatherOutlook weather, long now)
    {
        foreach (Key key in Offered(weather).Where(key => !Array.Exists(_columns, column => column?.Key == key)))
        {
            if (Array.IndexOf(_columns, null) is >= 0 and var free)
                _columns[free] = new(key) { LastSeen = now };
            else
                _crowdedAt = now;
        }
    }

    /// <summary>The columns that these sources could fill, the most useful first.</summary>
    private static IEnumerable<Key> Offered(WeatherOutlook weather)
    {
        IReadOnlyList<SourceOutlook> several = weather.Sources.Count > 1 ? weather.Sources : [];
        foreach (SourceOutlook source in several)
            yield return new(source.Source.Name, OwnIndex, 0);
        foreach (string variable in weather.Sources.SelectMany(source => source.Run.OtherVariables))
        {
            if (!Named.Contains(variable))
                yield return new(null, variable, 0);
            if (!Named.Contains(variable) || Cloudy.Contains(variable))
                yield return new(null, variable, 3);
        }
        foreach (SourceOutlook source in several.Where(source => source.Run.OtherVariables.Contains(Variables.CloudCover)))
            yield return new(source.Source.Name, Variables.CloudCover, 0);
    }

    /// <summary>A column's value, and the clear sky over the same hours, with a floor for twilight.</summary>
    private (double Value, double ClearWm2) Read(Key key, Period step, WeatherOutlook weather)
    {
        if (key.Source is null)
        {
            double sum = 0;
            for (int hour = -key.ReachHours; hour <= key.ReachHours; hour++)
                sum += weather.ValueAt(key.Variable, step.Centre + (hour * Period.Hour));
            long reach = key.ReachHours * Period.Hour;
            return (sum / ((2 * key.ReachHours) + 1), 30 + clearGhi.Mean(new(step.Start - reach, step.End + reach)));
        }
        foreach (SourceOutlook own in weather.Sources)
        {
            if (own.Source.Name == key.Source)
                return (key.Variable == OwnIndex ? own.Mean - weather.Mean : own.Run.ValueAt(key.Variable, step.Centre), 1);
        }
        return (double.NaN, 1);
    }

    /// <param name="Source">Null for the mean of all sources that have the variable.</param>
    /// <param name="ReachHours">It is averaged over this many hours before and after the step.</param>
    private readonly record struct Key(string? Source, string Variable, int ReachHours);

    private sealed class Column(Key key) : IPersistent
    {
        public long LastSeen;
        private Moments _plain, _overClear;

        public Key Key => key;

        /// <summary>A radiation of any name shows itself by varying clearly less once it is divided by the clear sky.</summary>
        public double Score(double value, double clearWm2) =>
            _overClear.Variation < 0.9 * _plain.Variation ? _overClear.Score(value / clearWm2) : _plain.Score(value);

        public void Add(double value, double clearWm2, long time)
        {
            _plain.Add(value);
            _overClear.Add(value / clearWm2);
            LastSeen = time;
        }

        public void Persist(StateStream state) => state.Value(ref LastSeen).Value(ref _plain).Value(ref _overClear);
    }

    private struct Moments
    {
        private double _count;
        private double _mean;
        private double _squares;

        /// <summary>The standard deviation over the mean.</summary>
        public readonly double Variation => Math.Sqrt(_squares / _count) / Math.Abs(_mean);

        public void Add(double value)
        {
            double before = value - _mean;
            _mean += before / ++_count;
            _squares += before * (value - _mean);
        }

        public readonly double Score(double value) =>
            _squares > 0 ? PredictorRow.Squash(1.5 * (value - _mean) / Math.Sqrt(_squares / _count)) : double.NaN;
    }
}
