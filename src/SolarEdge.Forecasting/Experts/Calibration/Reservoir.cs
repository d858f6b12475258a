using System.Runtime.InteropServices;
using SolarEdge.Forecasting.Fitting;

namespace SolarEdge.Forecasting.Experts.Calibration;

/// <summary>
/// The rows of a regression. Once it is full, a new row replaces one at random, so that every season stays in it.
/// </summary>
internal sealed class Reservoir<TPredictors>(int capacity) : IPersistent
{
    private const int MinRows = 50;

    private readonly List<(TPredictors Predictors, float Outcome, float Weight)> _rows = [];
    private readonly SplitMix _random = new((ulong)capacity);
    private readonly RefitSchedule _schedule = new(capacity);

    public ReadOnlySpan<(TPredictors Predictors, float Outcome, float Weight)> Rows => CollectionsMarshal.AsSpan(_rows);

    public void Add(TPredictors predictors, float outcome, float weight)
    {
        if (_rows.Count < capacity)
            _rows.Add((predictors, outcome, weight));
        else
            _rows[_random.Next(capacity)] = (predictors, outcome, weight);
        _schedule.CountRow();
    }

    public bool TryBeginRefit() => _rows.Count >= MinRows && _schedule.TryBegin();

    public void Persist(StateStream state) => state.List(_rows).Parts(_random, _schedule);
}
