using SolarEdge.Forecasting.Experts;
using SolarEdge.Forecasting.Inputs;
using SolarEdge.Forecasting.Model;
using SolarEdge.Forecasting.Sky;

namespace SolarEdge.Forecasting.Predictors;

/// <summary>
/// The columns that differ from site to site: each source's own view, and any variable that has no named predictor.
/// Columns are given out as they are first met, until the row is full, and scaled by their own running statistics.
/// </summary>
internal sealed class ExtraPredictors(SkyCurve clearGhi)
{
    private const string OwnIndex = "";

    private static readonly string[] Named =
    [
        Variables.TempAir, Variables.TempDew, Variables.RelativeHumidity, Variables.Pressure,
        Variables.CloudCover, Variables.Precipitation, Variables.WindSpeed,
    ];

    /// <summary>Named variables whose hours around the step tell of clouds, as any unnamed one may.</summary>
    private static readonly string[] Cloudy = [Variables.CloudCover, Variables.Precipitation, Variables.RelativeHumidity];

    private readonly List<Column> _columns = [];
    private readonly HashSet<Key> _taken = [];

    public void Describe(Situation situation, WeatherOutlook weather, PredictorRow row)
    {
        for (int i = 0; i < _columns.Count; i++)
        {
            Column column = _columns[i];
            (double value, double clearWm2) = Read(column.Key, situation.Step, weather);
            row.Set(PredictorRow.NamedCount + i, column.FollowsSun
                ? column.OverClear.Score(value / clearWm2)
                : column.Plain.Score(value));
        }
    }

    public void Learn(Situation situation, WeatherOutlook weather)
    {
        foreach (Key key in Offered(weather))
        {
            if (PredictorRow.NamedCount + _columns.Count < PredictorRow.Width && _taken.Add(key))
                _columns.Add(new(key, new(), new()));
        }
        foreach (Column column in _columns)
        {
            (double value, double clearWm2) = Read(column.Key, situation.Step, weather);
            column.Plain.Add(value);
            column.OverClear.Add(value / clearWm2);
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

    private sealed record Column(Key Key, Moments Plain, Moments OverClear)
    {
        /// <summary>A radiation of any name shows itself by varying clearly less once it is divided by the clear sky.</summary>
        public bool FollowsSun => OverClear.Variation < 0.9 * Plain.Variation;
    }

    private sealed class Moments
    {
        private double _count;
        private double _mean;
        private double _squares;

        /// <summary>The standard deviation over the mean.</summary>
        public double Variation => Math.Sqrt(_squares / _count) / Math.Abs(_mean);

        public void Add(double value)
        {
            if (!double.IsFinite(value))
                return;
            double before = value - _mean;
            _mean += before / ++_count;
            _squares += before * (value - _mean);
        }

        public double Score(double value) =>
            _squares > 0 ? PredictorRow.Squash(1.5 * (value - _mean) / Math.Sqrt(_squares / _count)) : double.NaN;
    }
}
