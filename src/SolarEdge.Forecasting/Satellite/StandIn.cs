using SolarEdge.Forecasting.Inputs;

namespace SolarEdge.Forecasting.Satellite;

/// <summary>
/// Fills the times that no pyranometer measured with satellite estimates. An estimate waits until the row that would have
/// covered it is overdue, so that it is not mixed with a real one.
/// </summary>
internal sealed class StandIn(SkyCurve clear) : IPersistent
{
    private const long GraceSeconds = 5 * Period.Minute;
    private const int MaxWaiting = 1500;

    private readonly Queue<(Period Period, float AdaptedIndex)> _waiting = new();
    private long _waitSeconds;
    private long _settledUntil = long.MinValue;
    private long? _filledUntil;

    /// <summary>Real measurements only.</summary>
    public MeasuredSeries Pyranometer { get; } = new(clear);

    /// <summary>Whether the latest daylight value is an estimate.</summary>
    public bool IsActive => _filledUntil > (Pyranometer.LatestDaylight?.Period.End ?? long.MinValue);

    public void Measure(Period period, double ghiWm2)
    {
        Pyranometer.Add(period, ghiWm2);
        _waitSeconds = period.Seconds + GraceSeconds;
    }

    public void Offer(SiteEstimate estimate)
    {
        if (_waiting.Count == MaxWaiting)
            _waiting.Dequeue();
        _waiting.Enqueue((estimate.Period, estimate.AdaptedIndex));
    }

    /// <summary>Adds the estimates that have waited long enough, where nothing was measured.</summary>
    public void Fill(MeasuredSeries ghi, long now)
    {
        long until = now - _waitSeconds;
        while (_waiting.TryPeek(out var estimate) && estimate.Period.Start < until)
        {
            Period period = estimate.Period.Overlap(new(_settledUntil, until));
            _settledUntil = Math.Max(_settledUntil, period.End);
            if (Pyranometer.KnownUntil is { } known && known > period.Start && known < period.End)
                period = period with { Start = known };
            if (period.Seconds > 0 && (period.Start >= Pyranometer.KnownUntil || float.IsNaN(Pyranometer.IndexOver(period))))
            {
                ghi.Add(period, estimate.AdaptedIndex * clear.Mean(period));
                _filledUntil = period.End;
            }
            if (estimate.Period.End > until)
                return;
            _waiting.Dequeue();
        }
    }

    public void Persist(StateStream state) =>
        state.Parts(Pyranometer).Queue(_waiting).Value(ref _waitSeconds).Value(ref _settledUntil).Value(ref _filledUntil);
}
