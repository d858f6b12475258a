using SolarEdge.Forecasting.Inputs;
using SolarEdge.Physics.Plants;

namespace SolarEdge.Forecasting.Plants;

/// <summary>
/// The level at which power stays flat while the sun moves on: the inverters' real limit, or a standing export limit.
/// Two days must show it, and one row above it lifts it.
/// </summary>
/// <param name="delivered">The power of the rows in which the plant was free, as it was metered.</param>
internal sealed class ClippingLevel(Target power, MeasuredSeries delivered) : IPersistent
{
    private const double Flatness = 0.01;

    /// <summary>Levels closer than this are the same: a limit wanders with temperature and reactive power.</summary>
    private const double Tolerance = 0.03;

    /// <summary>A clear noon stays within 1 % of its peak for about an hour, and may straddle two hourly rows.</summary>
    private const long MinPlateauSeconds = 135 * Period.Minute;

    private const int MinDays = 2;
    private const long MemorySeconds = 30 * Period.Day;

    private double _levelKw;
    private int _days;
    private long _seen;

    /// <summary>The most that the plant will give; infinite if only the inverters' rating limits it.</summary>
    public double CapKw => Report() is { CapsForecast: true } ? _levelKw : double.PositiveInfinity;

    public Clipping? Report() => _days < MinDays ? null
        : new(_levelKw, _days, DateTimeOffset.FromUnixTimeSeconds(_seen), _levelKw < (1 - Flatness) * power.Sky.Plant!.AcLimitKw);

    public void Watch(double powerKw)
    {
        if (powerKw > (1 + Tolerance) * _levelKw)
            _days = 0;
    }

    /// <returns>The power from which the day's samples count as clipped.</returns>
    public double LearnDay(Period daylight, long rowSeconds)
    {
        long seconds = Math.Max(rowSeconds, 15 * Period.Minute);
        List<(Period Period, double Kw)> parts = [];
        for (long start = Period.Floor(daylight.Start, seconds) * seconds; start < daylight.End; start += seconds)
        {
            var part = new Period(start, start + seconds);
            if (delivered.Mean(part) is > 0 and var kw)
                parts.Add((part, kw));
        }
        double topKw = parts.Count > 0 ? parts.Max(part => part.Kw) : 0;
        var plateau = parts.FindAll(part => part.Kw >= (1 - Flatness) * topKw);
        bool isFlat = topKw > 0.05 * power.Nominal && plateau.Count >= 3 && plateau.Count * seconds >= MinPlateauSeconds
            && plateau.Max(Light) > (1 + (3 * Flatness)) * plateau.Min(Light)
                && !IsTrackersTop(parts.FindAll(part => part.Kw > 0.8 * topKw));
        if (isFlat && _days > 0 && topKw > (1 - Tolerance) * _levelKw)
            (_levelKw, _days, _seen) = (Math.Max(topKw, (_levelKw + topKw) / 2), _days + 1, daylight.Centre);
        else if (isFlat)
            (_levelKw, _days, _seen) = (topKw, 1, daylight.Centre);
        else if (daylight.Centre - _seen > MemorySeconds)
            _days = 0;
        else if (_days > 0)
            _levelKw = Math.Max(_levelKw, topKw);
        return (1 - Tolerance) * Math.Min(_days > 0 ? _levelKw : double.PositiveInfinity, power.Sky.Plant!.AcLimitKw);

        double Light((Period Period, double Kw) part) => power.Sky.Plant!.ClearKw(power.Sky.Plant.Unclipped, part.Period);
    }

    public void Persist(StateStream state) => state.Value(ref _levelKw).Value(ref _days).Value(ref _seen);

    /// <summary>A tracker's day has a flat top of its own, and the site file may not say that the plant tracks.</summary>
    private bool IsTrackersTop(List<(Period Period, double Kw)> top)
    {
        PlantModel stated = power.Sky.Plant!.Unclipped;
        PvArray[] arrays = [.. stated.Plant.Arrays.Select(array => array with { Tracker = array.Tracker ?? new() })];
        var tracking = new PlantModel(stated.Plant with { Arrays = arrays }, stated.Location);
        var errors = top.ConvertAll(part => Math.Log(part.Kw / power.Sky.Plant.ClearKw(tracking, part.Period)));
        double centre = Robust.Median(errors);
        return errors.Average(error => Math.Abs(error - centre)) < 0.015;
    }
}
