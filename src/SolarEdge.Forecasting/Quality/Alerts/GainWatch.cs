namespace SolarEdge.Forecasting.Quality.Alerts;

/// <summary>A sensor's daily ratio to one reference, and how that has changed. The ratio itself may be anything.</summary>
/// <param name="reference">Its name in a message.</param>
/// <param name="tolerance">The change that seasons and weather make in two months between sound instruments.</param>
internal sealed class GainWatch(string reference, double tolerance) : IPersistent
{
    private const int MinHours = 3, RecentDays = 9, SoilingDays = 45, DriftDays = 365;

    private readonly DailySeries _ratios = new(DriftDays);
    private double _own, _theirs;
    private int _hours;

    public string Reference => reference;

    public double Tolerance => tolerance;

    /// <summary>The relative change within the last weeks, negative for a loss; NaN at first.</summary>
    public double RecentChange { get; private set; } = double.NaN;

    /// <summary>The relative change since the oldest days that are remembered; NaN at first.</summary>
    public double LongChange { get; private set; } = double.NaN;

    /// <summary>Only bright hours count. Those in which the sensor is nearly dark are an outage or snow, not dirt.</summary>
    public void AddHour(double index, double referenceIndex)
    {
        if (referenceIndex > 0.7 && index > 0.3 * referenceIndex)
            (_own, _theirs, _hours) = (_own + index, _theirs + referenceIndex, _hours + 1);
    }

    /// <summary>Takes a whole day's index against the modelled clear sky; NaN if the day was not clear.</summary>
    public void AddClearDay(double index) => (_own, _theirs, _hours) = (index, 1, double.IsNaN(index) ? 0 : MinHours);

    public void EndDay(bool counts)
    {
        if (counts && _hours >= MinHours)
        {
            _ratios.Add(_own / _theirs);
            double Since(int days, int span) => _ratios.Count < span + RecentDays ? double.NaN
                : (_ratios.Median(RecentDays) / _ratios.Median(span, Math.Min(_ratios.Count, days) - span)) - 1;
            // A return to the usual, as when the reference is cleaned, is no change.
            RecentChange = Math.Max(Since(SoilingDays, span: 11), Since(DriftDays, Math.Max(_ratios.Count - RecentDays, 11)));
            LongChange = Since(DriftDays, span: 31);
        }
        (_own, _theirs, _hours) = (0, 0, 0);
    }

    public void Forget()
    {
        _ratios.Clear();
        RecentChange = LongChange = double.NaN;
    }

    public void Persist(StateStream state)
    {
        state.Parts(_ratios).Value(ref _own).Value(ref _theirs).Value(ref _hours);
        (RecentChange, LongChange) = state.Pass((RecentChange, LongChange));
    }
}
