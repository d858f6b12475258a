using SolarEdge.Forecasting.Model;
using SolarEdge.Forecasting.Sky;

namespace SolarEdge.Forecasting.Quality.Checks;

/// <summary>
/// Finds gaps that a logger filled with a sloping line: rows that stay on one line, to within the resolution, although
/// the series bent by much more just before, or for hours on end.
/// </summary>
internal sealed class LineCheck(Channel channel, Resolution resolution)
{
    /// <summary>The natural logarithm of the odds against chance at which a line is artificial.</summary>
    private const double EnoughEvidence = 11;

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
        double step = Math.Min(resolution.At(value), 0.01 * channel.Nominal);
        double tolerance = Math.Max(1.01 * step, 1e-6 * Math.Abs(value));
        double slope = (value - _origin) / (_steps + 1), slack = tolerance / (_steps + 1);
        (_lowSlope, _highSlope) = (Math.Max(_lowSlope, slope - slack), Math.Min(_highSlope, slope + slack));
        if (_steps == 0 || _lowSlope > _highSlope || (change == 0 && Math.Abs(slope) > step / 2) || value == _origin)
        {
            (_steps, _origin, _evidence, _isLine) = (1, channel[1].Value, 0, false);
            (_lowSlope, _highSlope) = (change - tolerance, change + tolerance);
            return;
        }
        if (++_steps == 2)
            _expectedBend = channel.Unbroken < 6 ? 0 : Math.Min(Bend(1), Math.Max(Bend(2), Bend(3)));
        if (_isLine)
        {
            channel.Flag(0, FailedChecks.Interpolated);
            return;
        }
        if (_expectedBend > 3 * tolerance)
            _evidence += Math.Log(_expectedBend / (3 * tolerance));
        _expectedBend *= 0.7;
        bool isLong = _steps >= 8 && _steps * channel[0].Period.Seconds >= 3 * Period.Hour;
        _isLine = _steps >= 4 && (_evidence >= EnoughEvidence || isLong) && Math.Abs(value - _origin) > 10 * tolerance;
        if (_isLine)
            channel.FlagLatest(_steps, FailedChecks.Interpolated);
    }

    private double Bend(int age) => Math.Abs(channel[age].Value - (2 * channel[age + 1].Value) + channel[age + 2].Value);
}
