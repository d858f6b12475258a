using SolarEdge.Forecasting.Inputs;

namespace SolarEdge.Forecasting.Plants;

/// <summary>Whether the power meter has stopped, and for how long that is worth telling.</summary>
internal sealed class MeterSilence(Target power) : IPersistent
{
    /// <summary>The alert comes after a day. Two weeks later, the meter is taken to have been removed.</summary>
    private const long AlertAfterSeconds = Period.Day, RemovedAfterSeconds = AlertAfterSeconds + (14 * Period.Day);

    private long? _heardUntil;

    public void Hear(Period period) => _heardUntil = Math.Max(_heardUntil ?? period.End, period.End);

    /// <summary>Many meters sleep at night, so only daylight counts: here, as much as an hour or two of it.</summary>
    /// <param name="rowSeconds">The length of the meter's rows.</param>
    public bool IsSilent(long now, long rowSeconds) => _heardUntil + rowSeconds is { } due && now > due
        && power.Sky.ClearGhi.Integral(new(Math.Max(due, now - (2 * Period.Day)), now)) > 400 * Period.Hour;

    public bool IsRemoved(long now) => now >= _heardUntil + RemovedAfterSeconds;

    /// <summary>Whether what the meter last showed of the plant is too old to raise alerts about.</summary>
    public bool IsOutdated(long now) => now - _heardUntil > 7 * Period.Day;

    /// <summary>For a meter that is silent.</summary>
    public Alert? AlertAt(long now, string meter) =>
        _heardUntil + AlertAfterSeconds is { } since && now >= since && !IsRemoved(now) ? PlantAlerts.Silent(meter, since) : null;

    public void Persist(StateStream state) => state.Value(ref _heardUntil);
}
