namespace SolarEdge.Forecasting.Inputs;

/// <summary>The runs of one source that still matter, newest first. An older run serves the steps that newer ones lack.</summary>
internal sealed class WeatherSource(string name)
{
    /// <summary>Beyond this many runs, only those that cover something alone are kept.</summary>
    private const int UsualRuns = 8;

    public const int MaxRuns = 32;

    /// <summary>Runs are kept this long after their last step, to compare them with what was measured.</summary>
    private const long HindsightSeconds = Period.Day;

    private readonly List<WeatherRun> _runs = [];

    public string Name => name;

    public ArrivalLog Arrivals { get; } = new(12 * Period.Hour);

    public IReadOnlyList<WeatherRun> Runs => _runs;

    public int Bytes => _runs.Sum(run => run.Bytes);

    public void DropOldest() => _runs.RemoveAt(_runs.Count - 1);

    public void DropAll() => _runs.Clear();

    public bool Covers(long time) => _runs.Exists(run => run.Covered.End > time);

    public void Add(WeatherRun run, long now)
    {
        // A run that is sent again replaces itself, unless it now has gaps, which the first copy may fill.
        int twin = _runs.FindIndex(other => other.StatedRun == run.StatedRun && other.Covered == run.Covered);
        if (twin >= 0 && !run.HasGaps)
        {
            _runs[twin] = run;
            return;
        }
        int position = _runs.FindIndex(other => other.Run <= run.Run);
        _runs.Insert(position < 0 ? _runs.Count : position, run);
        if (_runs[0] == run && twin < 0)
            Arrivals.Record(run.Available);

        _runs.RemoveAll(other => other.Covered.End < now - HindsightSeconds);
        for (int i = _runs.Count - 1; i > 0 && _runs.Count > UsualRuns; i--)
        {
            if (_runs.Count > MaxRuns || IsSuperseded(i, now))
                _runs.RemoveAt(i);
        }
    }

    public WeatherSource Persisted(SiteSky sky, StateStream state)
    {
        state.Parts(Arrivals).Items(_runs, _runs.Add, run => new(run, sky, state));
        return this;
    }

    /// <summary>Whether newer runs cover all that is still to come of a run.</summary>
    private bool IsSuperseded(int position, long now)
    {
        for (long time = Math.Max(_runs[position].Covered.Start, now); time < _runs[position].Covered.End;)
        {
            int newer = _runs.FindIndex(0, position, other =>
                !other.HasGaps && other.Covered.Start <= time && time < other.Covered.End);
            if (newer < 0)
                return false;
            time = _runs[newer].Covered.End;
        }
        return true;
    }
}
