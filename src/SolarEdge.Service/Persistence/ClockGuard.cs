using SolarEdge.Storage;

namespace SolarEdge.Service.Persistence;

/// <summary>
/// Decides whether the wall clock may date what is learned, by holding it against the clock that never steps and against
/// the end of the store. docs/store.md states the rule. Only the forecast loop calls it.
/// </summary>
internal sealed class ClockGuard
{
    /// <summary>A smaller step does a one-minute mean little harm.</summary>
    public static readonly TimeSpan Tolerance = TimeSpan.FromMinutes(2);

    private const string Behind = "clock_behind", Ahead = "clock_ahead";

    private static readonly TimeSpan ShortPatience = TimeSpan.FromHours(1), LongPatience = TimeSpan.FromDays(1);
    private static readonly TimeSpan LongestOutage = TimeSpan.FromDays(366), Proven = TimeSpan.FromDays(7);

    private readonly TimeProvider _clock;
    private readonly ILogger _log;
    private readonly ServiceMonitor? _monitor;
    private readonly KernelClock? _kernel;
    private long _lookedAt, _steadySince;

    /// <summary>The present, counted on from the last trusted time.</summary>
    private DateTimeOffset _expected;

    /// <summary>Until the clock has been trusted once, the expected time is only the earliest that it can be.</summary>
    private bool _wasEverTrusted;

    private DateTimeOffset _trustedFrom = DateTimeOffset.MinValue;
    private string? _doubt;

    public ClockGuard(
        History history, TimeProvider clock, ILogger<ClockGuard> log, ServiceMonitor? monitor = null, KernelClock? kernel = null)
    {
        (_clock, _log, _monitor, _kernel) = (clock, log, monitor, kernel);
        (Now, _lookedAt) = Read();
        (_steadySince, _expected) = (_lookedAt, EndOf(history));
        Judge(hasStepped: false);
    }

    /// <summary>The wall clock at the last look, in the store's whole milliseconds.</summary>
    public DateTimeOffset Now { get; private set; }

    public bool IsTrusted => _doubt is null;

    /// <summary>Whether a sender who disagrees with this clock must be the one in the wrong.</summary>
    public bool IsBeyondDoubt => IsTrusted && (IsSynchronised || _clock.GetElapsedTime(_steadySince) >= Proven);

    private bool IsSynchronised => _kernel?.IsSynchronised() == true;

    /// <summary>A minute that was open during a step, or waited in the queue, may bear the time of the other clock.</summary>
    public bool Admits(Interval minute) => IsTrusted && minute.Start >= _trustedFrom && minute.End <= Now + Tolerance;

    /// <returns>Whether the clock has stepped since the last look.</returns>
    public bool Look()
    {
        var (now, timestamp) = Read();
        var elapsed = _clock.GetElapsedTime(_lookedAt, timestamp);
        bool hasStepped = (now - Now - elapsed).Duration() > Tolerance;
        (Now, _lookedAt, _expected) = (now, timestamp, _expected + elapsed);
        if (hasStepped)
            (_steadySince, _trustedFrom) = (timestamp, now);
        if (hasStepped || !IsTrusted)
            Judge(hasStepped);
        if (IsTrusted)
            _expected = now;
        return hasStepped;
    }

    private void Judge(bool hasStepped)
    {
        var lead = Now - _expected;
        bool fits = lead >= -Tolerance && lead <= (_wasEverTrusted ? Tolerance : LongestOutage);
        var patience = lead >= -ShortPatience && lead <= LongestOutage ? ShortPatience : LongPatience;
        bool isImpossible = Now < _kernel?.Earliest;
        string? doubt = isImpossible ? Behind
            : fits || _clock.GetElapsedTime(_steadySince, _lookedAt) >= patience || IsSynchronised ? null
            : lead < TimeSpan.Zero ? Behind : Ahead;
        if (doubt != _doubt && _doubt is not null)
            _monitor?.Problems.Clear(_doubt);
        if (doubt is null && _doubt is not null)
            _log.ClockTrusted();
        if (doubt is not null && (doubt != _doubt || hasStepped))
            Report(doubt, lead, isImpossible ? null : patience);
        _doubt = doubt;
        _wasEverTrusted |= IsTrusted;
    }

    private void Report(string kind, TimeSpan lead, TimeSpan? patience)
    {
        string sign = patience is null ? "The clock is behind the making of this program"
            : $"The clock is {(kind == Behind ? "behind" : "ahead of")} "
                + $"{(_wasEverTrusted ? "the time that it kept" : "the stored data")} by {Duration.InWords(lead.Duration())}";
        string remedy = "Set the gateway's clock, and check its time synchronisation."
            + (patience is { } wait ? $" If it is right, it is trusted after {Duration.InWords(wait)} without a step." : "");
        _log.ClockDoubted(sign, remedy);
        _monitor?.Problems.Raise(new(kind, null, Severity.Error, $"{sign}, so nothing is learned or pruned.", remedy));
    }

    /// <summary>The last forecast stored says when a trusted clock last ran, even if some other row lies in the future.</summary>
    private DateTimeOffset EndOf(History history)
    {
        try
        {
            // Imported history may end long ago without the clock being ahead.
            return history.LastIssue() ?? (history.LatestMeasurement() is { } end && end > Now ? end : Now);
        }
        catch (StoreException)
        {
            // The writer reports it.
            return Now;
        }
    }

    /// <summary>Both clocks at one instant: a pause between the two readings would look like a step.</summary>
    private (DateTimeOffset Now, long Timestamp) Read()
    {
        for (int attempt = 1; ; attempt++)
        {
            long before = _clock.GetTimestamp();
            long nowMs = _clock.GetUtcNow().ToUnixTimeMilliseconds();
            if (_clock.GetElapsedTime(before) < Tolerance / 4 || attempt == 10)
                return (DateTimeOffset.FromUnixTimeMilliseconds(nowMs), before);
        }
    }
}
