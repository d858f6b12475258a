using SolarEdge.Forecasting.Inputs;
using static System.FormattableString;

namespace SolarEdge.Forecasting.Quality;

/// <summary>
/// Keeps out a pyranometer whose readings are possible, but contradicted: by the meter, or without one by the weather
/// forecasts. Meanwhile it collects them, to see when the sensor is right again.
/// </summary>
/// <param name="pyranometer">Its accepted rows, where <paramref name="ghi"/> has the satellite's too.</param>
internal sealed class PyranometerDoubt(Target ghi, MeasuredSeries pyranometer) : IPersistent
{
    private const double BrightIndex = 0.8;

    /// <summary>Haze that a model has missed takes less than this, and cloud does not take the same each day.</summary>
    private const double MostWrongShare = 0.55, MostSpread = 1.2;

    private const int WrongDays = 3;

    private readonly List<(long Start, double Share)> _dullDays = [];
    private string _sensor = "";
    private long _heardUntil;

    /// <summary>Raised when it is taken back at another gain than it had before.</summary>
    public event Action<Period>? Recalibrated;

    public Alert? Alert { get; private set; }

    public MeasuredSeries DoubtedLight { get; } = new(ghi.Modelled);

    /// <summary>Takes a row that has passed its checks, and returns whether it is kept out.</summary>
    public bool KeepsOut(string sensor, Period period, double ghiWm2)
    {
        (_sensor, _heardUntil) = (sensor, period.End);
        if (Alert is not null)
            DoubtedLight.Add(period, ghiWm2);
        return Alert is not null;
    }

    /// <param name="witness">Completes "It reads so much of the light that".</param>
    public void SetAside(long since, long now, double share, string witness)
    {
        string message = Invariant($"It reads {share:0 %} of the light that {witness}. ")
            + "Clean it, and check its calibration factor and its scale in the site file.";
        var raised = DateTimeOffset.FromUnixTimeSeconds(now);
        Alert = new(AlertKind.Scale, _sensor, Variables.Ghi, raised, message) { IsSetAside = true };
        pyranometer.ClearSince(since);
        ghi.Measured.ClearSince(since);
        ghi.MarkWrongSince(since);
        _dullDays.Clear();
    }

    public void TakeBack() => Alert = null;

    /// <param name="meterIndex">The day's clear-sky index by the meter; NaN without one.</param>
    /// <param name="forecastIndex">The same by the weather forecasts.</param>
    public void EndDay(Period daylight, double meterIndex, double forecastIndex, long now)
    {
        double expected = Math.Min(double.IsNaN(meterIndex) ? forecastIndex : meterIndex, 1);
        double measured = pyranometer.Outcome(daylight) / ghi.Level.Over(daylight);
        // One bright day clears the sensor, whatever was forecast for it.
        if (measured > MostWrongShare)
            _dullDays.Clear();
        // A sensor that was taken away has no faults.
        if (now - _heardUntil > 7 * Period.Day)
            TakeBack();
        else if (expected > BrightIndex && Alert is not null)
            Recover(daylight, DoubtedLight.Outcome(daylight) / expected);
        else if (expected > BrightIndex && double.IsNaN(meterIndex))
            Compare(daylight, measured / expected, now);
    }

    public void Persist(StateStream state)
    {
        _sensor = state.Parts(DoubtedLight).List(_dullDays).Value(ref _heardUntil).Text(_sensor);
        Alert = Alert.PersistedIfAny(Alert, state);
    }

    /// <summary>
    /// It is held against the modelled clear sky here, since the learned one may be of a time when it was wrong.
    /// </summary>
    private void Recover(Period daylight, double share)
    {
        if (!(Math.Abs(Math.Log(share)) < 0.15))
            return;
        TakeBack();
        if (Math.Abs(Math.Log(ghi.Level.Over(daylight))) > 0.2)
            ghi.Level.Rescale(1 / ghi.Level.Over(daylight));
        Recalibrated?.Invoke(daylight);
    }

    private void Compare(Period daylight, double share, long now)
    {
        _dullDays.RemoveAll(day => share > MostWrongShare || Math.Max(day.Share / share, share / day.Share) > MostSpread);
        if (share <= MostWrongShare)
            _dullDays.Add((daylight.Start, share));
        if (_dullDays.Count == WrongDays)
            SetAside(_dullDays[0].Start, now, share, "is forecast, on one bright day after another");
    }
}
