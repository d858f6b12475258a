using System.Globalization;
using Microsoft.Extensions.Logging;

namespace SolarEdge.Feeds.Polling;

/// <summary>
/// Keeps in a file when each source with a call limit is next due, so that a process that is restarted again and again does
/// not spend the allowance. A few restarts a day still poll at once, as whoever has changed a setting expects.
/// </summary>
internal sealed class PollSchedule(string path, TimeProvider clock, ILogger log)
{
    public const int EarlyPollsPerDay = 3;

    /// <summary>What a poll that never ends, as in a crash, counts as.</summary>
    private static readonly TimeSpan AfterUnfinishedPoll = TimeSpan.FromHours(1);

    private readonly Lock _gate = new();
    private Dictionary<string, Entry>? _entries;
    private bool _isFailing;

    private Dictionary<string, Entry> Entries => _entries ??= Load();

    /// <summary>Waits for a source's first poll in this process.</summary>
    public Task WaitForTurnAsync(Feed feed, CancellationToken cancellation)
    {
        lock (_gate)
        {
            var now = clock.GetUtcNow();
            // An entry from the future means that the clock was set back, and then it says nothing.
            if (Entries.GetValueOrDefault(KeyOf(feed)) is not { } entry || entry.Due <= now || entry.Written > now)
                return Task.CompletedTask;
            if (entry.EarlyPollsOn(now) < EarlyPollsPerDay)
            {
                Entries[KeyOf(feed)] = entry with { Written = now, EarlyPolls = entry.EarlyPollsOn(now) + 1 };
                return Task.CompletedTask;
            }
            var wait = entry.Due - now < FeedRunner.LongestWait ? entry.Due - now : FeedRunner.LongestWait;
            log.PollPutOff(feed.Source.Name, Timestamp.Format(now + wait), UserText.Printable(path));
            return Task.Delay(wait, clock, cancellation);
        }
    }

    public void NoteStart(Feed feed) => NoteNext(feed, AfterUnfinishedPoll);

    public void NoteNext(Feed feed, TimeSpan wait)
    {
        if (!feed.Source.HasCallLimit)
            return;
        lock (_gate)
        {
            var now = clock.GetUtcNow();
            Entries[KeyOf(feed)] = new(now, now + wait, Entries.GetValueOrDefault(KeyOf(feed))?.EarlyPollsOn(now) ?? 0);
            try
            {
                File.WriteAllLines(path + ".new", Entries.Where(item => item.Value.Due > now.AddDays(-1)).Select(Line));
                File.Move(path + ".new", path, overwrite: true);
                _isFailing = false;
            }
            // .NET reports a write past the process's file-size limit (EFBIG) as an argument out of range.
            catch (Exception error) when (error is IOException or UnauthorizedAccessException or ArgumentOutOfRangeException)
            {
                if (!_isFailing)
                    log.ScheduleFailed(UserText.Printable(path), UserText.Printable(error.Message.TrimEnd('.')));
                _isFailing = true;
            }
        }
    }

    /// <summary>Two tables may ask one model for different sites, and a site that is added must not wait.</summary>
    private static string KeyOf(Feed feed) => FormattableString.Invariant(
        $"{feed.Source.Name}/{(feed.Sites is [var first, ..] ? first.Id : "")}/{feed.Sites.Count}");

    private static string Line(KeyValuePair<string, Entry> item) => FormattableString.Invariant(
        $"{item.Key} {Timestamp.Format(item.Value.Written)} {Timestamp.Format(item.Value.Due)} {item.Value.EarlyPolls}");

    /// <summary>What cannot be read costs one poll, and is then written anew.</summary>
    private Dictionary<string, Entry> Load()
    {
        Dictionary<string, Entry> entries = [];
        try
        {
            foreach (string line in File.Exists(path) ? File.ReadLines(path) : [])
            {
                if (line.Split(' ') is [var key, var first, var second, var count]
                    && Timestamp.TryParse(first, out var written) && Timestamp.TryParse(second, out var due)
                    && int.TryParse(count, CultureInfo.InvariantCulture, out int early))
                    entries[key] = new(written, due, early);
            }
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            log.ScheduleFailed(UserText.Printable(path), UserText.Printable(error.Message.TrimEnd('.')));
        }
        return entries;
    }

    private sealed record Entry(DateTimeOffset Written, DateTimeOffset Due, int EarlyPolls)
    {
        public int EarlyPollsOn(DateTimeOffset day) => Written.UtcDateTime.Date == day.UtcDateTime.Date ? EarlyPolls : 0;
    }
}
