using SolarEdge.Forecasting.Inputs;

namespace SolarEdge.Forecasting.Plants;

/// <summary>
/// Gathers rows of power into hours, in which passing clouds average out, and sets the other witnesses beside them.
/// </summary>
internal sealed class HourlyEvidence(Target power, Surroundings surroundings) : IPersistent
{
    /// <summary>With less of the rating to be expected, shade and the inverters' threshold swamp the capacity.</summary>
    public const double LeastClearShare = 0.35, LeastSunlitShare = 0.08;

    /// <summary>
    /// Far from noon, a plant that faces another way than its site file says looks larger or smaller than it is.
    /// </summary>
    private const double LeastNoonShare = 0.65;

    private Sums _open;
    private (long End, double Kw, double Index, double IndexBefore) _last;

    /// <param name="powerKw">Over the share of the plant that is known to work.</param>
    /// <returns>The hour that this row completes, if it is of use, and whether an outage was reported for most of it.</returns>
    public (HourOfPower Hour, bool IsReported)? Add(Period row, double powerKw, bool isLowerBound, bool isReported)
    {
        if (_open.Seconds == 0 || row.Start - _open.Period.End > 10 * Period.Minute || row.End <= _open.Period.End)
            _open = new() { Period = row };
        _open.Period = _open.Period with { End = row.End };
        _open.Seconds += row.Seconds;
        _open.Energy += powerKw * row.Seconds;
        _open.ReportedSeconds += isReported ? row.Seconds : 0;
        _open.IsLowerBound |= isLowerBound;
        if (_open.Period.Seconds < Period.Hour)
            return null;
        (Sums sums, _open) = (_open, default);
        return Describe(sums) is { } hour ? (hour, 2 * sums.ReportedSeconds > sums.Seconds) : null;
    }

    public void Persist(StateStream state) => state.Value(ref _open).Value(ref _last);

    private HourOfPower? Describe(Sums sums)
    {
        Period period = sums.Period;
        double kw = sums.Energy / sums.Seconds, clearKw = power.Modelled.Mean(period) * power.Level.Over(period);
        double index = kw / clearKw, sunlitKw = surroundings.SunlitKw(period);
        var last = _last;
        if (Math.Abs(period.Start - last.End) > 10 * Period.Minute)
            last = (0, double.NaN, double.NaN, double.NaN);
        _last = (period.End, kw, sums.IsLowerBound ? double.NaN : index, last.Index);
        double noonKw = power.Modelled.Mean(Period.Around(power.Sky.Sun.Daylight(period.Centre).Centre, Period.Hour));
        if (!(kw > 0) || power.Modelled.Mean(period) < Math.Max(LeastClearShare * power.Nominal, LeastNoonShare * noonKw)
            || power.Sky.ClearGhi.Mean(period) < 200 || sunlitKw < LeastSunlitShare * power.Nominal
                || period.Seconds > 3 * Period.Hour)
            return null;

        double bend = (Math.Abs(index - (2 * last.Index) + last.IndexBefore) + (Math.Abs(index - last.IndexBefore) / 2)) / index;
        // Power that stays flat while the sun moves on is at some limit.
        bool isClipped = kw > 0.97 * Math.Min(power.CapKw, power.Limit(period))
            || (kw > 0.05 * power.Nominal && Math.Abs((kw / last.Kw) - 1) < 0.005 && Math.Abs((index / last.Index) - 1) > 0.02);
        double error = (0.06 + (0.015 * power.Nominal / sunlitKw)) * (float.IsNaN(surroundings.MeasuredSky(period)) ? 2.5 : 1);
        return new(
            period, (float)kw, (float)clearKw, (float)sunlitKw, (float)error, surroundings.Outlook(period)?.Mean ?? float.NaN,
            double.IsNaN(bend) || period.Seconds > 90 * Period.Minute ? null : bend < 0.08, sums.IsLowerBound || isClipped);
    }

    private struct Sums
    {
        public Period Period;
        public long Seconds, ReportedSeconds;
        public double Energy;
        public bool IsLowerBound;
    }
}
