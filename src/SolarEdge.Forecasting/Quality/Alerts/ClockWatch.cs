namespace SolarEdge.Forecasting.Quality.Alerts;

/// <summary>
/// Tells how late the stamps are from the middle between first and last light, which is solar noon in any weather and at
/// any tilt. When much of the light falls in the night, the centre of the day's energy is used instead.
/// </summary>
internal sealed class ClockWatch(Channel channel, SunTable sun) : IPersistent
{
    private readonly DailySeries _lateSeconds = new(7);
    private long? _firstLight, _lastLight;
    private long _litSeconds;
    private double _energy, _darkEnergy, _cos, _sin;

    /// <summary>Over the last week; NaN until there is one.</summary>
    public double LateSeconds => _lateSeconds.Consensus(7);

    /// <summary>How much longer than the sun was up the last day had light or power.</summary>
    public long ExcessSeconds { get; private set; }

    public void Add(in Row row)
    {
        double threshold = 0.01 * channel.Nominal;
        // A logger that holds a value through the night, or bridges it with a line, is no battery.
        bool isStraight = row.Clear <= 0 && channel.Unbroken > 2
            && Math.Abs(row.Value - (2 * channel[1].Value) + channel[2].Value) < 0.01 * threshold;
        _litSeconds += row.Value > threshold && !isStraight ? row.Period.Seconds : 0;
        if (row.Value > 5 * threshold)
        {
            double energy = row.Value * row.Period.Seconds;
            (float sin, float cos) = MathF.SinCos((float)(Math.Tau * sun.TimeOfDay(row.Period.Centre)));
            (_energy, _sin, _cos) = (_energy + energy, _sin + (energy * sin), _cos + (energy * cos));
            _darkEnergy += row.Clear > 0 ? 0 : energy;
        }
        ref Row before = ref channel[1];
        if (channel.Unbroken < 2 || row.Period.Seconds > Period.Hour || (row.Value > threshold) == (before.Value > threshold))
            return;
        double share = (threshold - before.Value) / (row.Value - before.Value);
        long crossing = before.Period.Centre + (long)(share * row.Period.Seconds);
        if (row.Value > threshold)
            (_firstLight, _lastLight) = (_firstLight ?? crossing, null);
        else
            _lastLight = crossing;
    }

    /// <returns>How late that day was; NaN if it does not tell.</returns>
    public double EndDay(Period daylight)
    {
        double late = double.NaN;
        if (_darkEnergy > 0.2 * _energy)
            late = Math.Atan2(-_sin, -_cos) / Math.Tau * Period.Day;
        // A day that was cut short at one end, by an outage or a hill, has no middle to go by.
        else if (_firstLight is { } first && _lastLight is { } last
            && Math.Abs(last - first - daylight.Seconds) < 1.5 * Period.Hour)
            late = Math.IEEERemainder(((first + last) / 2) - daylight.Centre, Period.Day);
        _lateSeconds.Add(late);
        (_firstLight, _lastLight, ExcessSeconds, _litSeconds) = (null, null, _litSeconds - daylight.Seconds, 0);
        _energy = _darkEnergy = _cos = _sin = 0;
        return late;
    }

    public void Forget() => _lateSeconds.Clear();

    public void Persist(StateStream state)
    {
        ExcessSeconds = state.Parts(_lateSeconds).Pass(ExcessSeconds);
        state.Value(ref _firstLight).Value(ref _lastLight).Value(ref _litSeconds);
        state.Value(ref _energy).Value(ref _darkEnergy).Value(ref _cos).Value(ref _sin);
    }
}
