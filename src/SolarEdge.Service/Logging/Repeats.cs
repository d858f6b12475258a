using System.Text;

namespace SolarEdge.Service.Logging;

internal sealed record Summary(LogLevel Level, string Text);

/// <summary>Holds back the repeats of a fault, and of the recovery from one that flaps. It is not thread-safe.</summary>
internal sealed class Repeats(TimeProvider clock)
{
    /// <summary>Beyond this many subjects, such as a flood of made-up source names, one kind of event shares one count.</summary>
    private const int MostSubjects = 200;

    /// <summary>The first may be the connection at the start. From the third, it ends a fault that is being held.</summary>
    private const int RecoveriesShown = 2;

    private static readonly TimeSpan FirstWait = TimeSpan.FromMinutes(10), LaterWait = TimeSpan.FromHours(1);

    private readonly Dictionary<string, Dictionary<string, Tally>> _byKind = [];
    private long _order;

    /// <summary>Whether the event is a repeat. If so, it is counted toward a summary.</summary>
    public bool Holds(
        LogLevel level, EventId kind, IReadOnlyList<KeyValuePair<string, object?>> values, string message, Exception? fault)
    {
        if (level < LogLevel.Warning && kind.Name?.StartsWith(LogEvent.Recovery, StringComparison.Ordinal) != true)
            return false;
        if (!_byKind.TryGetValue($"{kind.Id} {kind.Name}", out var tallies))
            _byKind[$"{kind.Id} {kind.Name}"] = tallies = [];
        string subject = SubjectOf(values, fault);
        if (tallies.Count >= MostSubjects && !tallies.ContainsKey(subject))
            subject = "\0others";
        if (!tallies.TryGetValue(subject, out var tally))
            tallies[subject] = tally = new() { Since = clock.GetTimestamp() };
        (tally.LastSeen, tally.LastTime, tally.Order) = (clock.GetTimestamp(), clock.GetUtcNow(), _order++);
        (tally.Level, tally.Message) = (level, message);
        if (tally.Shown < (level < LogLevel.Warning ? RecoveriesShown : 1))
        {
            tally.Shown++;
            return false;
        }
        tally.Held++;
        return true;
    }

    /// <summary>
    /// Once one is due, the summaries of all that is held, in the order of their last events. So the last word on a
    /// flapping link is its present state.
    /// </summary>
    public List<Summary> TakeSummaries(bool evenIfNotDue)
    {
        List<Tally> held = [.. _byKind.Values.SelectMany(tallies => tallies.Values).Where(tally => tally.Held > 0)];
        List<Summary> summaries = [];
        if (evenIfNotDue || held.Exists(tally => clock.GetElapsedTime(tally.Since) >= tally.Wait))
        {
            held.Sort((a, b) => a.Order.CompareTo(b.Order));
            foreach (var tally in held)
            {
                string times = tally.Held == 1 ? "Once more, at" : $"{tally.Held} more times, last at";
                summaries.Add(new(tally.Level, $"{times} {Timestamp.Format(tally.LastTime)}: {tally.Message}"));
                (tally.Held, tally.Since, tally.Wait) = (0, clock.GetTimestamp(), LaterWait);
            }
        }
        foreach (var tallies in _byKind.Values)
        {
            foreach (var (subject, tally) in tallies)
            {
                if (tally.Held == 0 && clock.GetElapsedTime(tally.LastSeen) > LaterWait)
                    tallies.Remove(subject);
            }
        }
        return summaries;
    }

    /// <summary>The names in an event. Counts, and the numbers within a reason, differ from one repeat to the next.</summary>
    private static string SubjectOf(IReadOnlyList<KeyValuePair<string, object?>> values, Exception? fault)
    {
        var subject = new StringBuilder($"{fault?.GetType().Name} {fault?.StackTrace?.Split('\n')[0]}");
        foreach (var (name, value) in values)
        {
            if (value is string text && name != "{OriginalFormat}")
                subject.Append('\0').Append(name == "Reason" ? string.Concat(text.Where(c => !char.IsAsciiDigit(c))) : text);
        }
        return subject.ToString();
    }

    private sealed class Tally
    {
        public LogLevel Level;
        public string Message = "";
        public int Shown, Held;
        public long Since, LastSeen, Order;
        public DateTimeOffset LastTime;
        public TimeSpan Wait = FirstWait;
    }
}
