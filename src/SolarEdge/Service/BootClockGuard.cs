using Microsoft.Extensions.Logging;
using SolarEdge.Forecasting.Model;
using SolarEdge.Storage;

namespace SolarEdge.Service;

/// <summary>
/// A gateway without a battery-backed clock boots in the past. Until its clock passes what is stored already, samples
/// have no true time, and would be learned as another day's.
/// </summary>
internal sealed class BootClockGuard(History history, TimeProvider clock, ILogger log)
{
    /// <summary>After this long, it is likelier that the stored times were ahead than that the clock is behind.</summary>
    private static readonly TimeSpan Patience = TimeSpan.FromHours(24);

    private readonly long _started = clock.GetTimestamp();
    private bool _isTrusted;
    private bool _hasWarned;

    public bool Admits(Interval minute)
    {
        _isTrusted = _isTrusted || clock.GetElapsedTime(_started) > Patience
            || !history.Measurements(variable: null, minute.End.AddHours(1), DateTimeOffset.MaxValue).Any();
        if (!_isTrusted && !_hasWarned)
            log.ClockBehind();
        _hasWarned |= !_isTrusted;
        return _isTrusted;
    }
}
