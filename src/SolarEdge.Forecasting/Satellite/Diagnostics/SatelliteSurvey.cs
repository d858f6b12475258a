using SolarEdge.Forecasting.Satellite.Analogs;
using SolarEdge.Forecasting.Verification;

namespace SolarEdge.Forecasting.Satellite.Diagnostics;

/// <summary>Watches what an engine makes of satellite products, so that it reports just what the service would use.</summary>
public sealed class SatelliteSurvey
{
    private readonly Site _site;
    private readonly SiteSky _sky;
    private readonly long _from;
    private readonly AnalogArchive _archive;
    private readonly EstimateSeries _series;
    private readonly SortedList<string, SourceSummary> _sources = new(StringComparer.Ordinal);
    private long? _first;
    private long _last;

    /// <param name="from">Earlier maps are learned from, but not reported.</param>
    public SatelliteSurvey(Site site, DateTimeOffset from)
    {
        (_site, _sky, _from) = (site, new(site), from.ToUnixTimeSeconds());
        _series = new(_sky.ClearGhi);
        var hour = TimeSpan.FromHours(1);
        Engine = new(site, new() { Method = "climatology", Step = hour, Horizon = hour, Targets = [Variables.Ghi] });
        _archive = Engine.Satellite.Archive;
        Engine.Satellite.MapAdded += Add;
        Engine.Satellite.SiteEstimated += _series.Add;
    }

    /// <summary>To be told of the products and the measurements.</summary>
    public Engine Engine { get; }

    /// <summary>The daylight steps for which there are maps.</summary>
    public IEnumerable<GhiEstimate> Series(TimeSpan step, Observations? measured)
    {
        long seconds = (long)step.TotalSeconds;
        for (long number = Period.Floor(_first ?? 0, seconds); _first is not null && number * seconds <= _last; number++)
        {
            var period = Period.Before((number + 1) * seconds, seconds);
            if (_series.Over(period) is not ( >= 0 and var raw, var adapted))
                continue;
            var start = DateTimeOffset.FromUnixTimeSeconds(period.Start);
            double? measuredGhi = measured?.MeanOver(new(start, start + step));
            yield return new(start, start + step, raw, adapted, _sky.ClearGhi.Mean(period), measuredGhi);
        }
    }

    /// <summary>Null when there was no daylight map.</summary>
    public SatelliteReport? Report(TimeSpan step, Observations? measured)
    {
        if (_first is not { } first)
            return null;
        GhiEstimate[] series = [.. Series(step, measured)];
        DaySummary[] days = [.. Days(DayOf(first), measured)];
        var months = days.GroupBy(day => MonthOf(day.Date), day => day.Satellite);
        var byMonth = series.ToLookup(row => MonthOf(DateOf(DayOf((row.Start + (step / 2)).ToUnixTimeSeconds()))));
        Season season = Season.Around(DayOf(_last), _archive.Days);
        bool hasExtent = season.Mask.Cells.Length > 1;
        return new(
            _site.Id,
            DateTime.UnixEpoch.AddSeconds(first),
            DateTime.UnixEpoch.AddSeconds(_last),
            [.. _sources.Values],
            (int)step.TotalMinutes,
            ErrorOf(series, row => row.Ghi),
            ErrorOf(series, row => row.AdaptedGhi),
            [.. months.Select(month => Summarise(month, byMonth[month.Key]))],
            days,
            hasExtent ? Describe(season) : null,
            hasExtent ? CloudRegimes.Of(season) : null);
    }

    private static DateOnly DateOf(long solarDay) => DateOnly.FromDateTime(DateTime.UnixEpoch.AddDays(solarDay));

    private static (int Year, int Month) MonthOf(DateOnly date) => (date.Year, date.Month);

    private static MonthSummary Summarise(
        IGrouping<(int Year, int Month), DayIndices> days, IEnumerable<GhiEstimate> rows) => new(
        days.Key.Year,
        days.Key.Month,
        days.Average(day => day.KwhM2),
        days.Average(day => day.Clearness),
        days.Average(day => day.Variability),
        days.Count(day => day.Sky == DayIndices.Clear),
        days.Count(day => day.Sky == DayIndices.Intermittent),
        days.Count(day => day.Sky == DayIndices.Overcast),
        ErrorOf(rows, row => row.Ghi));

    private static EstimateError? ErrorOf(IEnumerable<GhiEstimate> rows, Func<GhiEstimate, double> estimateOf)
    {
        (double Measured, double Error)[] pairs =
        [
            .. from row in rows
               where row.MeasuredGhi is not null
               select (row.MeasuredGhi!.Value, estimateOf(row) - row.MeasuredGhi.Value),
        ];
        return pairs.Length == 0 ? null : new(
            pairs.Length,
            pairs.Average(pair => pair.Measured),
            pairs.Average(pair => pair.Error),
            pairs.Average(pair => Math.Abs(pair.Error)),
            Math.Sqrt(pairs.Average(pair => pair.Error * pair.Error)));
    }

    private long DayOf(long time) => _sky.Sun.SolarDay(time);

    private void Add(IndexMap map)
    {
        if (map.Time < _from)
            return;
        (_first, _last) = (_first ?? map.Time, map.Time);
        SourceSummary? before = _sources.GetValueOrDefault(map.Source);
        int maps = (before?.Maps ?? 0) + 1;
        double missing = (double)map.Indices.Count(float.IsNaN) / map.Indices.Length;
        _sources[map.Source] = new(
            map.Source, maps, map.Rows, map.Columns, map.RowKm, double.Lerp(before?.MissingShare ?? 0, missing, 1.0 / maps));
    }

    private IEnumerable<DaySummary> Days(long firstDay, Observations? measured)
    {
        for (long day = firstDay; day <= DayOf(_last); day++)
        {
            DayIndices? IndicesOf(Func<Period, double> ghiOver) => DailyIndices.Of(
                [.. DailyIndices.HoursOf(day, _sky.Sun).Select(hour => (ghiOver(hour), _sky.ClearGhi.Mean(hour)))]);
            if (IndicesOf(hour => _series.Over(hour).Raw) is { } satellite)
                yield return new(DateOf(day), satellite, measured is null ? null : IndicesOf(hour => measured.Over(hour).Value));
        }
    }

    private MaskSummary Describe(Season season)
    {
        double heightKm = _archive.Lattice!.CellDeg * IndexMap.KmPerDeg;
        return new(
            season.Days.Length,
            Frame.Side,
            heightKm,
            heightKm * Math.Cos(double.DegreesToRadians(_site.Location.LatitudeDeg)),
            CorrelationMask.Threshold,
            Array.ConvertAll(season.Mask.Correlations, value => float.IsNaN(value) ? null : (double?)value),
            season.Mask.Cells);
    }
}
