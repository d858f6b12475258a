using SolarEdge.Forecasting.Inputs;

namespace SolarEdge.Forecasting.Satellite;

/// <summary>One named stream of images. It ages by daylight alone, since many providers send nothing at night.</summary>
internal sealed class SatelliteSource(string name, SiteSky sky, SkyCurve daylight, MeasuredSeries pyranometer) : IPersistent
{
    /// <summary>After this long, night is no excuse.</summary>
    private const long LongestNightSeconds = 2 * Period.Day;

    private readonly ArrivalLog _arrivals = new(assumedGapSeconds: Period.Hour);
    private Retrieval? _retrieval;
    private long? _usableTime;
    private long? _usableArrival;
    private long _daylightClock;

    public string Name => name;

    public MapCheck Check { get; } = new(name, sky, pyranometer);

    /// <summary>When the newest image was taken, usable or not.</summary>
    public long NewestTime { get; private set; } = long.MinValue;

    /// <summary>It starts afresh when the quantity changes, but outlasts a change of grid.</summary>
    public SitePixel Site { get; private set; } = new(sky, pyranometer);

    /// <summary>Null unless the image is the newest so far and shows something.</summary>
    public (IndexMap Map, SiteEstimate? Estimate)? Add(SatelliteProduct product)
    {
        long time = product.Time.ToUnixTimeSeconds(), available = product.Available.ToUnixTimeSeconds();
        if (time <= _usableTime || time < NewestTime)
            return null;
        NewestTime = time;
        if (_retrieval?.HasQuantityOf(product) == false)
            Site = new(sky, pyranometer);
        if (_retrieval?.Suits(product) != true)
            _retrieval = new(product.Quantity, product.Grid, product.SatelliteLongitudeDeg, sky);
        Site.Adaptation.CatchUp(time);
        IndexMap? map = _retrieval.Convert(product, Site.Adaptation.Absorption);
        if (map is null ? daylight.Integral(Period.Around(time, 2)) > 0 : !Check.Admit(product, map))
            return null;

        _daylightClock += DaylightSince(_usableArrival ?? available, available);
        _arrivals.Record(_daylightClock);
        (_usableTime, _usableArrival) = (time, available);
        return map is null ? null : (map, Site.Read(map, _retrieval.AbsorptionSlope));
    }

    /// <summary>The seconds of daylight since the last image that was usable, or rightly dark.</summary>
    public long BlindSeconds(long now) => _usableTime is { } time ? DaylightSince(time, now) : long.MaxValue;

    public InputStatus Status(long now)
    {
        if (_usableArrival is not { } arrival)
            return new(name, null, InputState.Missing);
        bool inUse = BlindSeconds(now) <= SatelliteFeed.UsefulSeconds;
        InputStatus byDaylight = _arrivals.Status(name, _daylightClock + DaylightSince(arrival, now), inUse);
        return byDaylight with { Age = TimeSpan.FromSeconds(Math.Max(now - arrival, 0)) };
    }

    public void Persist(StateStream state)
    {
        state.Parts(_arrivals, Site, Check).Value(ref _usableTime).Value(ref _usableArrival).Value(ref _daylightClock);
        (NewestTime, _retrieval) = (state.Pass(NewestTime), Retrieval.Persisted(_retrieval, sky, state));
    }

    private long DaylightSince(long time, long now) =>
        now <= time ? 0 : now - time > LongestNightSeconds ? now - time : (long)daylight.Integral(new(time, now));
}
