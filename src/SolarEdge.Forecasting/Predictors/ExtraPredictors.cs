using SolarEdge.Forecasting.Experts;
using SolarEdge.Forecasting.Inputs;
using SolarEdge.Forecasting.Model;

namespace SolarEdge.Forecasting.Predictors;

/// <summary>
/// The columns that differ from site to site: each source's own view, and any variable that has no named predictor.
/// Columns are given out as they are first met, until the row is full, and scaled by their own running statistics.
/// </summary>
internal sealed class ExtraPredictors
{
    private const string OwnIndex = "";

    private static readonly string[] Named =
    [
        Variables.TempAir, Variables.TempDew, Variables.RelativeHumidity, Variables.Pressure,
        Variables.CloudCover, Variables.Precipitation, Variables.WindSpeed,
    ];

    private readonly List<Column> _columns = [];
    private readonly HashSet<(string? Source, string Variable)> _taken = [];

    public void Describe(Situation situation, WeatherOutlook weather, PredictorRow row)
    {
        for (int i = 0; i < _columns.Count; i++)
            row.Set(PredictorRow.NamedCount + i, _columns[i].Standardised(_columns[i].Read(situation, weather)));
    }

    public void Learn(Situation situation, WeatherOutlook weather)
    {
        bool several = weather.Sources.Count > 1;
        foreach (SourceOutlook source in weather.Sources.Where(_ => several))
            Enrol(source.Source.Name, OwnIndex);
        foreach (SourceOutlook source in weather.Sources)
        {
            foreach (string variable in source.Run.OtherVariables.Where(variable => !Named.Contains(variable)))
                Enrol(null, variable);
        }
        foreach (SourceOutlook source in weather.Sources.Where(source => several && source.Run.OtherVariables.Contains(Variables.CloudCover)))
            Enrol(source.Source.Name, Variables.CloudCover);

        foreach (Column column in _columns)
            column.Add(column.Read(situation, weather));
    }

    private void Enrol(string? source, string variable)
    {
        if (PredictorRow.NamedCount + _columns.Count < PredictorRow.Width && _taken.Add((source, variable)))
            _columns.Add(new(source, variable));
    }

    /// <param name="source">Null for the mean of all sources that have the variable.</param>
    private sealed class Column(string? source, string variable)
    {
        private double _count;
        private double _mean;
        private double _squares;

        public double Read(Situation situation, WeatherOutlook weather)
        {
            if (source is null)
                return weather.ValueAt(variable, situation.Step.Centre) / ScaleOf(situation);
            foreach (SourceOutlook own in weather.Sources)
            {
                if (own.Source.Name == source)
                    return variable == OwnIndex ? own.Mean - weather.Mean : own.Run.ValueAt(variable, situation.Step.Centre);
            }
            return double.NaN;
        }

        public void Add(double value)
        {
            if (!double.IsFinite(value))
                return;
            double before = value - _mean;
            _mean += before / ++_count;
            _squares += before * (value - _mean);
        }

        public double Standardised(double value) =>
            _squares > 0 ? PredictorRow.Squash(1.5 * (value - _mean) / Math.Sqrt(_squares / _count)) : double.NaN;

        private double ScaleOf(Situation situation) => variable is Variables.Dhi or Variables.Poa ? situation.ClearShare + 0.05 : 1;
    }
}
