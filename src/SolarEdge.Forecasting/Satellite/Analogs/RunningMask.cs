namespace SolarEdge.Forecasting.Satellite.Analogs;

/// <summary>
/// The <see cref="CorrelationMask"/> from running sums, in 7 kB and without the archive. Old maps fade over about a
/// season. No forecast depends on it.
/// </summary>
internal sealed class RunningMask : IPersistent
{
    /// <summary>As much as a dozen maps at a clear-sky index of a half. Under a clear sky every cell correlates alike.</summary>
    private const double LeastCloudSquares = 3;

    private CorrelationMask.Sums _sums = new();
    private Lattice? _lattice;
    private long _suitedAt, _latest;
    private int _maps;

    /// <summary>Maps must come in order of time.</summary>
    public void Add(IndexMap map)
    {
        var own = Lattice.For(map);
        if (_lattice is null || (!_lattice.IsLike(own) && map.Time - _suitedAt > AnalogArchive.LatticePatienceSeconds))
            (_lattice, _sums, _maps, _latest) = (own, new(), 0, map.Time);
        if (_lattice.IsLike(own))
            _suitedAt = map.Time;
        if (_lattice.Digest(map) is not { } frame)
            return;
        _sums.Fade(Math.Exp((_latest - map.Time) / (double)(Season.WindowDays * Period.Day)));
        _sums.Add(frame);
        (_latest, _maps) = (map.Time, _maps + 1);
    }

    /// <summary>The mask on a map's own pixels.</summary>
    public SiteMask? On(IndexMap map)
    {
        if (_sums is not { CloudSquares: >= LeastCloudSquares })
            return null;
        int[] cells = _sums.ToMask().Cells;
        return new(_maps, [.. Enumerable.Range(0, map.Indices.Length).Where(IsInside)]);

        bool IsInside(int pixel) => _lattice!.CellOf(map, pixel) is { } cell && Array.BinarySearch(cells, cell) >= 0;
    }

    public void Persist(StateStream state) =>
        _lattice = Lattice.Persisted(_lattice, state.Value(ref _suitedAt).Value(ref _latest).Value(ref _maps).Parts(_sums));
}
