namespace SolarEdge.Forecasting.Inputs;

/// <summary>When each sensor last reported, by name.</summary>
internal sealed class SensorArrivals : IPersistent
{
    /// <summary>After this long, the last measurement says little about the sky now.</summary>
    public const long UsefulSeconds = 3 * Period.Hour;

    private const int Capacity = 256;

    private readonly Dictionary<string, ArrivalLog> _logs = [];

    public ArrivalLog? LogOf(string name)
    {
        if (!_logs.TryGetValue(name, out ArrivalLog? log) && _logs.Count < Capacity)
            _logs[name] = log = new(assumedGapSeconds: Period.Minute);
        return log;
    }

    public IEnumerable<InputStatus> Statuses(long now) => _logs
        .OrderBy(entry => entry.Key, StringComparer.Ordinal)
        .Select(entry => entry.Value.Status(entry.Key, now, inUse: now - entry.Value.Latest <= UsefulSeconds));

    /// <summary>One that has never reported is listed only for as long as it is expected.</summary>
    public void Persist(StateStream state) => state.Items<KeyValuePair<string, ArrivalLog>>(
        [.. _logs.Where(entry => entry.Value.Latest is not null)], entry => _logs[entry.Key] = entry.Value,
        entry => new(state.Text(entry.Key), state.Part(entry.Value ?? new(Period.Minute))));
}
