using SolarEdge.Forecasting.Inputs;
using SolarEdge.Forecasting.Quality.Alerts;
using static System.FormattableString;

namespace SolarEdge.Forecasting.Quality;

/// <summary>
/// Judges the runs of one weather source, by themselves and against what was measured. A wrong forecast is no fault: only a
/// source whose values cannot be a sky, or are off in the same way day after day, is set aside.
/// </summary>
internal sealed class WeatherCheck(string source, SiteSky sky) : IPersistent
{
    /// <summary>A day's clear-sky index: no model makes one so dark, and no sky one so bright.</summary>
    private const double Darkest = 0.01, Brightest = 1.6;

    /// <summary>Less daylight than this, in Wh/m² under a clear sky, is not judged.</summary>
    private const double LeastDayWhm2 = 400;

    /// <summary>
    /// It is too dull once the site has been this much brighter than usual against it, on three bright days running.
    /// </summary>
    private const double LeastLogShortfall = 0.45;

    private const double LeastShiftSeconds = 45 * Period.Minute;

    private readonly SortedList<long, double> _indexByDay = [];
    private readonly DailySeries _usualLogRatios = new(45), _usualLateSeconds = new(15);
    private readonly List<double> _shortfalls = [];
    private (long Start, long Hash) _previous;
    private double _previousShift;

    public string Source => source;

    public long LastRun { get; private set; }

    public Alert? Alert { get; private set; }

    private bool IsTooDull { get; set; }

    /// <summary>Blanks the days of a run that cannot be true, and returns whether anything of it is left to use.</summary>
    public bool Admit(WeatherProduct product, WeatherRun run)
    {
        LastRun = run.Available;
        IndexSeries series = run.Ghi ?? run.Power!;
        float[] control = product.Variables[run.Ghi is null ? Variables.PowerKw : Variables.Ghi][0];
        (long Day, Period Period, double Index)[] days = [.. DaysOf(run, series)];
        foreach (var day in days)
            _indexByDay[day.Day] = day.Index;
        while (_indexByDay.Count > 32)
            _indexByDay.RemoveAt(0);
        // A provider's plant may be larger than the site file's.
        double brightest = run.Ghi is null ? 3 : Brightest;
        var wrong = Array.FindAll(days, day => day.Index < Darkest || day.Index > brightest);
        IsTooDull &= !days.Any(day => day.Index > 0.8 * Math.Exp(-Usual()));

        double late = run.Ghi is null ? double.NaN : LateSeconds(run, control), usualLate = _usualLateSeconds.Median(7);
        double shift = Math.Abs(late) > Math.Abs(usualLate) ? late - usualLate : 0;
        // Cloud at dawn or dusk can move one run's sun by most of an hour, so a small shift must come twice.
        bool isShifted = Math.Abs(shift) >= 2 * LeastShiftSeconds
            || (Math.Abs(shift) >= LeastShiftSeconds && Math.Abs(shift - _previousShift) < LeastShiftSeconds / 2);
        _previousShift = double.IsNaN(late) ? _previousShift : shift;
        long hash = control.Aggregate(0L, (sum, value) => (31 * sum) + BitConverter.SingleToInt32Bits(value));
        bool isFrozen = days.Length > 0 && hash == _previous.Hash && run.Covered.Start > _previous.Start;
        _previous = (isFrozen ? _previous.Start : run.Covered.Start, hash);

        (AlertKind Kind, string Message)? fault = wrong switch
        {
            [{ Index: <= 0 }, ..] => (AlertKind.Dark, "It sends zeros by day. Check the provider, and the feed that reads it."),
            [{ Index: var index }, ..] => (AlertKind.Scale,
                Invariant($"It gives {index:0.####} times what a clear sky does. Check its unit: W/m² or kW, as means.")),
            _ when isFrozen => (AlertKind.Stuck, "It sends the same values under new dates. Check the provider, and any cache."),
            _ when isShifted => (AlertKind.Clock, Invariant(
                $"Its sun has moved by {(late - usualLate) / Period.Minute:+0;-0} minutes. Check that its times are UTC, ")
                + "and that start begins the first step."),
            _ => null,
        };
        if (fault is var (kind, message))
            Raise(kind, message, run.Available);
        else if (!IsTooDull && days.Length > 0)
            Alert = null;
        if (fault is null)
            _usualLateSeconds.Add(late);
        if (IsTooDull || (fault is not null && wrong.Length is var count && (count == 0 || count == days.Length)))
            return false;
        Array.ForEach(wrong, day => series.Blank(day.Period));
        return true;
    }

    /// <param name="measuredIndex">The day's index by the site's own instruments, against their learned clear sky.</param>
    /// <returns>Whether the source has just been set aside, so that its runs must go.</returns>
    public bool EndDay(long day, double measuredIndex, long now)
    {
        double logRatio = Math.Log(Math.Min(measuredIndex, 1.05) / _indexByDay.GetValueOrDefault(day, double.NaN));
        if (!double.IsFinite(logRatio) || measuredIndex < 0.5 || _indexByDay[day] < Darkest)
            return false;
        double shortfall = logRatio - Usual();
        // A bias that a source has had from the start can be learned, unless it is gross.
        if (shortfall < (_usualLogRatios.Count < 5 ? 1 : LeastLogShortfall))
        {
            _usualLogRatios.Add(logRatio);
            _shortfalls.Clear();
            (Alert, IsTooDull) = (IsTooDull ? null : Alert, false);
            return false;
        }
        _shortfalls.Add(shortfall);
        _shortfalls.RemoveRange(0, Math.Max(_shortfalls.Count - 3, 0));
        // A wrong scale is off by the same factor each day, where missed sunshine is not.
        // Two days are enough if it is large, or nearly the same under a clear sky.
        double tolerance = shortfall > 1 ? 0.25 : measuredIndex > 0.8 ? 0.08 : 0;
        bool isScale = (_shortfalls is [.., var before, _] && Math.Abs(shortfall - before) < tolerance)
            || (_shortfalls.Count == 3 && _shortfalls.Max() - _shortfalls.Min() < 0.25);
        if (IsTooDull || !isScale)
            return false;
        Raise(AlertKind.Scale, Invariant($"Day after day it gives {Math.Exp(-shortfall):0 %} of the sun that is measured. ")
            + "Check its unit, that it sends means and not sums, and that it is for this site.", now);
        return IsTooDull = true;
    }

    public void Persist(StateStream state)
    {
        state.Parts(_usualLogRatios, _usualLateSeconds).List(_shortfalls).Value(ref _previous).Value(ref _previousShift);
        state.Items<KeyValuePair<long, double>>(_indexByDay, day => _indexByDay.Add(day.Key, day.Value), state.Pass);
        (LastRun, IsTooDull) = state.Pass((LastRun, IsTooDull));
        Alert = Alert.PersistedIfAny(Alert, state);
    }

    private double Usual() => _usualLogRatios.Count < 5 ? 0 : _usualLogRatios.Median(_usualLogRatios.Count);

    private void Raise(AlertKind kind, string message, long now) => Alert = Alert?.Kind == kind ? Alert
        : new(kind, source, Variables.Ghi, DateTimeOffset.FromUnixTimeSeconds(now), message)
        {
            Subject = AlertSubject.WeatherSource,
            IsSetAside = true,
        };

    private IEnumerable<(long Day, Period Period, double Index)> DaysOf(WeatherRun run, IndexSeries series)
    {
        for (long day = sky.Sun.SolarDay(run.Covered.Start); sky.Sun.Midnight(day) < run.Covered.End; day++)
        {
            var whole = new Period(sky.Sun.Midnight(day), sky.Sun.Midnight(day + 1));
            Period part = whole.Overlap(run.Covered);
            double least = Math.Max(LeastDayWhm2 * Period.Hour, sky.ClearGhi.Integral(whole) / 2);
            if (sky.ClearGhi.Integral(part) >= least && series.Mean(part) is >= 0 and var index)
                yield return (day, part, index);
        }
    }

    /// <summary>How late the middle between first and last light is against solar noon, on the first whole day; or NaN.</summary>
    private double LateSeconds(WeatherRun run, float[] ghiWm2)
    {
        const float LightWm2 = 10;
        long? first = null;
        for (int step = 1; step < ghiWm2.Length && run.StepSeconds <= Period.Hour; step++)
        {
            (float before, float after) = (ghiWm2[step - 1], ghiWm2[step]);
            if (float.IsNaN(before + after) || (before > LightWm2) == (after > LightWm2))
                continue;
            long crossing = run.Covered.Start + (long)((step - 0.5 + ((LightWm2 - before) / (after - before))) * run.StepSeconds);
            if (after > LightWm2)
                first = crossing;
            else if (first is { } dawn && sky.Sun.Daylight((dawn + crossing) / 2) is var daylight)
                return Math.Abs(crossing - dawn - daylight.Seconds) < Period.Hour
                    ? ((dawn + crossing) / 2) - daylight.Centre : double.NaN;
        }
        return double.NaN;
    }
}
