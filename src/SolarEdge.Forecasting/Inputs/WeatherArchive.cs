using SolarEdge.Forecasting.Model;
using SolarEdge.Forecasting.Sky;

namespace SolarEdge.Forecasting.Inputs;

/// <summary>The weather sources, in the order of their names, so that the order of arrival changes nothing.</summary>
internal sealed class WeatherArchive(SiteSky sky)
{
    public const int MaxSources = 16;

    /// <summary>Of all runs together. The newest of every source always fits.</summary>
    public const int MaxBytes = MaxSources * RunSize.MaxBytes;

    private readonly List<WeatherSource> _sources = [];

    /// <summary>Runs that have left the archive, oldest first. Practice forecasts keep them alive for days.</summary>
    private readonly Queue<(WeakReference<WeatherRun> Run, int Bytes)> _retired = [];
    private long _retiredBytes;

    public IReadOnlyList<WeatherSource> Sources => _sources;

    private IEnumerable<WeatherRun> AllRuns => _sources.SelectMany(source => source.Runs);

    public bool HasRoomFor(string source, long now) =>
        _sources.Count < MaxSources || _sources.Exists(other => other.Name == source || !other.Covers(now));

    /// <summary>Whether the chosen series of any run has a value for a step.</summary>
    public bool HasValue(Period step, Func<WeatherRun, IndexSeries?> seriesOf) =>
        _sources.Exists(source => source.Runs.Any(run => seriesOf(run)?.Mean(step) >= 0));

    public void Add(WeatherProduct product, long now)
    {
        WeatherRun[] before = [.. AllRuns];
        WeatherSource? source = _sources.Find(other => other.Name == product.Source);
        if (source is null)
        {
            if (_sources.Count == MaxSources)
                _sources.RemoveAt(_sources.FindIndex(other => !other.Covers(now)));
            _sources.Add(source = new(product.Source));
            _sources.Sort((a, b) => string.CompareOrdinal(a.Name, b.Name));
        }
        source.Add(new(product, sky), now);
        while (_sources.Sum(other => other.Bytes) > MaxBytes)
            _sources.MaxBy(other => other.Bytes)!.DropOldest();
        foreach (WeatherRun run in before.Except(AllRuns))
            Retire(run);
    }

    /// <summary>Each counts whether it is still alive or not, so that the collector has no say in what is learned.</summary>
    private void Retire(WeatherRun run)
    {
        _retired.Enqueue((new(run), run.Bytes));
        _retiredBytes += run.Bytes;
        while (_retiredBytes > MaxBytes)
        {
            (WeakReference<WeatherRun> oldest, int bytes) = _retired.Dequeue();
            _retiredBytes -= bytes;
            if (oldest.TryGetTarget(out WeatherRun? alive))
                alive.Release();
        }
    }
}
