namespace SolarEdge.Forecasting.Inputs;

/// <summary>The weather sources, in the order of their names, so that the order of arrival changes nothing.</summary>
internal sealed class WeatherArchive(SiteSky sky) : IPersistent
{
    public const int MaxSources = 16;

    /// <summary>Of all runs together. The newest of every source always fits.</summary>
    public const int MaxBytes = MaxSources * RunSize.MaxBytes;

    private readonly List<WeatherSource> _sources = [];

    public IReadOnlyList<WeatherSource> Sources => _sources;

    public bool HasRoomFor(string source, long now) =>
        _sources.Count < MaxSources || _sources.Exists(other => other.Name == source || !other.Covers(now));

    /// <summary>Whether the chosen series of any run has a value for a step.</summary>
    public bool HasValue(Period step, Func<WeatherRun, IndexSeries?> seriesOf) =>
        _sources.Exists(source => source.Runs.Any(run => seriesOf(run)?.Mean(step) >= 0));

    public void DropRuns(string name) => _sources.Find(source => source.Name == name)?.DropAll();

    public void Add(string name, WeatherRun run)
    {
        long now = run.Available;
        WeatherSource? source = _sources.Find(other => other.Name == name);
        if (source is null)
        {
            if (_sources.Count == MaxSources)
                _sources.RemoveAt(_sources.FindIndex(other => !other.Covers(now)));
            _sources.Add(source = new(name));
            _sources.Sort((a, b) => string.CompareOrdinal(a.Name, b.Name));
        }
        source.Add(run, now);
        while (_sources.Sum(other => other.Bytes) > MaxBytes)
            _sources.MaxBy(other => other.Bytes)!.DropOldest();
    }

    public void Persist(StateStream state)
    {
        state.Items(_sources, _sources.Add, source =>
        {
            string name = state.Text(source?.Name);
            return (source ?? new(name)).Persisted(sky, state);
        });
    }
}
