namespace SolarEdge.Feeds.Web;

/// <summary>Counts weighted calls against limits that start afresh at each whole UTC minute, hour or day.</summary>
internal sealed class CallBudget(params (TimeSpan Window, double Calls)[] limits)
{
    private readonly (DateTimeOffset End, double Calls)[] _spent = new (DateTimeOffset, double)[limits.Length];

    public static DateTimeOffset EndOf(TimeSpan window, DateTimeOffset now) =>
        new(((now.UtcTicks / window.Ticks) + 1) * window.Ticks, TimeSpan.Zero);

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
