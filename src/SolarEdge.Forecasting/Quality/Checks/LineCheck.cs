namespace SolarEdge.Forecasting.Quality.Checks;

/// <summary>
/// Finds gaps that a logger filled with a sloping line: rows that stay on one line, to within the resolution, although
/// the series bent by much more just before, or for hours on end.
/// </summary>
internal sealed class LineCheck(Channel channel, Resolution resolution) : IPersistent
{
    /// <summary>The natural logarithm of the odds against chance at which a line is artificial.</summary>
    private const double EnoughEvidence = 11;

    /// <summary>The bend of a calm sky, as a share of full sun, for each minute of a row's length.</summary>
    private const double CalmBendPerMinute = 0.001;

    private int _steps;
    private double _origin, _lowSlope, _highSlope, _evidence, _expectedBend;
    private bool _isLine;

    public void Check()
    {
        if (channel.Unbroken < 2)
        {
            _steps = 0;
            return;
        }
        double value = channel[0].Value, change = value - channel[1].Value;
        double step = resolution.At(Math.Max(Math.Abs(value), Math.Abs(channel[1].Value)));
        double tolerance = Math.Max(1.01 * step, 1e-6 * Math.Abs(value));
        double slope = (value - _origin) / (_steps + 1), slack = tolerance / (_steps + 1);
        (_lowSlope, _highSlope) = (Math.Max(_lowSlope, slope - slack), Math.Min(_highSlope, slope + slack));
        bool hasLevelled = change == 0 && (value == 0 || value == _origin || Math.Abs(slope) > step);
        if (_steps == 0 || _lowSlope > _highSlope || hasLevelled || step > 0.005 * channel.Nominal)
        {
            (_steps, _origin, _evidence, _isLine) = (1, channel[1].Value, 0, false);
            (_lowSlope, _highSlope) = (change - tolerance, change + tolerance);
            return;
        }
        if (++_steps == 2)
            _expectedBend = channel.Unbroken < 9 ? 0 : UsualBend();
        if (_isLine)
        {
            channel.Flag(0, FailedChecks.Interpolated);
            return;
        }
        // However wild it was, the sky can turn calm at once.
        double bend = Math.Min(_expectedBend, CalmBendPerMinute * channel.Nominal * channel[0].Period.Seconds / Period.Minute);
        if (bend > 3 * tolerance)
            _evidence += Math.Log(bend / (3 * tolerance));
        _expectedBend *= 0.85;
        bool isLong = _steps >= 8 && _steps * channel[0].Period.Seconds >= 3 * Period.Hour;
        // A gentle slope in coarse numbers is straight by nature.
        double span = Math.Abs(value - _origin) / tolerance;
        _isLine = (_steps >= 4 && _evidence >= EnoughEvidence && span > 10) || (isLong && span > 100);
        if (_isLine)
            channel.FlagLatest(_steps, FailedChecks.Interpolated);
    }

    public void Persist(StateStream state)
    {
        state.Value(ref _steps).Value(ref _origin).Value(ref _lowSlope).Value(ref _highSlope);
        state.Value(ref _evidence).Value(ref _expectedBend).Value(ref _isLine);
    }

    /// <summary>The second smallest of the five bends before the line, since one leap makes two or three large ones.</summary>
    private double UsualBend()
    {
        (double least, double second) = (double.MaxValue, double.MaxValue);
        for (int age = 2; age < 7; age++)
        {
            double bend = Bend(age);
            (least, second) = (Math.Min(least, bend), Math.Min(second, Math.Max(least, bend)));
        }
        return second;
    }

    private double Bend(int age) => Math.Abs(channel[age].Value - (2 * channel[age + 1].Value) + channel[age + 2].Value);
}
