namespace SolarEdge.Forecasting.Plants;

/// <summary>
/// The most that a site with a limit on export can take: the limit, its load, and what its battery is charging. The load is
/// not measured, so power that may have been at that ceiling counts as held back.
/// </summary>
/// <param name="stated">Without one, a limit is inferred if power collapses each time that the battery fills.</param>
internal sealed class ExportCeiling(ExportLimit? stated, PlantResponse plant, RecentValues socPercent) : IPersistent
{
    /// <summary>Chargers taper before 100 %, and some batteries never report it.</summary>
    public const float FullSocPercent = 97;

    private const long LateSeconds = 15 * Period.Minute;

    /// <summary>In hours at the ceiling under a high sun: about a week.</summary>
    private const double MemoryHours = 40;

    /// <summary>A fading count of such hours, and of those in which the site took nearly all of a clear sky.</summary>
    private double _hours, _absorbedHours;

    /// <summary>A fading share of the battery's fillings in good sun at which power collapsed.</summary>
    private double _collapses;

    private (long Time, double Index)? _lastCharging;

    private ExportLimit? Limit => stated ?? (_collapses > 0.6 ? new(0) : null);

    public bool IsBatteryFull(Period row) => socPercent.MaxOrLast(row, LateSeconds) >= FullSocPercent;

    /// <summary>Whether the site file allows more export than this, so that no battery can have held it back.</summary>
    public bool IsAbove(double powerKw) => powerKw < 0.97 * stated?.LimitKw;

    /// <param name="clearKw">What the plant would give under a clear sky.</param>
    public bool MayHoldBack(Period row, double powerKw, double clearKw) =>
        // A site whose load takes the whole plant a quarter of the time is seldom at its ceiling.
        IsAtCeiling(row, powerKw) && powerKw < 0.97 * clearKw && _absorbedHours < 0.25 * (_hours + 4);

    public void Watch(Period row, double powerKw, double clearKw)
    {
        if (clearKw < 0.3 * plant.RatedKw)
            return;
        if (IsAtCeiling(row, powerKw))
        {
            double hours = (double)row.Seconds / Period.Hour, kept = Math.Exp(-hours / MemoryHours);
            bool isAbsorbed = powerKw > 0.8 * clearKw && powerKw > Limit!.LimitKw + (0.3 * plant.RatedKw);
            (_hours, _absorbedHours) = ((kept * _hours) + hours, (kept * _absorbedHours) + (isAbsorbed ? hours : 0));
        }
        if (!IsBatteryFull(row))
        {
            _lastCharging = powerKw > 0.6 * clearKw ? (row.End, powerKw / clearKw) : null;
        }
        else if (_lastCharging is var (time, index) && row.Start - time >= 30 * Period.Minute)
        {
            _collapses += 0.3 * ((powerKw / clearKw < 0.6 * index ? 1 : 0) - _collapses);
            _lastCharging = null;
        }
    }

    public void Persist(StateStream state) =>
        state.Value(ref _hours).Value(ref _absorbedHours).Value(ref _collapses).Value(ref _lastCharging);

    private bool IsAtCeiling(Period row, double powerKw)
    {
        if (Limit is not { } limit || powerKw < 0.97 * (limit.LimitKw + limit.LeastLoadKw))
            return false;
        float socNow = socPercent.MaxOrLast(row, LateSeconds);
        if (float.IsNaN(socNow))
            return stated is not null;
        long lagSeconds = Math.Max(row.Seconds, 10 * Period.Minute);
        double risePercent = socNow - socPercent.Over(row.Shifted(-lagSeconds)).Max;
        // A battery that is being drawn on shows that the load takes all there is.
        if (socNow >= FullSocPercent)
            return !(risePercent < -0.5);
        double chargeKw = risePercent / 100 * limit.BatteryKwh * Period.Hour / lagSeconds;
        return limit.ChargeKw > 0 && powerKw > 0.97 * (limit.LimitKw + limit.ChargeKw) && !(chargeKw < 0.85 * limit.ChargeKw);
    }
}
