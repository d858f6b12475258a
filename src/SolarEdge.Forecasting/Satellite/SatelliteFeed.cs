using SolarEdge.Forecasting.Satellite.Analogs;

namespace SolarEdge.Forecasting.Satellite;

/// <summary>
/// All satellite products, as one series of maps in time order. One source at a time is the primary: the first, until it
/// falls silent or another shows much more of the sky.
/// </summary>
internal sealed class SatelliteFeed(SiteSky sky) : IPersistent
{
    public const int MaxSources = 8;

    /// <summary>After this long, a map says little about the sky now.</summary>
    public const long UsefulSeconds = 3 * Period.Hour;

    /// <summary>An hourly source may miss no image, and a quarter-hourly one five, before another takes over.</summary>
    private const long PatienceSeconds = 90 * Period.Minute;

    /// <summary>Wide maps are slower to come than narrow ones. Any slower, and an hourly one would soon lose its place.</summary>
    private const long MaxLagSeconds = 30 * Period.Minute;

    /// <summary>A source that has been silent this long gives up its place to a new one.</summary>
    private const long TenureSeconds = Period.Day;

    private readonly SortedList<string, SatelliteSource> _sources = new(StringComparer.Ordinal);
    private readonly SkyCurve _daylight =
        new(time => sky.Sun.At(time).CosZenith > 1.2 * Retrieval.MinCosZenithOfReflectance ? 1 : 0);
    private readonly MotionTracker _motion = new();
    private readonly RunningMask _mask = new();
    private CloudScene? _scene;
    private (string? Source, long Time, int Pixels) _primary;
    private AnalogArchive? _archive;

    /// <summary>Raised for each new <see cref="Latest"/>. Its source or its grid may differ from the one before.</summary>
    public event Action<IndexMap>? MapAdded;

    /// <summary>Raised after <see cref="MapAdded"/>, if the map shows the site or its near surroundings.</summary>
    public event Action<SiteEstimate>? SiteEstimated;

    /// <summary>The primary source's newest daylight map, however old.</summary>
    public IndexMap? Latest => _scene?.Map;

    /// <summary>The primary source's absorption coefficient for Heliosat, as fitted so far.</summary>
    public double? Absorption => Latest is { } map ? _sources.GetValueOrDefault(map.Source)?.Site.Adaptation.Absorption : null;

    public StandIn StandIn { get; } = new(sky.ClearGhi);

    /// <summary>The digest of past maps. It costs memory, so it is kept only from the first time that it is asked for.</summary>
    public AnalogArchive Archive => _archive ??= new(sky.Sun);

    /// <summary>The latest map, if it is recent.</summary>
    public CloudScene? RecentAt(long now) =>
        now - Latest?.Time <= UsefulSeconds && _sources.GetValueOrDefault(Latest!.Source)?.Check.Alert is null ? _scene : null;

    public bool HasRoomFor(string source, long now) =>
        _sources.Count < MaxSources || _sources.ContainsKey(source) || Quietest().NewestTime < now - TenureSeconds;

    /// <summary>
    /// Takes a product that has passed its checks. One that is repeated, or older than its source's newest, is dropped.
    /// </summary>
    public void Add(SatelliteProduct product)
    {
        if (!_sources.TryGetValue(product.Source, out SatelliteSource? source))
        {
            if (_sources.Count >= MaxSources)
                _sources.Remove(Quietest().Name);
            _sources[product.Source] = source = new(product.Source, sky, _daylight, StandIn.Pyranometer);
        }
        if (source.Add(product) is not var (map, estimate) || !IsOfPrimary(map))
            return;
        // A source that has just taken over may lag behind the one before.
        _primary = (map.Source, map.Time, map.Indices.Length);
        if (map.Time <= Latest?.Time)
            return;
        CloudScene? previous = _scene;
        _scene = new(map, _motion.Update(map), source.Site.ClearLevelAt(map.Time), float.NaN);
        _scene = _scene with { TrendPerHour = TrendPerHour(previous, _scene) };
        _archive?.Add(map);
        _mask.Add(map);
        MapAdded?.Invoke(map);
        if (estimate is { } site)
        {
            StandIn.Offer(site);
            SiteEstimated?.Invoke(site);
        }
    }

    public IEnumerable<InputStatus> Statuses(long now) => _sources.Values.Select(source => source.Status(now));

    public IEnumerable<Alert> Alerts(long now) => _sources.Values
        .Where(source => source.NewestTime > now - (14 * Period.Day)).Select(source => source.Check.Alert).OfType<Alert>();

    public SatelliteScene? Report() => _scene is not var (map, motion, _, _) ? null : new(
        map.Source, DateTimeOffset.FromUnixTimeSeconds(map.Time), map.Grid, (map.SiteRow, map.SiteColumn),
        (map.RowKm, map.ColumnKm), map.Indices,
        motion.Confidence > 0 ? (motion.NorthKmh, motion.EastKmh, motion.Confidence) : null, _mask.On(map));

    public void Persist(StateStream state)
    {
        state.Parts(StandIn, _motion, _mask, _archive);
        state.Items<SatelliteSource>([.. _sources.Values], source => _sources.Add(source.Name, source), source =>
        {
            string name = state.Text(source?.Name);
            return state.Part(source ?? new(name, sky, _daylight, StandIn.Pyranometer));
        });
        _primary = (state.Pass(_primary.Source is null) ? null : state.Text(_primary.Source), state.Pass(_primary.Time),
            state.Pass(_primary.Pixels));
        if (IndexMap.Persisted(Latest, state) is not { } map)
            return;
        CloudScene scene = _scene ?? new(map, default, 0, 0);
        _scene = new(scene.Map, state.Pass(scene.Motion), state.Pass(scene.ClearLevel), state.Pass(scene.TrendPerHour));
    }

    private static float TrendPerHour(CloudScene? before, CloudScene after)
    {
        const float RadiusKm = 40;
        if (before?.Map.IsComparableTo(after.Map) != true || after.Map.Time - before.Map.Time > PatienceSeconds)
            return float.NaN;
        float change = after.Around(0, 0, RadiusKm).Mean - before.Around(0, 0, RadiusKm).Mean;
        return change * Period.Hour / (after.Map.Time - before.Map.Time);
    }

    private SatelliteSource Quietest() => _sources.Values.MinBy(source => source.NewestTime)!;

    private bool IsOfPrimary(IndexMap map) =>
        _primary is not { Source: not null } last
        || map.Source == last.Source
        || (map.Indices.Length > 2 * last.Pixels && last.Time - map.Time <= MaxLagSeconds)
        || !_sources.TryGetValue(last.Source, out SatelliteSource? primary)
        || primary.BlindSeconds(map.Time) > PatienceSeconds;
}
