using SolarEdge.Forecasting.Inputs;

namespace SolarEdge.Forecasting.Quality;

/// <summary>Stands before the archive of runs, and keeps out those of sources that have gone wrong.</summary>
internal sealed class WeatherScreen(WeatherArchive archive, SiteSky sky) : IPersistent
{
    /// <summary>A source that has been silent this long has been given up, with its faults.</summary>
    private const long MemorySeconds = 14 * Period.Day;

    private readonly List<WeatherCheck> _checks = [];

    public IEnumerable<Alert> Alerts(long now) =>
        _checks.Where(check => now - check.LastRun < MemorySeconds).Select(check => check.Alert).OfType<Alert>();

    public void Add(WeatherProduct product)
    {
        if (_checks.Find(known => known.Source == product.Source) is not { } check)
        {
            if (_checks.Count == 2 * WeatherArchive.MaxSources)
                _checks.Remove(_checks.MinBy(known => known.LastRun)!);
            _checks.Add(check = new(product.Source, sky));
        }
        var run = new WeatherRun(product, sky);
        if (check.Admit(product, run))
            archive.Add(product.Source, run);
    }

    /// <inheritdoc cref="WeatherCheck.EndDay"/>
    public void EndDay(long day, double measuredIndex, long now)
    {
        foreach (WeatherCheck check in _checks.Where(check => check.EndDay(day, measuredIndex, now)))
            archive.DropRuns(check.Source);
    }

    public void Persist(StateStream state) => state.Items(_checks, _checks.Add, check =>
    {
        string source = state.Text(check?.Source);
        return state.Part(check ?? new(source, sky));
    });
}
