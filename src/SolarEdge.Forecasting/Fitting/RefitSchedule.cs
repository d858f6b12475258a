namespace SolarEdge.Forecasting.Fitting;

/// <summary>
/// Calls for a refit each time the rows have grown by a twentieth, so that all fits cost about twenty of the last.
/// </summary>
/// <param name="memoryRows">Beyond this many rows, refits come at even intervals.</param>
internal sealed class RefitSchedule(int memoryRows) : IPersistent
{
    private long _rows;
    private long _rowsAtLastFit;

    public void CountRow() => _rows++;

    /// <summary>Whether a refit is due. If so, it is taken as done.</summary>
    public bool TryBegin()
    {
        if (_rows - _rowsAtLastFit <= Math.Min(_rowsAtLastFit, memoryRows) / 20)
            return false;
        _rowsAtLastFit = _rows;
        return true;
    }

    public void Persist(StateStream state) => state.Value(ref _rows).Value(ref _rowsAtLastFit);
}
