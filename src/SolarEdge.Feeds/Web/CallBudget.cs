namespace SolarEdge.Feeds.Web;

/// <summary>Counts weighted calls against limits that start afresh at each whole UTC minute, hour or day.</summary>
internal sealed class CallBudget(params (TimeSpan Window, double Calls)[] limits)
{
    /// <summary>Open-Meteo's timer clears its counters up to a minute late, and our clock may be a little fast.</summary>
    private static readonly TimeSpan ResetMargin = TimeSpan.FromMinutes(2);

    /// <summary>At 600 calls a minute, not even an hour's limit is spent this soon.</summary>
    private static readonly TimeSpan JustReset = TimeSpan.FromMinutes(5);

    private readonly (DateTimeOffset End, double Calls)[] _spent = new (DateTimeOffset, double)[limits.Length];

    public static DateTimeOffset EndOf(TimeSpan window, DateTimeOffset now) =>
        new(((now.UtcTicks / window.Ticks) + 1) * window.Ticks, TimeSpan.Zero);

    /// <summary>
    /// When to ask again, after a service has said that its limit for an hour or a day is spent. Just after the boundary it
    /// still means the window before, and to wait for the next boundary would lose a whole one.
    /// </summary>
    public static DateTimeOffset AfterReset(TimeSpan window, DateTimeOffset refused) =>
        (EndOf(window, refused - JustReset) is var end && end > refused ? end : refused) + ResetMargin;

    /// <summary>When a request of this weight fits. One that outweighs a limit gets a window to itself.</summary>
    public DateTimeOffset Earliest(double calls, DateTimeOffset now)
    {
        var earliest = now;
        for (int i = 0; i < limits.Length; i++)
        {
            if (_spent[i].End == EndOf(limits[i].Window, now) && _spent[i].Calls + calls > limits[i].Calls)
                earliest = _spent[i].End > earliest ? _spent[i].End : earliest;
        }
        return earliest;
    }

    public void Spend(double calls, DateTimeOffset now)
    {
        for (int i = 0; i < limits.Length; i++)
        {
            var end = EndOf(limits[i].Window, now);
            _spent[i] = (end, calls + (_spent[i].End == end ? _spent[i].Calls : 0));
        }
    }
}
