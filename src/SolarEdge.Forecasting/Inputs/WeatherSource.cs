using SolarEdge.Forecasting.Sky;

namespace SolarEdge.Forecasting.Inputs;

/// <summary>The runs of one source that still matter, newest first. An older run serves the steps that newer ones lack.</summary>
internal sealed class WeatherSource(string name)
{
    private const int MaxRuns = 12;

    /// <summary>Runs are kept this long after their last step, to compare them with what was measured.</summary>
    private const long HindsightSeconds = Period.Day;

    private readonly List<WeatherRun> _runs = [];

    public string Name => name;

    public ArrivalLog Arrivals { get; } = new(12 * Period.Hour);

    public IReadOnlyList<WeatherRun> Runs => _runs;

    public bool Covers(long time) => _runs.Exists(run => run.Covered.End > time);

    public void Add(WeatherRun run, long now)
    {
        int twin = _runs.FindIndex(other => other.StatedRun == run.StatedRun && other.Covered == run.Covered);
        if (twin >= 0)
        {
            _runs[twin] = run;
            return;
        }
        int position = _runs.FindIndex(other => other.Run <= run.Run);
        _runs.Insert(position < 0 ? _runs.Count : position, run);
        if (_runs[0] == run)
            Arrivals.Record(run.Available);

        _runs.RemoveAll(other => other.Covered.End < now - HindsightSeconds);
        if (_runs.Count > MaxRuns)
            _runs.RemoveAt(LeastUseful());
    }

    /// <summary>The oldest run that reaches no further than some newer one, so that hourly short runs spare a long one.</summary>
    private int LeastUseful()
    {
        for (int i = _runs.Count - 1; i > 0; i--)
        {
            if (_runs.FindIndex(other => other.Covered.End >= _runs[i].Covered.End) < i)
                return i;
        }
        return _runs.Count - 1;
    }
}
