using SolarEdge.Forecasting.Inputs;

namespace SolarEdge.Forecasting.Satellite;

/// <summary>One source's maps read as a sensor at the site, with a clear sky and a calibration of its own.</summary>
internal sealed class SitePixel : IPersistent
{
    /// <summary>A missing site pixel is filled from known ones this near, or from its neighbours on a coarser grid.</summary>
    private const float MaxFillKm = 10;

    private readonly SiteSky _sky;
    private readonly MeasuredSeries _series;
    private readonly ClearLevel _level;
    private long _solarDay = long.MinValue;
    private long? _previousTime;
    private long _previousGap = Period.Hour;
    private long _coveredUntil = long.MinValue;

    public SitePixel(SiteSky sky, MeasuredSeries pyranometer)
    {
        _sky = sky;
        _series = new(sky.ClearGhi);
        _level = new(sky.Sun, sky.ClearGhi, _series);
        Adaptation = new(sky, pyranometer);
    }

    public SiteAdaptation Adaptation { get; }

    /// <summary>The index that the source shows under a clear sky.</summary>
    public float ClearLevelAt(long time) => _level.Over(Period.Around(time, Period.Minute));

    /// <summary>Null if nothing near the site is known. Maps must come in time order.</summary>
    public SiteEstimate? Read(IndexMap map, double absorptionSlope)
    {
        long solarDay = _sky.Sun.SolarDay(map.Time);
        if (solarDay > _solarDay && _previousTime is not null)
            _level.Refit(_sky.Sun.Midnight(_solarDay + 1));
        _solarDay = solarDay;

        Period period = PeriodOf(map.Time);
        float index = IndexAtSite(map);
        if (float.IsNaN(index) || period.Seconds <= 0)
            return null;
        _coveredUntil = period.End;
        _series.Add(period, index * _sky.ClearGhi.Mean(period));
        float clearWm2 = (float)_sky.ClearGhi.Mean(Period.Around(map.Time, SunTable.SlotSeconds));
        return new(map.Source, map.Time, period, clearWm2, index, Adaptation.Adapt(period, index, absorptionSlope));
    }

    public void Persist(StateStream state)
    {
        state.Parts(_series, _level, Adaptation);
        state.Value(ref _solarDay).Value(ref _previousTime).Value(ref _previousGap).Value(ref _coveredUntil);
    }

    private static float IndexAtSite(IndexMap map)
    {
        if (!float.IsNaN(map.Indices[map.SitePixel]))
            return map.Indices[map.SitePixel];
        (int siteRow, int siteColumn) = Math.DivRem(map.SitePixel, map.Columns);
        int reach = Math.Max((int)(MaxFillKm / map.RowKm), 1);
        for (int row = siteRow - reach; row <= siteRow + reach; row++)
        {
            for (int column = siteColumn - reach; column <= siteColumn + reach; column++)
            {
                if (!float.IsNaN(map[row, column]))
                    return MapSample.Around(map, 0, 0, 0).Mean;
            }
        }
        return float.NaN;
    }

    /// <summary>Half the usual gap to either side, reaching back over one missing image.</summary>
    private Period PeriodOf(long time)
    {
        long gap = (time - _previousTime) ?? 15 * Period.Minute, usual = Math.Clamp(Math.Min(gap, _previousGap), 2, Period.Hour);
        (_previousTime, _previousGap) = (time, gap);
        var period = Period.Around(time, usual);
        return _coveredUntil >= period.Start - usual - Period.Minute ? period with { Start = _coveredUntil } : period;
    }
}
