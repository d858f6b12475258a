using SolarEdge.Forecasting.Experts;
using SolarEdge.Forecasting.Model;
using SolarEdge.Forecasting.Sky;

namespace SolarEdge.Forecasting.Inputs;

/// <summary>When each sensor last reported, by name.</summary>
internal sealed class SensorRoster
{
    private const int Capacity = 256;

    private readonly Dictionary<string, ArrivalLog> _logs = [];

    public ArrivalLog? Enrol(string name)
    {
        if (!_logs.TryGetValue(name, out ArrivalLog? log) && _logs.Count < Capacity)
            _logs[name] = log = new(assumedGapSeconds: Period.Minute);
        return log;
    }

    public IEnumerable<InputStatus> Statuses(long now) => _logs
        .OrderBy(entry => entry.Key, StringComparer.Ordinal)
        .Select(entry => entry.Value.Status(entry.Key, now, inUse: now - entry.Value.Latest <= Moment.SensorUsefulSeconds));
}
