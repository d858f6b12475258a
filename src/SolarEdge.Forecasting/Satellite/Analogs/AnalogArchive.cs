namespace SolarEdge.Forecasting.Satellite.Analogs;

/// <summary>
/// A digest of past maps, for both variables and both of Ayet and Tandeo's methods. It changes only when a map arrives,
/// so what it works out on request is the same whenever it is asked.
/// </summary>
internal sealed class AnalogArchive(SunTable sun, int capacity = AnalogArchive.MaxFrames) : IPersistent
{
    /// <summary>3.6 MB: 19 months of half-hourly daylight maps, or three years of hourly ones.</summary>
    public const int MaxFrames = 14_000;

    private const int SeasonLifeDays = 7;
    private const int PartsOfYear = 24;

    /// <summary>After this long with maps of quite another extent, the old cells are given up.</summary>
    public const long LatticePatienceSeconds = 7 * Period.Day;

    private readonly List<ArchivedDay> _days = [];
    private long _latticeSuitedAt;
    private Lazy<AnalogSet?>? _cachedAnalogs;
    private Autoregression? _cachedAutoregression;

    public IReadOnlyList<ArchivedDay> Days => _days;

    public int FrameCount { get; private set; }

    public Lattice? Lattice { get; private set; }

    /// <summary>That of the latest map.</summary>
    public Season? Season { get; private set; }

    /// <summary>The latest map that shows most of the mask, archived or not.</summary>
    public Frame? Latest { get; private set; }

    /// <summary>The analogs of <see cref="Latest"/>.</summary>
    public AnalogSet? Analogs => Latest is not { } latest || Season is not { } season ? null
        : (_cachedAnalogs ??= new(AnalogSet.Of(latest, season))).Value;

    public Autoregression? Autoregression => Season is null ? null : _cachedAutoregression ??= new(Season);

    /// <summary>Maps must come in order of time.</summary>
    public void Add(IndexMap map)
    {
        if (LatticeFor(map).Digest(map) is not { } frame)
            return;
        long number = sun.SolarDay(map.Time);
        bool isNewDay = _days.Count == 0 || _days[^1].Number != number;
        if (isNewDay)
            _days.Add(new(number));
        bool isKept = _days[^1].TryAdd(frame);
        FrameCount += isKept ? 1 : 0;
        while (FrameCount > capacity)
            Thin();

        Season season = Season = isNewDay || Season is null ? SeasonOn(number) : Season;
        frame.Features = CloudFeatures.Of(frame, season.Mask.Cells);
        if (isKept)
            _days[^1].Frames[^1] = frame;
        // A map with most of the mask missing is no reason to give up the one before.
        if (frame.Features.IsKnown)
            (Latest, _cachedAnalogs) = (frame, null);
    }

    public void Persist(StateStream state)
    {
        state.Items(_days, _days.Add, day => ArchivedDay.Persisted(day, state)).Value(ref _latticeSuitedAt);
        (FrameCount, Lattice, Latest) = (state.Pass(FrameCount), Lattice.Persisted(Lattice, state), state.Pass(Latest));
        if (state.Pass(Season?.DayNumber) is not { } dayNumber)
            return;
        // A season may hold on to a day that the archive has dropped.
        List<ArchivedDay> days = [];
        state.Items(Season?.Days ?? [], days.Add, day =>
            state.Pass(_days.IndexOf(day!)) is >= 0 and var position ? _days[position] : ArchivedDay.Persisted(day, state));
        CorrelationMask mask = new(state.Array(Season?.Mask.Correlations)!, state.Array(Season?.Mask.Cells)!);
        Season ??= new(dayNumber, [.. days], mask);
    }

    private Lattice LatticeFor(IndexMap map)
    {
        var own = Lattice.For(map);
        if (Lattice is null || (!Lattice.IsLike(own) && map.Time - _latticeSuitedAt > LatticePatienceSeconds))
        {
            _days.Clear();
            (Lattice, FrameCount, Season) = (own, 0, null);
        }
        if (Lattice.IsLike(own))
            _latticeSuitedAt = map.Time;
        return Lattice;
    }

    /// <summary>A season is chosen anew each week, and more often while a few days add much to the archive.</summary>
    private Season SeasonOn(long number)
    {
        if (Season is { } old && number - old.DayNumber < Math.Min(_days.Count / 8, SeasonLifeDays))
            return old with { Days = [.. old.Days, _days[^1]] };
        Season season = Season.Around(number, _days);
        // The mask is new, so the old map's features and components no longer fit.
        (Latest, _cachedAnalogs, _cachedAutoregression) = (null, null, null);
        return season;
    }

    /// <summary>Drops the oldest day of the half month of the year that holds the most days.</summary>
    private void Thin()
    {
        ArchivedDay oldest = _days
            .GroupBy(day => (int)(day.Number % Season.YearDays / Season.YearDays * PartsOfYear))
            .MaxBy(part => part.Count())!.First();
        _days.Remove(oldest);
        FrameCount -= oldest.Frames.Length;
    }
}
