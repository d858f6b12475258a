using SolarEdge.Forecasting.Model;
using SolarEdge.Forecasting.Sky;

namespace SolarEdge.Forecasting.Inputs;

/// <summary>Inputs of one kind that deliver often, such as sensors, by name.</summary>
/// <param name="usefulSeconds">How long after its last delivery an input still counts for something.</param>
internal sealed class InputRoster(long assumedGapSeconds, long usefulSeconds)
{
    private const int Capacity = 256;

    private readonly Dictionary<string, ArrivalLog> _logs = [];

    public static InputRoster OfSensors() => new(Period.Minute, Experts.Moment.SensorUsefulSeconds);

    public ArrivalLog? Enrol(string name)
    {
        if (!_logs.TryGetValue(name, out ArrivalLog? log) && _logs.Count < Capacity)
            _logs[name] = log = new(assumedGapSeconds);
        return log;
    }

    public IEnumerable<InputStatus> Statuses(long now) => _logs
        .OrderBy(entry => entry.Key, StringComparer.Ordinal)
        .Select(entry => entry.Value.Status(entry.Key, now, inUse: now - entry.Value.Latest <= usefulSeconds));
}
